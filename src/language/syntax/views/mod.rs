//! Typed views of the tree. Each is a node of a known kind, with a method for each of its parts.
//!
//! They work on broken trees too: a part that did not parse is `None`, `Missing` or an empty name.

/// A view of the nodes of the given kinds.
macro_rules! view {
    ($(#[$doc:meta])* $name:ident: $($kind:ident)|+) => {
        $(#[$doc])*
        #[derive(Clone, Copy)]
        pub struct $name<'t>(Node<'t>);

        impl<'t> $name<'t> {
            pub fn cast(node: Node<'t>) -> Option<Self> {
                matches!(node.kind(), $(NodeKind::$kind)|+).then_some(Self(node))
            }

            pub fn node(self) -> Node<'t> {
                self.0
            }

            pub fn span(self) -> Span {
                self.0.span()
            }
        }
    };
}

mod declarations;
mod expressions;
mod patterns;
mod types;

pub use declarations::*;
pub use expressions::*;
pub use patterns::*;
pub use types::*;

use super::{ClassName, Node, NodeKind, Token, TokenKind, Word};
use crate::language::Span;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Name<'t> {
    pub text: &'t str,
    pub span: Span,
}

impl<'t> Name<'t> {
    /// The node's own name token.
    fn of(node: Node<'t>) -> Self {
        let is_name = |token: &Token| {
            matches!(
                token.kind(),
                TokenKind::Name | TokenKind::Keyword | TokenKind::Word(Word::SelfValue)
            )
        };
        node.tokens().find(is_name).map_or(Self { text: "", span: node.span() }, |token| Self {
            text: token.text().trim_end_matches(':'),
            span: token.span(),
        })
    }
}

/// A mention of a class, a protocol or an alias.
#[derive(Clone, Debug)]
pub struct Reference {
    pub name: ClassName,
    pub span: Span,
}

impl Reference {
    fn of(node: Node<'_>) -> Self {
        let Name { text, span } = Name::of(node);
        Self { name: ClassName::parse(text), span }
    }

    fn inside(node: Node<'_>) -> Option<Self> {
        node.child(NodeKind::ClassReference).map(Self::of)
    }
}
