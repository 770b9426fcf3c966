//! The tree of one file, and its untyped nodes and tokens.

use std::fmt::{self, Write};

use syntree::{FlavorDefault, Pointer};

use super::{Edition, Literal, Mark, NodeKind, TokenKind, parser};
use crate::language::{Finding, Span};

#[derive(Clone, Copy, Debug)]
pub(super) enum Kind {
    Node(NodeKind),
    Token(TokenKind),
}

/// `Display` gives the text back.
pub struct Tree {
    pub(super) text: Box<str>,
    pub(super) raw: syntree::Tree<Kind, FlavorDefault>,
    pub(super) errors: Vec<Finding>,
    pub(super) edition: Edition,
}

#[derive(Clone, Copy)]
pub struct Node<'t> {
    tree: &'t Tree,
    raw: syntree::Node<'t, Kind, FlavorDefault>,
}

/// Names a node in the tables that analysis keeps beside the tree.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct NodeId(pub(in crate::language) usize);

#[derive(Clone, Copy)]
pub struct Token<'t> {
    tree: &'t Tree,
    raw: syntree::Token<'t, Kind, FlavorDefault>,
}

/// A part of a node.
#[derive(Clone, Copy)]
pub enum Element<'t> {
    Node(Node<'t>),
    Token(Token<'t>),
}

impl Tree {
    pub fn parse(text: &str) -> Self {
        parser::parse(text, parser::Entry::File)
    }

    /// Statements that stand alone, as typed at the REPL.
    pub fn parse_statements(text: &str) -> Self {
        parser::parse(text, parser::Entry::Statements)
    }

    /// The edition decides only what its strings mean.
    pub fn in_edition(self, edition: Edition) -> Self {
        Self { edition, ..self }
    }

    pub fn edition(&self) -> Edition {
        self.edition
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    /// The syntax errors.
    pub fn errors(&self) -> &[Finding] {
        &self.errors
    }

    /// The children of the `File` node.
    pub fn top_level(&self) -> impl Iterator<Item = Node<'_>> {
        self.root().into_iter().flat_map(Node::children)
    }

    /// Every node, each before its children.
    pub fn nodes(&self) -> impl Iterator<Item = Node<'_>> {
        self.root().into_iter().flat_map(Node::descendants)
    }

    /// Every token in order, trivia included.
    pub fn tokens(&self) -> impl Iterator<Item = Token<'_>> {
        (0..).map_while(|index| self.token(index))
    }

    /// Every comment in order, doc comments included.
    pub fn comments(&self) -> impl Iterator<Item = Token<'_>> {
        self.tokens().filter(|it| matches!(it.kind(), TokenKind::Comment | TokenKind::DocComment))
    }

    fn root(&self) -> Option<Node<'_>> {
        Some(Node { tree: self, raw: self.raw.children().next_node()? })
    }

    fn token(&self, index: usize) -> Option<Token<'_>> {
        Some(Token { tree: self, raw: self.raw.token(Pointer::new(index)?)? })
    }
}

impl fmt::Display for Tree {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let tokens = self.raw.walk().with_trivia().filter_map(|element| element.into_token());
        tokens.into_iter().try_for_each(|raw| formatter.write_str(&self.text[raw.range()]))
    }
}

/// An outline: a line for each node and for each token but whitespace, indented by its depth.
impl fmt::Debug for Tree {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (depth, element) in self.raw.walk().with_trivia().with_depths() {
            let indent = depth.unsigned_abs() * 2;
            match element.value() {
                Kind::Token(TokenKind::Whitespace) => continue,
                Kind::Token(_) => {
                    write!(formatter, "{:indent$}{:?}", "", &self.text[element.range()])?;
                }
                Kind::Node(kind) => write!(formatter, "{:indent$}{kind:?}", "")?,
            }
            formatter.write_char('\n')?;
        }
        Ok(())
    }
}

impl<'t> Node<'t> {
    pub fn kind(self) -> NodeKind {
        match self.raw.value() {
            Kind::Node(kind) => kind,
            Kind::Token(_) => NodeKind::Error,
        }
    }

    pub fn id(self) -> NodeId {
        NodeId(self.raw.id().get())
    }

    pub fn span(self) -> Span {
        Span { start: self.raw.span().start, end: self.raw.span().end }
    }

