//! Type annotations.

use super::{Parsed, Parser};
use crate::language::Diagnostic;
use crate::language::syntax::ast::*;
use crate::language::syntax::token::Kind;

impl Parser<'_> {
    pub(super) fn annotation(&mut self) -> Parsed<Spanned<Type>> {
        let start = self.peek().span;
        Ok(Spanned { value: self.union()?, span: self.since(start) })
    }

    fn union(&mut self) -> Parsed<Type> {
        let first = self.type_without_union()?;
        if !self.peek().is("|") {
            return Ok(first);
        }
        let mut members = vec![first];
        while self.eat("|") {
            members.push(self.type_without_union()?);
        }
        Ok(Type::Union(members))
    }

    pub(super) fn type_without_union(&mut self) -> Parsed<Type> {
        let first = self.simple_type()?;
        let operator = self.peek();
        if operator.starts_line() {
            return Ok(first);
        }
        if operator.is("\\\\") {
            return self.fail(
                Diagnostic::error(operator.span, "`\\\\` is not a type operator")
                    .help("did you mean `\\`?"),
            );
        }
        let Kind::Mark(mark @ ("&" | "\\")) = operator.kind else { return Ok(first) };
        let mut parts = vec![first];
        while self.eat(mark) {
            parts.push(self.simple_type()?);
        }
        if self.peek().is("&") || self.peek().is("\\") {
            let error = Diagnostic::error(
                self.peek().span,
                "cannot mix `&` and `\\` in a type without parentheses",
            );
            return self.fail(error.help("write `(A & B) \\ #c` or `A & (B \\ #c)`"));
        }
        Ok(if mark == "&" { Type::Intersection(parts) } else { Type::Difference(parts) })
    }

    fn simple_type(&mut self) -> Parsed<Type> {
        let token = self.peek();
        match &token.kind {
            Kind::Literal(Literal::Symbol(symbol)) => {
                self.next();
                Ok(Type::Singleton(symbol.clone()))
            }
            Kind::Mark("(") => {
                self.next();
                let inner = self.nested(self.within, Self::union)?;
                self.close(token, ")")?;
                Ok(inner)
            }
            Kind::Name => {
                self.next();
                let name = ClassName::parse(self.written(token));
                if !self.peek().starts_line() && self.eat_word("class") {
                    return Ok(Type::Metaclass(name));
                }
                Ok(Type::Named(name, self.type_arguments()?))
            }
            _ => self.expected("a type", "a type is a class such as `Integer` or `List(String)`, a symbol, or a union of them"),
        }
    }

    pub(super) fn type_arguments(&mut self) -> Parsed<Vec<Type>> {
        let opener = self.peek();
        if opener.starts_line() || !self.eat("(") {
            return Ok(Vec::new());
        }
        let arguments = self.separated(&[")"], Self::union)?;
        self.close(opener, ")")?;
        Ok(arguments)
    }
}
