//! The state of checking one file.

use std::collections::{HashMap, HashSet};

use super::inference::Body;
use super::{Inferred, Use, Variables};
use crate::language::index::View;
use crate::language::syntax::{Node, NodeId, NodeKind, TokenKind, Tree};
use crate::language::types::Types;
use crate::language::{Finding, Location, Options, Span};

pub struct Checker<'t> {
    pub view: &'t View<'t>,
    pub tree: &'t Tree,
    pub options: Options,
    pub findings: Vec<Finding>,
    pub uses: Vec<Use>,
    pub variables: HashMap<NodeId, Variables<'t>>,
    pub types: Types<'t>,
    /// Those whose types are still to be inferred.
    pub bodies: Vec<Body<'t>>,
    pub inferred: Inferred<'t>,
    /// Where the last token before each piece of skipped text ends. The expression that ends there
    /// may have been meant to go on.
    pub cut_off: HashSet<u32>,
}

impl<'t> Checker<'t> {
    pub fn new(view: &'t View<'t>, tree: &'t Tree, options: Options) -> Self {
        let nodes = tree.nodes().take_while(|_| !tree.errors().is_empty());
        let skipped = nodes.filter(|node| node.kind() == NodeKind::Error);
        let before = skipped.filter_map(|node| {
            node.first_token()?.preceding().find(|token| !token.kind().is_trivia())
        });
        let cut_off = before.map(|token| token.span().end).collect();
        let (findings, uses, variables, bodies, inferred) = Default::default();
        let types = Types::new(view);
        Self { view, tree, options, findings, uses, variables, types, bodies, inferred, cut_off }
    }

    pub fn report(&mut self, finding: Finding) {
        self.findings.push(finding);
    }

    pub fn error(&mut self, span: Span, message: impl Into<String>, help: impl Into<String>) {
        self.report(Finding::error(message).at(span).with_help(help));
    }

    /// If `node` has a syntax error, the names that its code may have been meant to declare: those
    /// that it assigns, and those in or just before the text that the parser skipped.
    pub fn doubtful_names(&self, node: Node<'t>) -> HashSet<&'t str> {
        let is_broken = !self.cut_off.is_empty()
            && node.descendants().any(|it| it.kind() == NodeKind::Error)
            || self.tree.errors().iter().any(|error| node.span().contains(error.span()));
        let nodes = node.descendants().take_while(|_| is_broken);
        let tokens = nodes.flat_map(|node| node.tokens().map(move |token| (node, token)));
        let doubtful = tokens.filter(|(node, token)| {
            token.kind() == TokenKind::Name
                && (node.kind() == NodeKind::Error
                    || node.parent().is_some_and(|it| it.kind() == NodeKind::Assign)
                        && node.kind() == NodeKind::Parameter
                    || self.cut_off.contains(&token.span().end))
        });
        doubtful.map(|(_, token)| token.text()).collect()
    }
}

impl Finding {
    /// Points at a declaration too, if its place is known.
    pub(super) fn with_declaration(self, place: Option<Location>, text: &str) -> Self {
        place.into_iter().fold(self, |finding, place| finding.with_label(place, text))
    }
}
