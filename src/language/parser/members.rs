//! The fields and methods of a class. Nothing closes a method, so the parser first finds where the
//! next member starts, and then parses only up to there.

use super::{Parsed, Parser, Within};
use crate::language::syntax::ast::*;
use crate::language::syntax::token::{Kind, Token};
use crate::language::{Diagnostic, Span, limits};

/// More tokens than any real signature has; it keeps the look-ahead linear.
const LONGEST_HEADER: usize = 20 * limits::PARAMETERS;

impl Parser<'_> {
    pub(super) fn members(&mut self, class: &mut Class) {
        while !self.at_end() && self.declaration_ahead().is_none() {
            let indent = self.peek().indent.unwrap_or(0);
            let expectations = self.expectations_ahead();
            let header = self.header_length(expectations, true);
            let field = self
                .field_kind(self.ahead(expectations))
                .filter(|_| self.header_length(expectations, false).is_none());
            let own = expectations + if field.is_some() { 1 } else { header.unwrap_or(1) };
            // A failed member is already reported, and `member` has moved past it.
            let _ = self.member(own, indent, |parser| {
                parser.expecting(|parser| {
                    match field {
                        Some(kind) => class.fields.push(parser.field(kind)?),
                        None => class.methods.push(parser.method()?),
                    }
                    Ok(())
                })
            });
        }
    }

    /// Parses a member whose first `own` tokens are known to be its own, and ends up just after it.
    pub(super) fn member<T>(
        &mut self,
        own: usize,
        indent: u32,
        parse: impl FnOnce(&mut Self) -> Parsed<T>,
    ) -> Parsed<T> {
        let (start, outer) = (self.at, self.limit);
        self.at = (start + own).min(outer);
        let mut depth = 0;
        while !self.at_end() && !self.ends_member(indent, depth) {
            depth += self.next().nesting();
        }
        (self.limit, self.at) = (self.at, start);
        let result = parse(self);
        (self.at, self.limit) = (self.limit, outer);
        result
    }

    fn ends_member(&self, member_indent: u32, depth: i32) -> bool {
        let Some(indent) = self.peek().indent else { return false };
        let outdented = indent <= member_indent;
        if depth > 0 && !outdented {
            return false;
        }
        let start = self.expectations_ahead();
        let first = self.ahead(start);
        let declares_field = self.field_kind(first).is_some()
            && (outdented || self.ahead(start + 2).is("=") || self.ahead(start + 2).is("::"));
        // Code to the left of the members is no part of them, whatever it is.
        let leaves_class = depth <= 0 && indent == 0 && member_indent > 0 && first.nesting() >= 0;
        // Indented keywords followed by the next method must not read as one long header.
        leaves_class
            || declares_field
            || self.header_length(start, outdented).is_some()
            || self.declaration_ahead().is_some()
    }

    /// The number of tokens up to and including `=>`, if a method header starts `start` tokens ahead.
    pub(super) fn header_length(&self, start: usize, may_wrap: bool) -> Option<usize> {
        let mut distance = start;
        while self.is_method_modifier(distance) {
            distance += 1;
        }
        let first = self.ahead(distance);
        let takes_parameters =
            first.kind == Kind::Keyword || first.operator().is_some() || first.is("=");
        let second = self.ahead(distance + 1);
        let plausible = match first.kind {
            Kind::Name => second.is("=>") || second.is("->") || second.is("::"),
            _ => takes_parameters && second.kind == Kind::Name,
        };
        if !plausible {
            return None;
        }
        for distance in distance + 1..distance + LONGEST_HEADER {
            let (previous, token) = (self.ahead(distance - 1), self.ahead(distance));
            let wraps = match token.kind {
                Kind::Keyword => {
                    first.kind == Kind::Keyword && token.indent > self.ahead(start).indent
                }
                Kind::Name | Kind::Literal(_) => {
                    matches!(previous.kind, Kind::Mark("->" | "::" | "|" | "(" | ","))
                }
                _ => true,
            };
            if token.starts_line() && !(may_wrap && wraps) {
                return None;
            }
            match token.kind {
                Kind::Mark("=>") => return Some(distance + 1 - start),
                Kind::Name | Kind::Keyword | Kind::Literal(Literal::Symbol(_)) => {}
                Kind::Mark("::" | "->" | "(" | ")" | "," | "|" | "&" | "\\" | "\\\\") => {}
                _ => return None,
            }
        }
        None
    }

    /// `class`, `sealed` and `internal` are selectors too, when nothing but `=>` or a type follows.
    fn is_method_modifier(&self, distance: usize) -> bool {
        let next = self.ahead(distance + 1);
        ["class", "sealed", "internal"].iter().any(|word| self.is_word(self.ahead(distance), word))
            && !next.starts_line()
            && (matches!(next.kind, Kind::Name | Kind::Keyword)
                || next.operator().is_some() && !next.is("->"))
    }

    fn field_kind(&self, token: &Token) -> Option<FieldKind> {
        match self.written(token) {
            "field:" => Some(FieldKind::Field),
            "state:" => Some(FieldKind::State),
            "classState:" => Some(FieldKind::ClassState),
            _ => None,
        }
    }

    fn field(&mut self, kind: FieldKind) -> Parsed<Field> {
        let kind = Spanned { value: kind, span: self.next().span };
        let Parameter { name, annotation } = self.parameter()?;
        self.chain = 0;
        let default = if self.eat("=") {
            Some(self.nested(Within::Statement, Self::expression)?)
        } else {
            None
        };
        self.eat(".");
        if !self.at_end() {
            return self.expected(
                "the next field or method",
                "a field is written `name :: Type = default`, and a method `selector => body`",
            );
        }
        Ok(Field { kind, name, annotation, default })
    }

    pub(super) fn parameter(&mut self) -> Parsed<Parameter> {
        let name = self.name("a name")?;
        let annotated = !self.ahead(1).is("->") && self.eat("::");
        Ok(Parameter { name, annotation: if annotated { Some(self.annotation()?) } else { None } })
    }

    pub(super) fn signature(&mut self) -> Parsed<Signature> {
        let (doc, indent) = (self.doc(), self.peek().indent);
        let (mut side, mut modifiers) = (Side::Instance, Modifiers::default());
        while self.is_method_modifier(0) {
            let modifier = self.next();
            match self.written(modifier) {
                "class" => side = Side::Class,
                "sealed" => modifiers.sealed = true,
                _ => modifiers.internal = true,
            }
        }
        let first = self.peek();
        if !matches!(first.kind, Kind::Name | Kind::Keyword) && first.operator().is_none() {
            return self.expected("a field or a method", "a method is written `selector => body`");
        }
        self.next();
        let mut selector = Spanned { value: self.written(first).to_string(), span: first.span };
        let mut parameters = Vec::new();
        if first.kind != Kind::Name {
            parameters.push(self.parameter()?);
        }
        let continues = |token: &Token| {
            token.kind == Kind::Keyword && (!token.starts_line() || token.indent > indent)
        };
        while first.kind == Kind::Keyword && continues(self.peek()) {
            let keyword = self.next();
            selector.value += self.written(keyword);
            parameters.push(self.parameter()?);
        }
        self.check_arity(selector.span, parameters.len())?;
        self.eat("::");
        let returns = if self.eat("->") { Some(self.annotation()?) } else { None };
        Ok(Signature { side, modifiers, selector, parameters, returns, doc })
    }

    pub(super) fn check_arity(&mut self, span: Span, count: usize) -> Parsed<()> {
        if count <= limits::PARAMETERS {
            return Ok(());
        }
        let error = Diagnostic::error(span, format!("more than {} arguments", limits::PARAMETERS));
        self.fail(error.help("pass a Dictionary or a Value instead"))
    }

    pub(super) fn method(&mut self) -> Parsed<Method> {
        if self.peek().indent == Some(0) && self.header_length(0, true).is_none() {
            let error = Diagnostic::error(
                self.peek().span,
                "a top-level statement: this code is outside any method",
            );
            return self.fail(error.help("put statements in a method such as `class run => …`, and start it with `beamtalk run`"));
        }
        let signature = self.signature()?;
        self.expect("=>", "a method is written `selector => body`")?;
        if self.is_word(self.peek(), "@primitive") && self.ahead(1).kind == Kind::End {
            return Ok(Method { signature, body: Body::Primitive(self.next().span) });
        }
        if self.at_end() {
            let error = Diagnostic::error(
                signature.selector.span,
                format!("`{}` has an empty body", signature.selector.value),
            );
            self.report(error.help("write `self subclassResponsibility` for an abstract method, or `self notImplemented` for a stub"));
        }
        Ok(Method { signature, body: Body::Statements(self.method_body()) })
    }
}
