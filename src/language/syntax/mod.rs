//! Text to a lossless tree: every token, comment and parenthesis, each with its span.
//!
//! Parsing never fails, and printing the tree gives the text back. This layer knows one file, and
//! nothing of what its names mean. The other layers read the tree through the typed `views`.

/// An enum whose values each have one spelling.
macro_rules! spelled {
    ($(#[$doc:meta])* pub enum $name:ident { $($variant:ident = $text:literal,)* }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum $name {
            $($variant,)*
        }

        impl $name {
            pub fn text(self) -> &'static str {
                match self {
                    $(Self::$variant => $text,)*
                }
            }

            pub fn spelled(text: &str) -> Option<Self> {
                match text {
                    $($text => Some(Self::$variant),)*
                    _ => None,
                }
            }
        }
    };
}

mod edition;
mod foreign_words;
mod kind;
mod lexer;
mod literal;
mod parser;
mod selector;
mod tree;
mod types;
mod views;

pub use edition::Edition;
pub use foreign_words::advice_for_foreign_word;
pub use kind::{Mark, NodeKind, Specifier, TokenKind, Word};
pub use lexer::{is_blank, is_unfinished};
pub use literal::{Literal, STRING_ESCAPES};
pub use parser::starts_with_declaration;
pub use selector::{Selector, Special};
pub use tree::{Element, Node, NodeId, Token, Tree};
pub use types::{ClassName, Type};
pub use views::*;
