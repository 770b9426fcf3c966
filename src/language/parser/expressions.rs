//! Statements, assignments and message sends.

use super::{Failed, Parsed, Parser, Within};
use crate::language::syntax::ast::*;
use crate::language::syntax::token::Kind;
use crate::language::{Diagnostic, Span, limits};

impl Parser<'_> {
    /// Statements up to the end of the member. One that fails is skipped, up to the next line
    /// that is outside its brackets and not indented under it.
    pub(super) fn method_body(&mut self) -> Vec<Expr> {
        let mut statements = Vec::new();
        while !self.at_end() {
            let (start, indent) = (self.at, self.peek().indent);
            self.chain = 0;
            match self.statement() {
                Ok(statement) => statements.push(statement),
                Err(Failed) => {
                    let failed_at = self.at.max(start + 1);
                    self.at = start;
                    let mut depth = 0;
                    while !self.at_end() {
                        let next = self.peek();
                        if self.at >= failed_at
                            && depth <= 0
                            && next.starts_line()
                            && next.indent <= indent
                        {
                            break;
                        }
                        depth += self.next().nesting();
                    }
                }
            }
        }
        statements
    }

    pub(super) fn statement(&mut self) -> Parsed<Expr> {
        let mut statement = self.expecting(Self::expression)?;
        let bang = self.peek().span;
        let mut ended = self.eat("!");
        if ended {
            statement = self.cast(statement, bang)?;
        }
        while self.eat(".") {
            ended = true;
        }
        if !ended && !self.peek().starts_line() && !self.peek().is("]") {
            return self.expected(
                "the end of the statement",
                "put the next statement on a new line, or end this one with `.`",
            );
        }
        Ok(statement)
    }

    pub(super) fn cast(&mut self, statement: Expr, bang: Span) -> Parsed<Expr> {
        let kind = match statement.kind {
            ExprKind::Send(receiver, message) => ExprKind::Cast(receiver, vec![message]),
            ExprKind::Cascade(receiver, messages) => ExprKind::Cast(receiver, messages),
            _ => return self.misplaced_cast(bang),
        };
        Ok(Expr { kind, span: statement.span.to(bang) })
    }

    pub(super) fn misplaced_cast<T>(&mut self, bang: Span) -> Parsed<T> {
        let error = Diagnostic::error(
            bang,
            "a cast with `!` has no value, so it must be a statement of its own",
        );
        self.fail(error.help("remove the `!` to wait for the answer"))
    }

    pub(super) fn expression(&mut self) -> Parsed<Expr> {
        let start = self.peek().span;
        let kind = if self.eat("^") {
            ExprKind::Return(self.assigned_value()?)
        } else if self.peek().kind == Kind::Name
            && (self.ahead(1).is(":=") || self.ahead(1).is("::"))
        {
            let target = self.parameter()?;
            self.check_assignable(&target.name)?;
            self.expect(":=", "a typed variable is written `name :: Type := value`")?;
            ExprKind::Assign(Box::new(target), self.assigned_value()?)
        } else if self.destructuring_ahead() {
            let pattern = self.pattern()?;
            self.expect(":=", "destructuring is written `#[a, b] := value`")?;
            ExprKind::Destructure(Box::new(pattern), self.assigned_value()?)
        } else {
            let expression = self.cascade()?;
            if !self.eat(":=") {
                return Ok(expression);
            }
            match expression.kind {
                ExprKind::Field(owner, field) if owner.is_self() => {
                    ExprKind::AssignField(field, self.assigned_value()?)
                }
                _ => {
                    let error = Diagnostic::error(expression.span, "this cannot be assigned to");
                    return self.fail(
                        error.help(
                            "only a variable, a pattern or `self.field` can stand before `:=`",
                        ),
                    );
                }
            }
        };
        Ok(Expr { kind, span: self.since(start) })
    }

    fn assigned_value(&mut self) -> Parsed<Box<Expr>> {
        self.nested(self.within, Self::expression).map(Box::new)
    }

    pub(super) fn check_assignable(&mut self, name: &Name) -> Parsed<()> {
        let reserved = ["self", "super", "nil", "true", "false"].contains(&name.value.as_str());
        if !reserved && !name.value.starts_with(char::is_uppercase) && !name.value.contains('@') {
            return Ok(());
        }
        let error = Diagnostic::error(name.span, format!("`{}` cannot be a variable", name.value));
        self.fail(error.help("choose another name, starting with a lower-case letter"))
    }

    fn cascade(&mut self) -> Parsed<Expr> {
        let first = self.keyword_send()?;
        if self.within == Within::Arm || !self.peek().is(";") {
            return Ok(first);
        }
        let ExprKind::Send(receiver, message) = first.kind else {
            let error = Diagnostic::error(
                self.peek().span,
                "`;` sends another message to the same receiver, but no message came before it",
            );
            return self.fail(error.help("separate statements with a new line or `.`"));
        };
        let mut messages = vec![message];
        while self.eat(";") {
            let token = self.peek();
            messages.push(match (&token.kind, token.operator()) {
                (Kind::Keyword, _) => self.keyword_message()?,
                (Kind::Name, _) => self.message(Vec::new()),
                (_, Some(_)) => self.binary_message(u8::MAX)?,
                _ => {
                    return self.expected(
                        "a message after `;`",
                        "`;` continues a cascade; statements end with a new line or `.`",
                    );
                }
            });
        }
        Ok(Expr { kind: ExprKind::Cascade(receiver, messages), span: self.since(first.span) })
    }

    fn keyword_send(&mut self) -> Parsed<Expr> {
        let mut receiver = self.binary_send(0)?;
        while ["match:", "matchExhaustive:"].iter().any(|word| self.is_word(self.peek(), word))
            && self.arms_ahead()
        {
            self.count_link(self.peek().span)?;
            receiver = self.match_expression(receiver)?;
        }
        if self.peek().kind != Kind::Keyword {
            return Ok(receiver);
        }
        let message = self.keyword_message()?;
        self.send(receiver, message)
    }

    fn keyword_message(&mut self) -> Parsed<Message> {
        let mut selector = Spanned { value: String::new(), span: self.peek().span };
        let mut arguments = Vec::new();
        while self.peek().kind == Kind::Keyword {
            let keyword = self.next();
            selector.value += self.written(keyword);
            arguments.push(self.binary_send(0)?);
        }
        self.check_arity(selector.span, arguments.len())?;
        Ok(Message { selector, arguments })
    }

    pub(super) fn binary_send(&mut self, loosest: u8) -> Parsed<Expr> {
        let mut left = self.unary_send()?;
        while let Some((operator, precedence)) = self.peek().operator() {
            let separates = operator == "," && self.within == Within::Collection;
            let starts_statement =
                self.peek().starts_line() && (self.negative_number_ahead() || operator == "<<");
            if precedence < loosest || separates || starts_statement {
                break;
            }
            let right_associative = operator == "**";
            let message = self.binary_message(precedence + u8::from(!right_associative))?;
            left = self.send(left, message)?;
        }
        Ok(left)
    }

    fn binary_message(&mut self, loosest: u8) -> Parsed<Message> {
        let mut message = self.message(Vec::new());
        message.arguments.push(self.nested(self.within, |parser| parser.binary_send(loosest))?);
        Ok(message)
    }

    fn unary_send(&mut self) -> Parsed<Expr> {
        let mut receiver = self.primary()?;
        while self.peek().kind == Kind::Name && !self.peek().starts_line() {
            if self.within == Within::Collection && self.is_class_name(self.peek()) {
                break;
            }
            let message = self.message(Vec::new());
            receiver = self.send(receiver, message)?;
        }
        Ok(receiver)
    }

    /// A message whose selector is the next token.
    fn message(&mut self, arguments: Vec<Expr>) -> Message {
        let token = self.next();
        Message {
            selector: Spanned { value: self.written(token).into(), span: token.span },
            arguments,
        }
    }

    fn send(&mut self, receiver: Expr, message: Message) -> Parsed<Expr> {
        self.count_link(message.selector.span)?;
        Ok(Expr {
            span: self.since(receiver.span),
            kind: ExprKind::Send(Box::new(receiver), message),
        })
    }

    pub(super) fn count_link(&mut self, span: Span) -> Parsed<()> {
        self.chain += 1;
        if self.chain <= limits::CHAIN {
            return Ok(());
        }
        let error = Diagnostic::error(
            span,
            format!("this statement chains or nests more than {} messages", limits::CHAIN),
        );
        self.fail(error.help("split it into several statements"))
    }

    /// Runs `parse` for one of several siblings. Only the tallest of them counts towards the chain.
    pub(super) fn sibling<T>(
        &mut self,
        base: u32,
        parse: impl FnOnce(&mut Self) -> Parsed<T>,
    ) -> Parsed<T> {
        let tallest = std::mem::replace(&mut self.chain, base);
        let result = parse(self);
        self.chain = self.chain.max(tallest);
        result
    }
}
