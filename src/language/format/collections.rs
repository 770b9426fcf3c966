//! What has separators between brackets: collections, their patterns, type arguments and the arms
//! of a `match:`.

use super::Formatter;
use super::doc::{Doc, Gap};
use super::parts::Parts;
use super::tokens::mark;
use crate::language::syntax::{Element, Mark, Node, NodeKind, Token};

impl<'t> Formatter<'t> {
    pub fn collection(&mut self, node: Node<'t>) -> Doc<'t> {
        let (Some(opener), Some(closer)) = (node.tokens().next(), node.tokens().last()) else {
            return self.in_line(node);
        };
        let doc = self.token(opener);
        let items = self.items(node.elements(), ",", closer);
        // Those of an empty collection. In any other, an item has taken them.
        let doc = doc.append(self.comments.inline_before(closer.span().start));
        if self.needs_lines(&items, closer) {
            return self.line_each(doc, items, closer);
        }
        let gap = |index| if index == 0 { Gap::None } else { Gap::Space };
        let doc = if node.kind() == NodeKind::Dictionary && items.len() > 0 {
            let entries = items.join(|doc, index| doc.break_or(gap(index)));
            doc.group(Doc::default().indent(entries).break_or(Gap::None))
        } else {
            doc.append(items.join(|doc, index| doc.gap(gap(index))))
        };
        self.append_token(doc, closer)
    }

    /// `match: [arms]`, after its `subject`.
    pub fn matching(&mut self, subject: Doc<'t>, node: Node<'t>) -> Doc<'t> {
        let Some(closer) = node.token(Mark::CloseBracket) else { return self.in_line(node) };
        let mut rest = node.elements().skip(1).skip_while(|it| mark(*it) == Some(Mark::Pipe));
        // The keyword and the bracket.
        let doc = self.append_in_line(subject, node.kind(), rest.by_ref().take(2));
        let arms = self.items(rest, ";", closer);
        if arms.len() > 1 || self.needs_lines(&arms, closer) {
            return self.line_each(doc, arms, closer);
        }
        doc.append(arms.join(|doc, _| doc)).append(self.token(closer))
    }

    /// The nodes among `elements`, with `separator` between them whether or not the source has it.
    fn items(
        &mut self,
        elements: impl Iterator<Item = Element<'t>>,
        separator: &'t str,
        closer: Token<'t>,
    ) -> Parts<'t> {
        let elements: Vec<_> = elements.collect();
        let mut items = Parts::default();
        for (index, element) in elements.iter().enumerate() {
            let Element::Node(item) = *element else { continue };
            let following = &elements[index + 1..];
            let next = following.iter().find(|it| matches!(it, Element::Node(_)));
            self.add_part(&mut items, item.span().start, |this| {
                let doc = this.node(item);
                match next {
                    None => doc.append(this.comments.inline_before(closer.span().start)),
                    Some(next) if is_tail(*next) => doc,
                    Some(_) => doc.append(this.separator(separator, following[0].span().start)),
                }
            });
        }
        items
    }

    fn needs_lines(&self, items: &Parts<'t>, closer: Token<'t>) -> bool {
        items.has_comment_lines() || self.comments.any_before(closer.span().start)
    }

    fn line_each(&mut self, head: Doc<'t>, items: Parts<'t>, closer: Token<'t>) -> Doc<'t> {
        let end = closer.span().start;
        let lines = items.join(|doc, _| doc.line()).append(self.comments.trailing_before(end));
        head.indent(lines.append(self.comments.dangling(end))).line().append(self.token(closer))
    }
}

pub fn is_collection(kind: NodeKind) -> bool {
    use NodeKind::*;
    matches!(kind, List | Array | Tuple | Dictionary | Binary | TypeArguments | TypeParameters)
        || matches!(
            kind,
            ListPattern | ArrayPattern | TuplePattern | DictionaryPattern | BinaryPattern
        )
}

/// Whether it is `| rest`, which follows no comma.
fn is_tail(element: Element<'_>) -> bool {
    let Element::Node(node) = element else { return false };
    node.kind() == NodeKind::Rest && node.elements().next().and_then(mark) == Some(Mark::Bar)
}
