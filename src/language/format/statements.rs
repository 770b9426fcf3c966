//! Statements, and the blocks and methods that hold them.

use super::Formatter;
use super::doc::{Doc, Gap};
use crate::language::syntax::{Element, Mark, Node, NodeKind, Word, starts_with_declaration};

/// The statements of a block or a method, with the comments above and between them.
struct Body<'t> {
    doc: Doc<'t>,
    /// Whether the first statement would be read as a declaration, if it started a line.
    must_follow_arrow: bool,
}

impl<'t> Formatter<'t> {
    pub fn statement(&mut self, statement: Node<'t>) -> Doc<'t> {
        let expectations = self.expectations(statement);
        let code = self.elements_in_line(statement.kind(), after_expectations(statement));
        match statement.parent().is_some_and(|parent| parent.kind() == NodeKind::Arm) {
            true => Doc::default().indent(expectations).append(code),
            false => expectations.append(code),
        }
    }

    /// The `@expect` lines of a statement or a declaration, each with its line end.
    pub fn expectations(&mut self, node: Node<'t>) -> Doc<'t> {
        let mut doc = Doc::default();
        let mut elements = node.elements().peekable();
        while let Some(Element::Node(line)) = elements.next_if(is_expectation) {
            let next = elements.peek().map_or(node.span().end, |it| it.span().start);
            doc = doc.append(self.in_line(line)).append(self.comments.trailing_before(next));
            doc = doc.line().append(self.comments.leading(next));
        }
        doc
    }

    pub fn block(&mut self, block: Node<'t>) -> Doc<'t> {
        let Some(closer) = block.token(Mark::CloseBracket) else { return self.in_line(block) };
        let (head, end) = (self.block_head(block), closer.span().start);
        let padding =
            if block.child(NodeKind::Parameter).is_some() { Gap::Space } else { Gap::None };
        let start = block.child(NodeKind::Statement).map_or(end, |it| it.span().start);
        let head = head.append(self.comments.inline_before(start));
        let after_head = self.comments.trailing_before(start);
        let body = self.body(block).doc;
        let after_body = self.comments.trailing_before(end).append(self.comments.dangling(end));
        let doc = if !after_head.is_empty() || !after_body.is_empty() || body.is_multiline() {
            let body = if body.is_empty() { body } else { Doc::default().line().append(body) };
            head.append(after_head).indent(body.append(after_body)).line()
        } else if body.is_empty() {
            head.gap(padding)
        } else {
            let body = Doc::default().break_or(padding).append(body);
            head.group(Doc::default().indent(body).break_or(Gap::None))
        };
        self.append_token(doc, closer)
    }

    /// `[` or `[:a :b |`
    fn block_head(&mut self, block: Node<'t>) -> Doc<'t> {
        let (mut doc, mut gap) = (Doc::default(), Gap::None);
        for element in block.elements() {
            doc = match element {
                Element::Node(node) if node.kind() == NodeKind::Parameter => {
                    gap = Gap::Space;
                    self.append_node(doc, node)
                }
                Element::Token(token) if token.kind() != Mark::CloseBracket.into() => {
                    self.append_token(doc.gap(gap), token)
                }
                _ => break,
            };
        }
        if gap == Gap::Space && !block.has(Mark::Bar) { doc.space().text("|") } else { doc }
    }

    /// From the signature on. The comments further in than `column`, up to `next`, are its own.
    pub fn method(&mut self, method: Node<'t>, column: usize, next: u32) -> Doc<'t> {
        let is_head = |element: &Element| match element {
            Element::Node(node) => node.kind() == NodeKind::Signature,
            Element::Token(token) => token.kind() == Mark::FatArrow.into(),
        };
        let head = self.elements_in_line(method.kind(), method.elements().filter(is_head));
        let start = after_expectations(method).find(|it| !is_head(it)).map(|it| it.span().start);
        let Some(start) = start else {
            let head = head.append(self.comments.trailing_member());
            return head.indent(self.comments.indented_beyond(column, next));
        };
        let head = head.append(self.comments.inline_before(start));
        let after_head = self.comments.trailing_before(start);
        let Body { doc: body, must_follow_arrow } = self.body(method);
        let trailing = self.comments.trailing_member();
        let below = self.comments.indented_beyond(column, next);
        let is_one_line = after_head.is_empty() && below.is_empty() && !body.is_multiline();
        let body = body.append(trailing).append(below);
        match (must_follow_arrow, is_one_line) {
            (true, _) => head.space().indent(body),
            (_, true) => {
                head.group(Doc::default().indent(Doc::default().break_or(Gap::Space).append(body)))
            }
            _ => head.append(after_head).indent(Doc::default().line().append(body)),
        }
    }

    fn body(&mut self, owner: Node<'t>) -> Body<'t> {
        let mut body = Body { doc: Doc::default(), must_follow_arrow: false };
        if let Some(primitive) = owner.token(Word::Primitive) {
            body.doc = self.comments.leading(primitive.span().start).append(self.token(primitive));
        }
        for statement in owner.children().filter(|node| node.kind() == NodeKind::Statement) {
            let start = statement.span().start;
            let mut doc = body.doc;
            if owner.kind() == NodeKind::Method && self.reads_as_declaration(statement) {
                body.must_follow_arrow |= doc.is_empty();
                doc = if doc.is_empty() { doc } else { doc.text(".").space() };
            } else {
                if !doc.is_empty() {
                    doc = doc.append(self.comments.trailing_before(start));
                    doc = doc.gap(self.comments.gap_before_comments(start).max(Gap::Line));
                }
                doc = doc.append(self.comments.leading(start));
            }
            body.doc = doc.append(self.statement(statement));
        }
        body
    }

    /// `Object subclass: Name` is a message only where it does not start a line.
    fn reads_as_declaration(&self, statement: Node<'t>) -> bool {
        !self.comments.gap_before(statement.span().start).ends_line()
            && starts_with_declaration(statement.text())
    }
}

fn is_expectation(element: &Element<'_>) -> bool {
    matches!(element, Element::Node(node) if node.kind() == NodeKind::Expect)
}

pub fn after_expectations(node: Node<'_>) -> impl Iterator<Item = Element<'_>> {
    node.elements().skip_while(is_expectation)
}
