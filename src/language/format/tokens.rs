//! What stays on one line: tokens, and the nodes that only need spaces between their parts.

use super::doc::{Doc, Gap};
use super::{Formatter, spelling};
use crate::language::Span;
use crate::language::syntax::{Element, Mark, Node, NodeKind, Token, TokenKind};

impl<'t> Formatter<'t> {
    pub fn token(&mut self, token: Token<'t>) -> Doc<'t> {
        self.append_token(Doc::default(), token)
    }

    pub fn append_token(&mut self, doc: Doc<'t>, token: Token<'t>) -> Doc<'t> {
        self.append_comments_before(doc, token).text(spelling::token(token))
    }

    /// For a token whose text the caller prints.
    pub fn append_comments_before(&mut self, mut doc: Doc<'t>, token: Token<'t>) -> Doc<'t> {
        let Span { start, end } = token.span();
        if self.comments.any_before(start) {
            doc = doc.append(self.comments.interrupting(start));
        }
        self.comments.advance_to(end);
        doc
    }

    /// The parts of `node`, one after another.
    pub fn in_line(&mut self, node: Node<'t>) -> Doc<'t> {
        self.elements_in_line(node.kind(), node.elements())
    }

    pub fn elements_in_line(
        &mut self,
        parent: NodeKind,
        elements: impl Iterator<Item = Element<'t>>,
    ) -> Doc<'t> {
        self.append_in_line(Doc::default(), parent, elements)
    }

    /// Most nodes are printed here. Sharing one document saves an allocation for each.
    pub fn append_in_line(
        &mut self,
        mut doc: Doc<'t>,
        parent: NodeKind,
        elements: impl Iterator<Item = Element<'t>>,
    ) -> Doc<'t> {
        let mut previous = None;
        for element in elements.filter(|it| !is_final_period(parent, *it)) {
            doc = doc.gap(previous.map_or(Gap::None, |left| gap_between(parent, left, element)));
            doc = match element {
                Element::Node(node) => self.append_node(doc, node),
                Element::Token(token) => self.append_token(doc, token),
            };
            previous = Some(element);
        }
        doc
    }
}

fn is_final_period(parent: NodeKind, element: Element<'_>) -> bool {
    parent != NodeKind::FieldAccess && mark(element) == Some(Mark::Dot)
}

pub fn mark(element: Element<'_>) -> Option<Mark> {
    let Element::Token(token) = element else { return None };
    let TokenKind::Mark(mark) = token.kind() else { return None };
    Some(mark)
}

fn gap_between(parent: NodeKind, left: Element<'_>, right: Element<'_>) -> Gap {
    use NodeKind::*;
    let touch = match (parent, mark(left), mark(right)) {
        (Literal | FieldAccess | Parenthesised | ParenthesisedType, ..)
        | (Return | Cast, ..)
        | (Rest, Some(Mark::Ellipsis), _)
        | (Guard, Some(Mark::OpenBracket), _)
        | (Guard, _, Some(Mark::CloseBracket))
        | (Expect, Some(Mark::Minus), _)
        | (Expect, _, Some(Mark::Minus)) => true,
        // A colon would become a part of the symbol before it.
        (Segment, ..) => !matches!(left, Element::Node(node) if node.text().starts_with('#')),
        _ => {
            matches!(right, Element::Node(it) if matches!(it.kind(), TypeArguments | TypeParameters))
        }
    };
    if touch { Gap::None } else { Gap::Space }
}
