//! Checks that formatting has changed nothing but the layout.

use super::{order, spelling};
use crate::language::syntax::{
    Alias, Class, Element, Field, Literal, Mark, Node, NodeKind, Protocol, Signature, Token,
    TokenKind, Tree, Word,
};

/// What a tree means, part by part.
#[derive(PartialEq)]
enum Part<'t> {
    Start(NodeKind),
    End,
    Doc(String),
    Modifier(Word),
    Literal(Literal),
    Token(&'t str),
}

/// Whether `after` parses, and has the meaning and the comments of `before`.
pub fn holds(before: &Tree, after: &Tree) -> bool {
    after.errors().is_empty()
        && parts(before) == parts(after)
        && comments(before) == comments(after)
}

fn comments(tree: &Tree) -> Vec<String> {
    let mut all: Vec<_> = tree.comments().map(|it| spelling::comment(it.text()).into()).collect();
    all.sort();
    all
}

fn parts(tree: &Tree) -> Vec<Part<'_>> {
    let mut declarations: Vec<_> = tree.top_level().collect();
    declarations.sort_by_key(|node| order::section(*node));
    let mut parts = Vec::new();
    declarations.into_iter().for_each(|node| add_parts(node, &mut parts));
    parts
}

fn add_parts<'t>(node: Node<'t>, parts: &mut Vec<Part<'t>>) {
    parts.push(Part::Start(node.kind()));
    parts.extend(doc_comment(node).map(Part::Doc));
    let is_declaration =
        matches!(node.kind(), NodeKind::Class | NodeKind::Protocol | NodeKind::Alias);
    let modifiers = if is_declaration { order::modifiers(node) } else { Vec::new() };
    parts.extend(modifiers.iter().copied().map(Part::Modifier));
    let mut members = Vec::new();
    for element in node.elements() {
        match element {
            Element::Node(child) if order::section(child) != order::Section::Fixed => {
                members.push(child);
            }
            Element::Node(child) => add_parts(child, parts),
            Element::Token(token) if modifiers.iter().any(|it| token.kind() == (*it).into()) => {}
            Element::Token(token) => parts.extend(part(node.kind(), token)),
        }
    }
    members.sort_by_key(|member| order::section(*member));
    members.into_iter().for_each(|member| add_parts(member, parts));
    parts.push(Part::End);
}

/// `None` for a separator, which says nothing that the tree's shape does not.
fn part(parent: NodeKind, token: Token<'_>) -> Option<Part<'_>> {
    match (parent, token.kind()) {
        // An operator, even if it is a comma.
        (NodeKind::Message | NodeKind::Signature, _) => Some(Part::Token(token.text())),
        (_, TokenKind::Mark(Mark::Dot | Mark::Comma | Mark::Semicolon))
        | (NodeKind::Block, TokenKind::Mark(Mark::Bar))
        | (NodeKind::Segment, TokenKind::Mark(Mark::Colon)) => None,
        // `size:8` and `size :8` are the same segment.
        (NodeKind::Binding | NodeKind::Variable, _) => {
            Some(Part::Token(token.text().trim_end_matches(':')))
        }
        (_, TokenKind::Integer | TokenKind::Symbol) => token.literal().map(Part::Literal),
        _ => Some(Part::Token(token.text())),
    }
}

fn doc_comment(node: Node<'_>) -> Option<String> {
    match node.kind() {
        NodeKind::Class => Class::cast(node)?.doc(),
        NodeKind::Protocol => Protocol::cast(node)?.doc(),
        NodeKind::Alias => Alias::cast(node)?.doc(),
        NodeKind::Field => Field::cast(node)?.doc(),
        NodeKind::Signature => Signature::cast(node)?.doc(),
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn holds_for(before: &str, after: &str) -> bool {
        let class = |members| Tree::parse(&format!("Object subclass: A\n  {members}\n"));
        assert_eq!(class(before).errors(), []);
        holds(&class(before), &class(after))
    }

    #[test]
    fn a_change_of_meaning_or_a_lost_comment_is_caught() {
        for (before, after) in [
            ("go => a. b", "go => a b"),
            ("go => a. b", "go => b. a"),
            ("go => (a + b) * c", "go => a + b * c"),
            ("go => #(a, b)", "go => #((a, b))"),
            ("go => a , b", "go => a + b"),
            ("go => 16r10", "go => 10"),
            ("go => #a", "go => \"a\""),
            ("go => #nil", "go => nil"),
            ("go => \"a {b}\"", "go => \"a{b}\""),
            ("go => [1]", "go => [1"),
            ("go => 1", "class go => 1"),
            ("go => 1 // one", "go => 1"),
            ("go => 1 // one", "go => 1 // one\n  // one"),
            ("state: a\n  state: b", "state: b\n  state: a"),
            ("/// Doc\n  a => 1\n  b => 2", "a => 1\n  /// Doc\n  b => 2"),
        ] {
            assert!(!holds_for(before, after), "{before} became {after}");
        }
    }

    #[test]
    fn a_change_of_layout_is_not() {
        for (before, after) in [
            ("go => a. b.", "go =>\n    a\n    b"),
            ("go => #(0x10, #'a',) //x", "go => #(16, #a)  // x"),
            ("/// A\n  a => 1\n  class b => 2", "class b => 2\n  /// A\n  a => 1"),
        ] {
            assert!(holds_for(before, after), "{before} became {after}");
        }
    }
}
