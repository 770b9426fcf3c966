//! Expressions, and above all message sends and cascades.

use super::Formatter;
use super::collections::is_collection;
use super::doc::Doc;
use super::parts::Parts;
use crate::language::syntax::{Element, Expr, Mark, Node, NodeKind, TokenKind};

/// A keyword message with this many parts always has a line for each.
const MANY_KEYWORDS: usize = 3;
/// A cascade with fewer messages stays on one line, however long.
const MANY_MESSAGES: usize = 3;

impl<'t> Formatter<'t> {
    pub fn node(&mut self, node: Node<'t>) -> Doc<'t> {
        self.append_node(Doc::default(), node)
    }

    pub fn append_node(&mut self, doc: Doc<'t>, node: Node<'t>) -> Doc<'t> {
        use NodeKind::*;
        let kind = node.kind();
        if let Some(pipeline) = self.pipeline(node) {
            return doc.append(pipeline);
        }
        let own = match (kind, receiver_and_message(node)) {
            (_, Some((receiver, message))) if message.has(TokenKind::Keyword) => {
                self.keyword_send(receiver, message)
            }
            (_, Some((_, message))) if message.has(Mark::DoublePlus) => self.concatenation(node),
            (Cascade, _) => self.cascade(node),
            (Match, _) => {
                let subject = node.children().next().map(|it| self.node(it));
                self.matching(subject.unwrap_or_default().space(), node)
            }
            (Interpolation, _) => self.interpolation(node),
            (Block, _) => self.block(node),
            (Statement, _) => self.statement(node),
            _ if is_collection(kind) => self.collection(node),
            _ => return self.append_in_line(doc, kind, node.elements()),
        };
        doc.append(own)
    }

    /// Code that is on one line of a string stays there: if the layout could break it, as written.
    fn interpolation(&mut self, string: Node<'t>) -> Doc<'t> {
        string.elements().fold(Doc::default(), |doc, element| match element {
            Element::Token(text) => self.append_token(doc, text),
            Element::Node(code) => {
                let doc = doc.append(self.comments.interrupting(code.span().start));
                let formatted = self.node(code);
                match formatted.may_break() && !code.text().contains('\n') {
                    true => doc.text(code.text()),
                    false => doc.append(formatted),
                }
            }
        })
    }

    fn keyword_send(&mut self, receiver: Node<'t>, message: Node<'t>) -> Doc<'t> {
        let receiver = self.node(receiver);
        let (mut parts, mut has_multiline_argument) = (Parts::default(), false);
        for (keyword, argument) in message.tokens().zip(message.children()) {
            self.add_part(&mut parts, keyword.span().start, |this| {
                let (keyword, argument) = (this.token(keyword), this.node(argument));
                has_multiline_argument |= argument.is_multiline();
                keyword.space().append(argument)
            });
        }
        let is_broken = has_multiline_argument || parts.len() >= MANY_KEYWORDS;
        parts.after(receiver, is_broken)
    }

    /// `a |> b |> c`, if `node` is the whole of one.
    fn pipeline(&mut self, node: Node<'t>) -> Option<Doc<'t>> {
        let is_link = |it: Node| matches!(it.kind(), NodeKind::Send | NodeKind::Match);
        // Asking at each link of a long chain would take quadratic time.
        if !is_link(node) || node.parent().is_some_and(is_link) {
            return None;
        }
        let mut links = Expr::cast(node)?.pipeline();
        links.reverse();
        let first = self.node(links.first()?.children().next()?);
        let (mut parts, mut is_broken) = (Parts::default(), first.is_multiline());
        for stage in links.chunk_by(|_, next| !next.has(Mark::Pipe)) {
            let pipe = stage[0].token(Mark::Pipe)?;
            self.add_part(&mut parts, pipe.span().start, |this| {
                let mut doc = this.token(pipe);
                for link in stage {
                    doc = match link.child(NodeKind::Message) {
                        Some(message) => doc.space().append(this.in_line(message)),
                        None => this.matching(doc.space(), *link),
                    };
                }
                is_broken |= doc.is_multiline();
                doc
            });
        }
        is_broken |= parts.are_too_wide_after(&first);
        Some(parts.after(first, is_broken))
    }

    /// `a ++ b ++ c`
    fn concatenation(&mut self, send: Node<'t>) -> Doc<'t> {
        let (mut first, mut messages) = (send, Vec::new());
        while let Some((receiver, message)) = receiver_and_message(first)
            && message.has(Mark::DoublePlus)
        {
            messages.push(message);
            first = receiver;
        }
        let (first, mut parts) = (self.node(first), Parts::default());
        for message in messages.into_iter().rev() {
            self.add_part(&mut parts, message.span().start, |this| this.in_line(message));
        }
        let is_broken = parts.are_too_wide_after(&first);
        parts.after(first, is_broken)
    }

    fn cascade(&mut self, cascade: Node<'t>) -> Doc<'t> {
        let (mut first, mut parts) = (Doc::default(), Parts::default());
        let mut elements = cascade.elements().peekable();
        while let Some(element) = elements.next() {
            let Element::Node(node) = element else { continue };
            let semicolon = elements.peek().copied();
            let message = |this: &mut Self| {
                let doc = match receiver_and_message(node) {
                    Some((receiver, it)) => this.node(receiver).space().append(this.in_line(it)),
                    None => this.in_line(node),
                };
                doc.append(
                    semicolon.map(|it| this.separator(";", it.span().start)).unwrap_or_default(),
                )
            };
            match first.is_empty() {
                true => first = message(self),
                false => self.add_part(&mut parts, node.span().start, message),
            }
        }
        let is_broken = parts.len() + 1 >= MANY_MESSAGES && parts.are_too_wide_after(&first);
        parts.after(first, is_broken)
    }
}

fn receiver_and_message(node: Node<'_>) -> Option<(Node<'_>, Node<'_>)> {
    let mut children = (node.kind() == NodeKind::Send).then(|| node.children())?;
    children.next().zip(children.next())
}
