//! The top level of a file: a class, protocols, type aliases and extension methods.

use super::{Parsed, Parser};
use crate::language::syntax::ast::*;
use crate::language::syntax::token::Kind;
use crate::language::{Diagnostic, limits};

#[derive(Clone, Copy)]
pub(super) enum Declaration {
    Class,
    Protocol,
    Alias,
    Extension,
}

impl Parser<'_> {
    pub(super) fn file(&mut self) -> SourceFile {
        let mut file = SourceFile::default();
        while !self.at_end() && self.diagnostics.len() < limits::SYNTAX_ERRORS {
            let start = self.at;
            if self.expecting(|parser| parser.declaration(&mut file)).is_err() {
                self.at = self.at.max(start + 1);
                while !self.at_end() && self.declaration_ahead().is_none() {
                    self.at += 1;
                }
            }
        }
        file
    }

    /// What starts at the current token, if that is the start of a line.
    pub(super) fn declaration_ahead(&self) -> Option<Declaration> {
        self.peek().indent?;
        let mut distance = self.expectations_ahead();
        while ["sealed", "abstract", "typed", "internal"]
            .iter()
            .any(|word| self.is_word(self.ahead(distance), word))
        {
            distance += 1;
        }
        let [first, second, third] = [0, 1, 2].map(|offset| self.ahead(distance + offset));
        if self.is_word(first, "type") && self.is_class_name(second) && !second.starts_line() {
            return (third.is("=") || third.is("(")).then_some(Declaration::Alias);
        }
        if !self.is_class_name(first) && !self.is_word(first, "nil") {
            return None;
        }
        if self.is_word(first, "Protocol") && self.is_word(second, "define:") {
            return Some(Declaration::Protocol);
        }
        let arrows = distance + if self.is_word(second, "class") { 2 } else { 1 };
        if self.ahead(arrows).is(">>") {
            return self.header_length(arrows + 1, true).map(|_| Declaration::Extension);
        }
        distance += 1;
        if second.is("(") {
            while !self.ahead(distance).starts_line() && self.ahead(distance).kind != Kind::Keyword
            {
                distance += 1;
            }
        }
        self.is_word(self.ahead(distance), "subclass:").then_some(Declaration::Class)
    }

    fn declaration(&mut self, file: &mut SourceFile) -> Parsed<()> {
        match self.declaration_ahead() {
            Some(Declaration::Class) => {
                let class = self.class()?;
                if let Some(first) = &file.class {
                    let message = format!(
                        "a file holds one class, and this one already holds `{}`",
                        first.name.value
                    );
                    let help = format!(
                        "move `{0}` to a file of its own, such as {0}.bt",
                        class.name.value
                    );
                    self.report(Diagnostic::error(class.name.span, message).help(help));
                } else {
                    file.class = Some(class);
                }
            }
            Some(Declaration::Protocol) => file.protocols.push(self.protocol()?),
            Some(Declaration::Alias) => file.aliases.push(self.alias()?),
            Some(Declaration::Extension) => file.extensions.push(self.extension()?),
            None if self.peek().kind == Kind::Invalid => return Err(super::Failed),
            None => {
                let error = Diagnostic::error(
                    self.peek().span,
                    "a top-level statement: this code is outside any class",
                );
                return self.fail(error.help(
                    "a file holds a class, as in `Object subclass: Main`; put statements in a method such as `class run => …`",
                ));
            }
        }
        Ok(())
    }

    fn class_modifiers(&mut self) -> Modifiers {
        let mut modifiers = Modifiers::default();
        loop {
            match self.written(self.peek()) {
                "sealed" => modifiers.sealed = true,
                "abstract" => modifiers.is_abstract = true,
                "typed" => modifiers.typed = true,
                "internal" => modifiers.internal = true,
                _ => return modifiers,
            }
            self.next();
        }
    }

    pub(super) fn class_name(&mut self) -> Parsed<Spanned<ClassName>> {
        if !self.is_class_name(self.peek()) {
            return self.expected("a class name", "class names start with a capital letter");
        }
        let token = self.next();
        Ok(Spanned { value: ClassName::parse(self.written(token)), span: token.span })
    }

    /// The name that a declaration introduces.
    fn declared_name(&mut self) -> Parsed<Name> {
        let Spanned { value, span } = self.class_name()?;
        if value.package.is_some() {
            let error = Diagnostic::error(span, "a declared name cannot be qualified");
            self.report(error.help(format!("write `{}` alone", value.name)));
        }
        Ok(Spanned { value: value.name, span })
    }

    fn type_parameters(&mut self) -> Parsed<Vec<Parameter>> {
        let opener = self.peek();
        if opener.starts_line() || !self.eat("(") {
            return Ok(Vec::new());
        }
        let parameters = self.separated(&[")"], Self::parameter)?;
        self.close(opener, ")")?;
        Ok(parameters)
    }

    fn class(&mut self) -> Parsed<Class> {
        let doc = self.doc();
        let modifiers = self.class_modifiers();
        let superclass = if self.eat_word("nil") { None } else { Some(self.class_name()?) };
        let superclass_arguments = self.type_arguments()?;
        if !self.eat_word("subclass:") {
            return self.expected("`subclass:`", "a class starts like `Value subclass: Point`");
        }
        let mut class = Class {
            name: self.declared_name()?,
            type_parameters: self.type_parameters()?,
            modifiers,
            superclass,
            superclass_arguments,
            native: None,
            fields: Vec::new(),
            methods: Vec::new(),
            doc,
        };
        while self.header_length(0, false).is_none() {
            if self.eat_word("native:") {
                class.native = Some(self.name("the name of an Erlang module")?);
            } else if self.eat_word("handleScope:") {
                if !matches!(self.peek().kind, Kind::Literal(Literal::Symbol(_))) {
                    return self.expected(
                        "a symbol",
                        "write `handleScope: #process` or `handleScope: #node`",
                    );
                }
                self.next();
            } else {
                break;
            }
        }
        self.members(&mut class);
        Ok(class)
    }

    fn protocol(&mut self) -> Parsed<Protocol> {
        self.class_modifiers();
        self.at += 2;
        let mut protocol =
            Protocol { name: self.declared_name()?, extends: Vec::new(), requires: Vec::new() };
        self.type_parameters()?;
        while self.eat_word("extending:") {
            protocol.extends.push(self.class_name()?);
            self.type_arguments()?;
        }
        while !self.at_end() && self.declaration_ahead().is_none() {
            protocol.requires.push(self.signature()?);
            if self.peek().is("=>") {
                let error =
                    Diagnostic::error(self.peek().span, "a protocol's methods have no bodies");
                return self.fail(error.help("keep only the selector and its types"));
            }
        }
        Ok(protocol)
    }

    fn alias(&mut self) -> Parsed<Alias> {
        let internal = self.class_modifiers().internal;
        self.next();
        let name = self.declared_name()?;
        if name.value.chars().count() == 1 {
            let error =
                Diagnostic::error(name.span, "single letters are reserved for type parameters");
            self.report(error.help("give the alias a longer name"));
        }
        self.expect("=", "a type alias takes no parameters: write `type Name = …`")?;
        Ok(Alias { name, internal, meaning: self.annotation()? })
    }

    fn extension(&mut self) -> Parsed<Extension> {
        let (doc, indent) = (self.doc(), self.peek().indent.unwrap_or(0));
        let target = self.class_name()?;
        let side = if self.eat_word("class") { Side::Class } else { Side::Instance };
        self.next();
        let header = self.header_length(0, true).unwrap_or(0);
        let mut method = self.member(header, indent, Self::method)?;
        method.signature.side = side;
        method.signature.doc = doc;
        Ok(Extension { target, method })
    }

    /// The `///` lines before the current token, or before the `@expect` lines that precede it.
    pub(super) fn doc(&self) -> Option<String> {
        let expectation = self.at.checked_sub(2).map(|index| &self.tokens[index]);
        let expectation = expectation.filter(|token| token.kind == Kind::Directive);
        self.peek().doc.as_deref().or_else(|| expectation?.doc.as_deref()).map(String::from)
    }

    /// How many tokens of `@expect` lines come next.
    pub(super) fn expectations_ahead(&self) -> usize {
        let mut distance = 0;
        while self.is_word(self.ahead(distance), "@expect") && distance < limits::NESTING {
            distance += 2;
            let reason = self.ahead(distance);
            distance +=
                usize::from(matches!(reason.kind, Kind::Literal(_)) && !reason.starts_line());
        }
        distance
    }
}
