//! The order of a file's declarations, and of a class's modifiers and members.

use crate::language::syntax::{Node, NodeKind, TokenKind, Tree, Word};

const CLASS_MODIFIERS: [Word; 4] = [Word::Internal, Word::Abstract, Word::Sealed, Word::Typed];

/// Siblings are sorted by this, and those of one section keep their order.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Section {
    /// A class's first line, and whatever else never moves.
    Fixed,
    Fields,
    ClassState,
    ClassMethods,
    InstanceMethods,
    Extensions,
}

pub fn section(node: Node<'_>) -> Section {
    let is_class_side = || node.child(NodeKind::Signature).is_some_and(|it| it.has(Word::Class));
    match node.kind() {
        NodeKind::Field if node.has(Word::ClassState) => Section::ClassState,
        NodeKind::Field => Section::Fields,
        NodeKind::Method if node.parent().is_some_and(|it| it.kind() == NodeKind::Protocol) => {
            Section::Fixed
        }
        NodeKind::Method if is_class_side() => Section::ClassMethods,
        NodeKind::Method => Section::InstanceMethods,
        NodeKind::Extension => Section::Extensions,
        _ => Section::Fixed,
    }
}

/// Whether no declaration or member has to move.
pub fn is_kept(tree: &Tree) -> bool {
    tree.top_level().map(section).is_sorted()
        && tree.classes().all(|class| class.node().children().map(section).is_sorted())
}

/// The modifiers of a class, a protocol or an alias, sorted.
pub fn modifiers(declaration: Node<'_>) -> Vec<Word> {
    let written = |word: &Word| {
        let kind = TokenKind::Word(*word);
        declaration.tokens().filter(|token| token.kind() == kind).count()
    };
    CLASS_MODIFIERS.into_iter().flat_map(|word| vec![word; written(&word)]).collect()
}
