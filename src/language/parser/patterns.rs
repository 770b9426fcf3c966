//! `match:` and the patterns that it shares with destructuring.

use super::{Parsed, Parser, Within};
use crate::language::Diagnostic;
use crate::language::syntax::ast::*;
use crate::language::syntax::token::Kind;

const SPECIFIERS: &[&str] = &[
    "integer", "float", "binary", "bytes", "utf8", "signed", "unsigned", "big", "little", "native",
];

impl Parser<'_> {
    /// Whether the `match:` at hand takes arms. With any other argument it is an ordinary message.
    pub(super) fn arms_ahead(&self) -> bool {
        self.ahead(1).is("[") && !self.ahead(2).is(":")
    }

    /// Whether a bracketed pattern and `:=` come next.
    pub(super) fn destructuring_ahead(&self) -> bool {
        if self.peek().is("<<") {
            return true;
        }
        if !matches!(self.peek().kind, Kind::Mark("{" | "#[" | "#(" | "#{")) {
            return false;
        }
        let mut depth = 0;
        for distance in 0.. {
            let token = self.ahead(distance);
            depth += token.nesting();
            if depth == 0 {
                return self.ahead(distance + 1).is(":=");
            }
            if token.kind == Kind::End
                || token.is("[")
                || depth as usize > crate::language::limits::NESTING
            {
                break;
            }
        }
        false
    }

    pub(super) fn match_expression(&mut self, subject: Expr) -> Parsed<Expr> {
        let (keyword, opener) = (self.next(), self.next());
        let mut arms = Vec::new();
        let base = self.chain;
        while !self.at_end() && !self.peek().is("]") || arms.is_empty() {
            arms.push(self.nested(Within::Arm, |parser| parser.sibling(base, Self::arm))?);
            if !self.eat(";") && !self.peek().starts_line() && !self.peek().is("]") {
                return self.expected("`;` or `]`", "an arm holds one expression; for several, write `pattern -> [first. second] value`");
            }
        }
        self.close(opener, "]")?;
        let (span, asserts_exhaustive) =
            (self.since(subject.span), self.written(keyword) != "match:");
        Ok(Expr {
            kind: ExprKind::Match(Box::new(Match {
                subject,
                keyword: keyword.span,
                asserts_exhaustive,
                arms,
            })),
            span,
        })
    }

    fn arm(&mut self) -> Parsed<Arm> {
        let pattern = self.pattern()?;
        let mut guard = None;
        if self.eat_word("when:") {
            let opener = self.peek();
            self.expect("[", "a guard is written `when: [condition]`")?;
            guard = Some(self.nested(Within::Statement, Self::expression)?);
            self.close(opener, "]")?;
        }
        self.expect("->", "an arm is written `pattern -> result`")?;
        let mut result = self.expecting(Self::expression)?;
        let bang = self.peek().span;
        if self.eat("!") {
            result = self.cast(result, bang)?;
        }
        let body = match result.kind {
            // A bare block groups the arm's statements. In parentheses it is a value.
            ExprKind::Block(block) if block.parameters.is_empty() && block.span == result.span => {
                block.body
            }
            _ => vec![result],
        };
        Ok(Arm { span: self.since(pattern.span), pattern, guard, body })
    }

    pub(super) fn pattern(&mut self) -> Parsed<Pattern> {
        let token = self.peek();
        if self.is_word(token, "true") || self.is_word(token, "false") {
            let error = Diagnostic::error(
                token.span,
                format!("`{}` is not a pattern", self.written(token)),
            );
            self.report(
                error.help(
                    "write `b :: True` or `b :: False`, or test a variable in a `when:` guard",
                ),
            );
        }
        let value = if let Some(literal) = self.literal() {
            PatternKind::Literal(literal)
        } else {
            match token.kind {
                Kind::Name if self.is_class_name(token) => self.constructor_pattern()?,
                Kind::Name => {
                    let binding = self.binding()?;
                    if !self.eat("::") {
                        return Ok(binding);
                    }
                    let class = self.class_name()?;
                    self.type_arguments()?;
                    PatternKind::Typed(Box::new(binding), class)
                }
                Kind::Mark("{" | "#[" | "#(" | "#{" | "<<") => self.bracketed_pattern()?,
                _ => return self.expected("a pattern", "a pattern is a literal, a name, `_`, `name :: Class`, or a collection of patterns"),
            }
        };
        Ok(Spanned { value, span: self.since(token.span) })
    }

    fn binding(&mut self) -> Parsed<Pattern> {
        let name = self.name("a name")?;
        self.bind(name)
    }

    fn bind(&mut self, name: Name) -> Parsed<Pattern> {
        self.check_assignable(&name)?;
        let value = if name.value == "_" {
            PatternKind::Wildcard
        } else {
            PatternKind::Variable(name.value)
        };
        Ok(Spanned { value, span: name.span })
    }

    fn constructor_pattern(&mut self) -> Parsed<PatternKind> {
        let class = self.class_name()?;
        let is_ok = self.eat_word("ok:");
        if class.value.name != "Result" || !is_ok && !self.eat_word("error:") {
            let error = Diagnostic::error(
                class.span,
                "only `Result ok:` and `Result error:` are constructor patterns",
            );
            return self
                .fail(error.help(format!("to match by class, write `name :: {}`", class.value)));
        }
        Ok(PatternKind::Result { is_ok, inner: Box::new(self.nested(self.within, Self::pattern)?) })
    }

    fn bracketed_pattern(&mut self) -> Parsed<PatternKind> {
        let opener = self.next();
        let (kind, closer) = match opener.kind {
            Kind::Mark("{") => (PatternKind::Tuple(self.separated(&["}"], Self::pattern)?), "}"),
            Kind::Mark("#{") => {
                (PatternKind::Dictionary(self.separated(&["}"], Self::entry_pattern)?), "}")
            }
            Kind::Mark("<<") => {
                (PatternKind::Binary(self.separated(&[">>"], Self::segment)?), ">>")
            }
            _ => {
                let elements = self.separated(&["]", ")", "...", "|"], Self::pattern)?;
                let rest = if self.eat("...") || self.eat("|") {
                    Some(Box::new(self.binding()?))
                } else {
                    None
                };
                if rest.is_some() && self.peek().is(",") {
                    return self
                        .expected("the end of the pattern", "the rest must be its last element");
                }
                if opener.is("#[") {
                    (PatternKind::Array(elements, rest), "]")
                } else {
                    (PatternKind::List(elements, rest), ")")
                }
            }
        };
        self.close(opener, closer)?;
        Ok(kind)
    }

    fn entry_pattern(&mut self) -> Parsed<(Literal, Pattern)> {
        let Some(key) = self.literal() else {
            return self
                .expected("a literal key", "a dictionary pattern is written #{#key => pattern}");
        };
        self.expect("=>", "a dictionary pattern is written #{#key => pattern}")?;
        Ok((key, self.pattern()?))
    }

    fn segment(&mut self) -> Parsed<Segment> {
        let token = self.peek();
        // `size:8` reaches the parser as a keyword and a number.
        let (value, sized) = if token.kind == Kind::Keyword {
            self.next();
            (
                self.bind(Spanned {
                    value: self.written(token).trim_end_matches(':').into(),
                    span: token.span,
                })?,
                true,
            )
        } else if let Some(literal) = self.literal() {
            (
                Spanned { value: PatternKind::Literal(literal), span: self.since(token.span) },
                self.eat(":"),
            )
        } else {
            (self.binding()?, self.eat(":"))
        };
        let size = if sized { Some(self.primary()?) } else { None };
        if let Some(size) = size.as_ref().filter(|size| {
            !matches!(size.kind, ExprKind::Variable(_) | ExprKind::Literal(Literal::Integer(_)))
        }) {
            return self.fail(
                Diagnostic::error(size.span, "a segment's size is an integer or a variable")
                    .help("compute it before the match"),
            );
        }
        let mut specifiers = Vec::new();
        while self.eat(if specifiers.is_empty() { "/" } else { "-" }) {
            let specifier = self.name("a segment type")?;
            if !SPECIFIERS.contains(&specifier.value.as_str()) {
                let error = Diagnostic::error(
                    specifier.span,
                    format!("unknown segment type `{}`", specifier.value),
                );
                return self.fail(error.help(format!("the types are {}", SPECIFIERS.join(", "))));
            }
            specifiers.push(specifier.value);
        }
        Ok(Segment { value, size, specifiers })
    }
}
