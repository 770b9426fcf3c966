//! The top level of a file: a class, protocols, type aliases and extension methods.

use super::Parser;
use crate::language::Finding;
use crate::language::syntax::{ClassName, Mark, NodeKind, TokenKind, Word};

const CLASS_HELP: &str = "a class starts like `Value subclass: Point`";

impl Parser<'_> {
    pub fn declarations(&mut self) {
        while !self.at_end() {
            self.is_recovering = false;
            let (start, declaration) = (self.start(), self.declaration_ahead());
            self.expectations();
            self.statement = self.at;
            match declaration {
                Some(NodeKind::Class) => self.class(),
                Some(NodeKind::Protocol) => self.protocol(),
                Some(NodeKind::Alias) => self.alias(),
                Some(_) => self.extension(),
                None => self.stray_code(),
            }
            self.finish(start, declaration.unwrap_or(NodeKind::Error));
        }
    }

    /// What starts at the current token, if that is the start of a line.
    pub fn declaration_ahead(&self) -> Option<NodeKind> {
        let indent = self.peek().indent?;
        let mut distance = self.expectations_ahead();
        while self.class_modifier(distance).is_some() {
            distance += 1;
            // That was a variable called `typed`, say, at the end of the declaration before.
            if self.ahead(distance).indent.is_some_and(|next| next < indent) {
                return None;
            }
        }
        let [first, second, third] = [0, 1, 2].map(|offset| self.ahead(distance + offset));
        let words = (self.word(distance), self.word(distance + 1));
        if words.0 == Some(Word::Type) && self.is_class_name(second) && !second.starts_line() {
            return (third.is(Mark::Equal) || third.is(Mark::OpenParen)).then_some(NodeKind::Alias);
        }
        if !self.is_class_name(first) && words.0 != Some(Word::Nil) {
            return None;
        }
        if words == (Some(Word::Protocol), Some(Word::Define)) {
            return Some(NodeKind::Protocol);
        }
        let arrows = distance + if words.1 == Some(Word::Class) { 2 } else { 1 };
        if self.ahead(arrows).is(Mark::DoubleGreater) {
            return self.header_length(arrows + 1, true).map(|_| NodeKind::Extension);
        }
        distance += 1;
        while second.is(Mark::OpenParen)
            && !self.ahead(distance).starts_line()
            && self.ahead(distance).kind != TokenKind::Keyword
        {
            distance += 1;
        }
        (self.word(distance) == Some(Word::Subclass)).then_some(NodeKind::Class)
    }

    /// It may be a class whose first line is wrong, so the methods in it are parsed.
    fn stray_code(&mut self) {
        let (first, second) = (self.peek(), self.ahead(1));
        let is_misspelt = matches!(second.kind, TokenKind::Keyword | TokenKind::Name)
            && self.is_class_name(first)
            && strsim::osa_distance(self.written(second), Word::Subclass.text()) <= 2;
        if is_misspelt {
            self.bump();
            self.expected("`subclass:`", CLASS_HELP);
        } else if matches!(first.kind, TokenKind::Invalid | TokenKind::End) {
            self.expected("a class", CLASS_HELP);
        } else {
            let error = Finding::error("a top-level statement: this code is outside any class");
            self.fail(error.at(first.span).with_help(
                "a file holds a class, as in `Object subclass: Main`; put statements in a method \
                 such as `class run => …`",
            ));
        }
        self.bump();
        while !self.at_end() && self.declaration_ahead().is_none() && !self.member_ahead() {
            self.bump();
        }
        self.members();
    }

    fn class_modifier(&self, distance: usize) -> Option<Word> {
        let is_modifier = |word: &Word| {
            matches!(word, Word::Sealed | Word::Abstract | Word::Typed | Word::Internal)
        };
        self.word(distance).filter(is_modifier)
    }

    pub fn class_modifiers(&mut self) {
        while let Some(modifier) = self.class_modifier(0) {
            self.bump_as(modifier);
        }
    }

    /// A name in lower case is reported and taken, as it can be meant as nothing else.
    pub fn class_name(&mut self, kind: NodeKind) {
        let token = self.peek();
        if !self.is_class_name(token) {
            let help = match token.kind {
                TokenKind::Symbol => "write the name without `#`",
                _ => "class names start with a capital letter",
            };
            self.expected("a class name", help);
            if token.kind == TokenKind::Name && !token.starts_line() {
                self.node(NodeKind::Error, Self::bump);
            }
            return;
        }
        let name = ClassName::parse(self.written(token));
        if kind == NodeKind::DeclaredName && name.package.is_some() {
            let error = Finding::error("a declared name cannot be qualified").at(token.span);
            self.report(error.with_help(format!("write `{}` alone", name.name)));
        }
        self.node(kind, Self::bump);
    }

    fn class(&mut self) {
        self.class_modifiers();
        self.node(NodeKind::Superclass, |parser| {
            if !parser.eat_word(Word::Nil) {
                parser.class_name(NodeKind::ClassReference);
            }
            parser.type_arguments();
        });
        if !self.eat_word(Word::Subclass) {
            self.expected("`subclass:`", CLASS_HELP);
        }
        self.class_name(NodeKind::DeclaredName);
        self.type_parameters();
        while self.header_length(0, false).is_none() {
            let start = self.start();
            if self.eat_word(Word::Native) {
                self.name("the name of an Erlang module");
                self.finish(start, NodeKind::Native);
            } else if self.eat_word(Word::HandleScope) {
                if self.peek().kind == TokenKind::Symbol {
                    self.bump();
                } else {
                    self.expected(
                        "a symbol",
                        "write `handleScope: #process` or `handleScope: #node`",
                    );
                }
                self.finish(start, NodeKind::HandleScope);
            } else {
                break;
            }
        }
        self.skip_rest_of_broken_line();
        self.uses_lines();
        self.members();
    }

    pub fn skip_rest_of_broken_line(&mut self) {
        if self.is_recovering {
            self.skip_until(|parser| parser.peek().starts_line());
        }
    }

    fn alias(&mut self) {
        self.class_modifiers();
        self.eat_word(Word::Type);
        self.class_name(NodeKind::DeclaredName);
        match self.expect(Mark::Equal, "a type alias takes no parameters: write `type Name = …`")
        {
            true => self.annotation(),
            false => self.missing(),
        };
        self.skip_rest_of_broken_line();
    }

    fn extension(&mut self) {
        let indent = self.peek().indent.unwrap_or(0);
        if self.class_modifier(0).is_some() {
            self.expected("a class name", "an extension's modifiers go after its `>>`");
            self.class_modifiers();
        }
        self.class_name(NodeKind::ClassReference);
        self.eat_word(Word::Class);
        self.eat(Mark::DoubleGreater);
        let header = self.header_length(0, true).unwrap_or(0);
        self.member(header, indent, Self::method);
    }
}
