//! Signs that a file was written for the newer edition.

use serde::{Deserialize, Serialize};

use crate::language::Span;
use crate::language::syntax::{Message, NodeKind, Side, Signature, Tree};

/// Sent, they are a sign, unless the package defines them itself.
const SELECTORS: [&str; 5] =
    ["stopWith:", "continueWith:", "continueWith:withArguments:", "deferReply", "signal:reason:"];

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct NewerSign {
    pub span: Span,
    /// As it is written.
    pub text: String,
    /// Whether it is a selector that is sent.
    pub is_send: bool,
}

/// The first of each kind.
pub fn newer_signs(tree: &Tree) -> Vec<NewerSign> {
    let mut signs: Vec<NewerSign> = Vec::new();
    let text = tree.text();
    let may_send =
        ["stopWith:", "continueWith:", "deferReply", "reason:"].iter().any(|it| text.contains(it));
    for node in tree.nodes() {
        let found = match node.kind() {
            NodeKind::Message if may_send => Message::cast(node)
                .filter(|it| SELECTORS.contains(&it.selector.as_str()))
                .map(|it| (it.span, it.selector.to_string(), true)),
            NodeKind::Signature if node.text().starts_with("childSpecs") => Signature::cast(node)
                .filter(|it| it.selector().as_str() == "childSpecs" && it.side() == Side::Instance)
                .filter(|_| is_supervisor(tree))
                .map(|it| (it.selector_span(), it.selector().to_string(), false)),
            _ => None,
        };
        if let Some((span, text, is_send)) =
            found.filter(|(_, text, _)| signs.iter().all(|it| it.text != *text))
        {
            signs.push(NewerSign { span, text, is_send });
        }
    }
    signs
}

fn is_supervisor(tree: &Tree) -> bool {
    tree.classes().filter_map(|class| class.superclass()).any(|it| it.name.name == "Supervisor")
}
