//! Expressions that need no receiver: names, literals, collections and blocks.

use super::{Parsed, Parser, Within};
use crate::language::syntax::ast::*;
use crate::language::syntax::token::{Kind, Token};

impl Parser<'_> {
    pub(super) fn primary(&mut self) -> Parsed<Expr> {
        let token = self.peek();
        let kind = if let Some(literal) = self.literal() {
            ExprKind::Literal(literal)
        } else {
            match &token.kind {
                Kind::Name => return self.named(),
                Kind::Mark("(") => return self.parenthesised(),
                Kind::Mark("[") => ExprKind::Block(self.block()?),
                Kind::Mark("#(" | "#[" | "#{" | "{") => self.collection()?,
                Kind::StringHead(text) => self.interpolation(text)?,
                Kind::Mark("|") => return self.expected("an expression", "variables need no declaration: just assign with `:=`"),
                Kind::Mark("-") => return self.expected("an expression", "to negate a value, send it `negated`"),
                Kind::Directive => return self.expected("an expression", "`@expect` goes on the line before a statement; other directives belong to the standard library"),
                _ => return self.expected("an expression", "an expression starts with a name, a literal, a block or `(`"),
            }
        };
        Ok(Expr { kind, span: self.since(token.span) })
    }

    pub(super) fn negative_number_ahead(&self) -> bool {
        self.peek().is("-")
            && self.touches(1)
            && matches!(self.ahead(1).kind, Kind::Literal(Literal::Integer(_) | Literal::Float(_)))
    }

    pub(super) fn literal(&mut self) -> Option<Literal> {
        let negative = self.negative_number_ahead();
        let token = self.ahead(usize::from(negative));
        let literal = match &token.kind {
            Kind::Literal(Literal::Integer(value)) if negative => Literal::Integer(-value),
            Kind::Literal(Literal::Float(value)) if negative => Literal::Float(-value),
            Kind::Literal(literal) => literal.clone(),
            Kind::Name if ["nil", "true", "false"].contains(&self.written(token)) => {
                Literal::Symbol(self.written(token).into())
            }
            _ => return None,
        };
        self.at += 1 + usize::from(negative);
        Some(literal)
    }

    fn named(&mut self) -> Parsed<Expr> {
        let token = self.next();
        let kind = match self.written(token) {
            name if self.is_class_name(token) => ExprKind::Class(ClassName::parse(name)),
            "super" => ExprKind::Super,
            name => ExprKind::Variable(name.into()),
        };
        let mut expression = Expr { kind, span: token.span };
        while self.peek().is(".")
            && self.touches(0)
            && self.touches(1)
            && self.ahead(1).kind == Kind::Name
        {
            self.next();
            let field = self.name("a field")?;
            self.count_link(field.span)?;
            expression = Expr {
                kind: ExprKind::Field(Box::new(expression), field),
                span: self.since(token.span),
            };
        }
        Ok(expression)
    }

    fn parenthesised(&mut self) -> Parsed<Expr> {
        let opener = self.next();
        let inner = self.nested(Within::Statement, Self::expression)?;
        if self.peek().is("!") {
            return self.misplaced_cast(self.peek().span);
        }
        self.close(opener, ")")?;
        Ok(Expr { span: self.since(opener.span), ..inner })
    }

    fn collection(&mut self) -> Parsed<ExprKind> {
        let opener = self.next();
        let base = self.chain;
        let element = |parser: &mut Self| parser.sibling(base, Self::expression);
        let (kind, closer) = match opener.kind {
            Kind::Mark("#(") => {
                let elements = self.separated(&[")", "|"], element)?;
                let tail = if self.eat("|") {
                    Some(Box::new(self.nested(Within::Collection, element)?))
                } else {
                    None
                };
                (ExprKind::List(elements, tail), ")")
            }
            Kind::Mark("#[") => (ExprKind::Array(self.separated(&["]"], element)?), "]"),
            Kind::Mark("#{") => (
                ExprKind::Dictionary(
                    self.separated(&["}"], |parser| parser.sibling(base, Self::entry))?,
                ),
                "}",
            ),
            _ => (ExprKind::Tuple(self.separated(&["}"], element)?), "}"),
        };
        self.close_collection(opener, closer)?;
        Ok(kind)
    }

    pub(super) fn close_collection(&mut self, opener: &Token, closer: &str) -> Parsed<()> {
        if !self.at_end() && self.peek().nesting() >= 0 {
            return self
                .expected(&format!("`,` or `{closer}`"), "separate the elements with commas");
        }
        self.close(opener, closer)
    }

    fn entry(&mut self) -> Parsed<(Expr, Expr)> {
        let key = self.binary_send(0)?;
        self.expect("=>", "a dictionary is written #{#key => value}")?;
        Ok((key, self.expression()?))
    }

    fn interpolation(&mut self, head: &str) -> Parsed<ExprKind> {
        let text = |text: &str, token: &Token| Expr {
            kind: ExprKind::Literal(Literal::String(text.into())),
            span: token.span,
        };
        let help = "`{` in a string starts an expression; write `\\{` for a plain brace";
        let mut parts = vec![text(head, self.next())];
        let base = self.chain;
        loop {
            if matches!(self.peek().kind, Kind::StringMiddle(_) | Kind::StringTail(_)) {
                return self.expected("an expression between the braces", help);
            }
            parts.push(
                self.nested(Within::Statement, |parser| parser.sibling(base, Self::expression))?,
            );
            match &self.peek().kind {
                Kind::StringMiddle(middle) => parts.push(text(middle, self.next())),
                Kind::StringTail(tail) => {
                    parts.push(text(tail, self.next()));
                    return Ok(ExprKind::Interpolation(parts));
                }
                _ => return self.expected("`}` to end the interpolation", help),
            }
        }
    }

    pub(super) fn block(&mut self) -> Parsed<Block> {
        let opener = self.next();
        let mut parameters = Vec::new();
        while self.eat(":") {
            let name = self.name("a parameter's name")?;
            let start = self.ahead(1).span;
            let annotation = if self.eat("::") {
                Some(Spanned { value: self.type_without_union()?, span: self.since(start) })
            } else {
                None
            };
            parameters.push(Parameter { name, annotation });
        }
        self.check_arity(opener.span, parameters.len())?;
        if !parameters.is_empty() && !self.peek().is("]") {
            self.expect("|", "a block with parameters is written `[:a :b | body]`")?;
        }
        let mut body = Vec::new();
        let base = self.chain;
        while !self.at_end() && self.peek().nesting() >= 0 {
            body.push(
                self.nested(Within::Statement, |parser| parser.sibling(base, Self::statement))?,
            );
        }
        self.close(opener, "]")?;
        Ok(Block { parameters, body, span: self.since(opener.span) })
    }
}
