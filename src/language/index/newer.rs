//! Signs that a file was written for the newer edition.

use serde::{Deserialize, Serialize};

use crate::language::Span;
use crate::language::syntax::{
    Mark, Message, Node, NodeKind, Side, Signature, Token, TokenKind, Tree, Word,
};

const SELECTORS: [&str; 5] =
    ["stopWith:", "continueWith:", "continueWith:withArguments:", "deferReply", "signal:reason:"];
const CHILD_SPECS: &str = "childSpecs";
/// Every sign has one of these, which spares most files the search.
const FRAGMENTS: [&str; 9] = [
    "stopWith:",
    "continueWith:",
    "deferReply",
    "reason:",
    CHILD_SPECS,
    "|>",
    "<<",
    "late ",
    "uses:",
];

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct NewerSign {
    pub span: Span,
    /// As it is written.
    pub text: String,
    /// A selector that is sent is no sign if a package defines it.
    pub is_send: bool,
}

/// The first of each kind.
pub fn newer_signs(tree: &Tree) -> Vec<NewerSign> {
    let mut signs: Vec<NewerSign> = Vec::new();
    if FRAGMENTS.iter().any(|fragment| tree.text().contains(fragment)) {
        for sign in tree.nodes().filter_map(|node| sign_in(node, tree)) {
            if signs.iter().all(|earlier| earlier.text != sign.text) {
                signs.push(sign);
            }
        }
    }
    signs
}

fn sign_in(node: Node<'_>, tree: &Tree) -> Option<NewerSign> {
    let written =
        |token: Token| NewerSign { span: token.span(), text: token.text().into(), is_send: false };
    match node.kind() {
        NodeKind::Uses | NodeKind::Binary => node.first_token().map(written),
        NodeKind::Field => node.token(Word::Late).map(written),
        NodeKind::Send | NodeKind::Match => node.token(Mark::Pipe).map(written),
        NodeKind::Message => {
            let Message { selector, span, .. } = Message::cast(node)?;
            let sign = || NewerSign { span, text: selector.to_string(), is_send: true };
            SELECTORS.contains(&selector.as_str()).then(sign)
        }
        NodeKind::Signature => {
            let signature = Signature::cast(node).filter(|it| it.side() == Side::Instance)?;
            let mut parents = tree.classes().filter_map(|class| class.superclass());
            let is_sign = signature.selector().as_str() == CHILD_SPECS
                && parents.any(|it| it.name.name == "Supervisor");
            node.token(TokenKind::Name).filter(|_| is_sign).map(written)
        }
        _ => None,
    }
}