    pub fn text(self) -> &'t str {
        &self.tree.text[self.raw.range()]
    }

    pub fn parent(self) -> Option<Self> {
        Some(Self { raw: self.raw.parent()?, ..self })
    }

    /// Its parent, then that one's, and so on.
    pub fn ancestors(self) -> impl Iterator<Item = Self> {
        std::iter::successors(self.parent(), |node| node.parent())
    }

    pub fn children(self) -> impl Iterator<Item = Self> {
        let mut children = self.raw.children();
        std::iter::from_fn(move || Some(Self { raw: children.next_node()?, ..self }))
    }

    /// Its children and its own tokens, in order, with no trivia.
    pub fn elements(self) -> impl Iterator<Item = Element<'t>> {
        let tree = self.tree;
        self.raw.children().filter_map(move |element| match element.into_token() {
            Some(raw) => Some(Element::Token(Token { tree, raw })),
            None => Some(Element::Node(Self { tree, raw: element.into_node()? })),
        })
    }

    pub fn child(self, kind: NodeKind) -> Option<Self> {
        self.children().find(|child| child.kind() == kind)
    }

    /// This node and every node inside it, each before its children.
    pub fn descendants(self) -> impl Iterator<Item = Self> {
        let inner = self.raw.walk().inside().filter_map(|element| element.into_node());
        inner.map(move |raw| Self { raw, ..self })
    }

    /// Its own tokens: not its children's, and no trivia.
    pub fn tokens(self) -> impl Iterator<Item = Token<'t>> {
        let tokens = self.raw.children().filter_map(|element| element.into_token());
        tokens.map(move |raw| Token { tree: self.tree, raw })
    }

    pub fn token(self, kind: impl Into<TokenKind>) -> Option<Token<'t>> {
        let kind = kind.into();
        self.tokens().find(|token| token.kind() == kind)
    }

    pub fn has(self, kind: impl Into<TokenKind>) -> bool {
        self.token(kind).is_some()
    }

    pub fn first_token(self) -> Option<Token<'t>> {
        let raw = self.raw.walk().inside().find_map(|element| element.into_token())?;
        Some(Token { tree: self.tree, raw })
    }
}

impl Element<'_> {
    pub fn span(self) -> Span {
        match self {
            Self::Node(node) => node.span(),
            Self::Token(token) => token.span(),
        }
    }
}

impl<'t> Token<'t> {
    pub fn kind(self) -> TokenKind {
        match self.raw.value() {
            Kind::Token(kind) => kind,
            Kind::Node(_) => TokenKind::Invalid,
        }
    }

    pub fn span(self) -> Span {
        Span { start: self.raw.span().start, end: self.raw.span().end }
    }

    pub fn text(self) -> &'t str {
        &self.tree.text[self.raw.range()]
    }

    /// Its value, if it is a literal or a piece of an interpolated string.
    pub fn literal(self) -> Option<Literal> {
        Literal::of(self.kind(), self.text(), self.tree.edition)
    }

    /// In a string, each backslash with the character after it.
    pub fn escapes(self) -> impl Iterator<Item = (Span, char)> {
        use TokenKind::{String, StringHead, StringMiddle, StringTail};
        let is_string = matches!(self.kind(), String | StringHead | StringMiddle | StringTail);
        let mut rest = if is_string { self.text() } else { "" }.char_indices();
        std::iter::from_fn(move || {
            let start = self.span().range().start + rest.find(|(_, it)| *it == '\\')?.0;
            let (_, escaped) = rest.next()?;
            Some((Span::new(start, start + 1 + escaped.len_utf8()), escaped))
        })
    }

    /// The tokens before it in the file, nearest first, trivia included.
    pub fn preceding(self) -> impl Iterator<Item = Self> {
        (0..self.raw.id().get()).rev().map_while(|index| self.tree.token(index))
    }

    /// The tokens after it in the file, trivia included.
    pub fn following(self) -> impl Iterator<Item = Self> {
        (self.raw.id().get() + 1..).map_while(|index| self.tree.token(index))
    }

    /// The `///` lines just before it, without their slashes. Periods are optional, so one among
    /// them changes nothing.
    pub fn doc(self) -> Option<String> {
        let is_skipped = |kind: TokenKind| kind.is_trivia() || kind == Mark::Dot.into();
        let skipped = self.preceding().take_while(|token| is_skipped(token.kind()));
        let comments = skipped.filter(|token| token.kind() == TokenKind::DocComment);
        let lines = comments.map(|comment| &comment.text()["///".len()..]);
        let mut lines: Vec<_> =
            lines.map(|line| line.strip_prefix(' ').unwrap_or(line).trim_end()).collect();
        lines.reverse();
        (!lines.is_empty()).then(|| lines.join("\n"))
    }
}
