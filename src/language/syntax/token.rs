//! The lexer's output.

use super::ast::Literal;
use crate::language::Span;

#[derive(Clone, Debug, PartialEq)]
pub enum Kind {
    /// `count`, `Point`, or the qualified `json@Parser`.
    Name,
    /// `at:`
    Keyword,
    /// `@expect`
    Directive,
    Literal(Literal),
    /// `"text{`, `}text{` and `}text"`: the pieces of an interpolated string.
    StringHead(String),
    StringMiddle(String),
    StringTail(String),
    /// An operator or punctuation.
    Mark(&'static str),
    /// Text that the lexer has already reported.
    Invalid,
    End,
}

#[derive(Clone, Debug)]
pub struct Token {
    pub kind: Kind,
    pub span: Span,
    /// The token's indentation, if it is the first on its line.
    pub indent: Option<u32>,
    /// The `///` lines just before it.
    pub doc: Option<Box<str>>,
}

impl Token {
    pub fn is(&self, mark: &str) -> bool {
        matches!(self.kind, Kind::Mark(own) if own == mark)
    }

    pub fn starts_line(&self) -> bool {
        self.indent.is_some()
    }

    /// How the token changes the depth of brackets.
    pub fn nesting(&self) -> i32 {
        match self.kind {
            Kind::Mark("(" | "[" | "{" | "#(" | "#[" | "#{") | Kind::StringHead(_) => 1,
            Kind::Mark(")" | "]" | "}") | Kind::StringTail(_) => -1,
            _ => 0,
        }
    }

    /// The selector and precedence, if the token is a binary operator.
    pub fn operator(&self) -> Option<(&'static str, u8)> {
        let Kind::Mark(mark) = self.kind else { return None };
        let precedence = match mark {
            "->" | ">>" | "<<" => 1,
            "==" | "/=" | "=:=" | "=/=" => 2,
            "<" | ">" | "<=" | ">=" => 3,
            "+" | "-" | "++" | "," | "&" => 4,
            "*" | "/" | "%" | "\\\\" | "\\" => 5,
            "**" => 6,
            _ => return None,
        };
        Some((mark, precedence))
    }
}
