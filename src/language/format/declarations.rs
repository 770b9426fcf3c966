//! A file, its declarations and their members.

use super::Formatter;
use super::doc::{Doc, Gap};
use super::order::{self, Section};
use super::statements::after_expectations;
use crate::language::syntax::{Element, Node, NodeKind, Tree};

/// A declaration or a member with its comments, which may change places with its siblings.
struct Item<'t> {
    section: Section,
    /// What sets it off from the one before.
    gap: Gap,
    doc: Doc<'t>,
}

impl<'t> Formatter<'t> {
    pub fn file(&mut self, tree: &'t Tree) -> Doc<'t> {
        let (declarations, end) = (Vec::from_iter(tree.top_level()), tree.text().len() as u32);
        let first = declarations.first().map_or(0, |node| node.span().start);
        let header = self.comments.file_header(first).gap(Gap::BlankLine);
        header.append(self.siblings(&declarations, end)).append(self.comments.dangling(end))
    }

    /// Each on a new line, in the standard order. Other code starts at `end`.
    fn siblings(&mut self, nodes: &[Node<'t>], end: u32) -> Doc<'t> {
        let mut items = Vec::with_capacity(nodes.len());
        for (index, node) in nodes.iter().enumerate() {
            items.push(self.item(*node, nodes.get(index + 1).map_or(end, |it| it.span().start)));
        }
        items.sort_by_key(|item| item.section);
        items.into_iter().fold(Doc::default(), |doc, item| doc.gap(item.gap).append(item.doc))
    }

    fn item(&mut self, node: Node<'t>, next: u32) -> Item<'t> {
        let start = node.span().start;
        let written = self.comments.gap_before_comments(start).max(Gap::Line);
        let (gap, comments) = match node.kind() {
            NodeKind::Field | NodeKind::Uses => (Gap::Line, self.comments.leading(start)),
            NodeKind::Method => {
                (Gap::BlankLine, self.comments.leading_with_doc(start, |_| Gap::Line))
            }
            NodeKind::Class => (written, self.comments.leading_with_doc(start, |_| Gap::BlankLine)),
            _ => (written, self.comments.leading_with_doc(start, |written| written)),
        };
        let doc = comments.append(self.expectations(node));
        let code = match node.kind() {
            NodeKind::Class | NodeKind::Protocol | NodeKind::Alias => self.declaration(node, next),
            NodeKind::Method => self.method(node, self.body_margin(start, next), next),
            NodeKind::Extension => self.extension(node, next),
            kind => {
                let line = self.elements_in_line(kind, after_expectations(node));
                line.append(self.comments.trailing_member())
            }
        };
        Item { section: order::section(node), gap, doc: doc.append(code) }
    }

    /// A comment after a method is a part of it if it is further in than both it and the next code.
    fn body_margin(&self, start: u32, next: u32) -> usize {
        self.comments.indentation_at(start).max(self.comments.indentation_at(next))
    }

    /// A class, a protocol or an alias.
    fn declaration(&mut self, node: Node<'t>, next: u32) -> Doc<'t> {
        let mut elements = after_expectations(node).peekable();
        let mut doc = Doc::default();
        for modifier in order::modifiers(node) {
            if let Some(Element::Token(written)) = elements.next() {
                doc = self.append_comments_before(doc, written).text(modifier.text()).space();
            }
        }
        let first_line = std::iter::from_fn(|| elements.next_if(|it| !has_own_line(*it)));
        doc = doc.append(self.elements_in_line(node.kind(), first_line));
        doc = doc.append(self.comments.trailing_member());
        let members = elements.filter_map(|element| match element {
            Element::Node(member) => Some(member),
            Element::Token(_) => None,
        });
        doc.indent(self.siblings(&Vec::from_iter(members), next))
    }

    /// `Target >> selector => body`
    fn extension(&mut self, node: Node<'t>, next: u32) -> Doc<'t> {
        let target = after_expectations(node).take_while(|it| !has_own_line(*it));
        let doc = self.elements_in_line(node.kind(), target).space();
        let Some(method) = node.child(NodeKind::Method) else { return doc };
        doc.append(self.method(method, self.body_margin(node.span().start, next), next))
    }
}

fn has_own_line(element: Element<'_>) -> bool {
    use NodeKind::*;
    let Element::Node(node) = element else { return false };
    matches!(node.kind(), HandleScope | Extending | Uses | Field | Method | Signature)
}
