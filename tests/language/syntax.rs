//! The shape of the tree, and that it loses nothing.

use beamtalk::language::syntax::{NodeKind, Tree, is_unfinished};
use insta::assert_debug_snapshot;

use crate::support::sources_in;

#[test]
fn every_source_of_the_repository_parses_and_prints_back() {
    let sources = ["runtime", "tests/suite", "fixtures"].map(sources_in).concat();
    assert!(sources.len() > 200);
    for text in sources.iter().flat_map(|text| [text.clone(), text.replace('\n', "\r\n")]) {
        let tree = Tree::parse(&text);
        assert_eq!(tree.errors(), []);
        assert_eq!(tree.to_string(), text);
        assert!(tree.nodes().all(|it| !matches!(it.kind(), NodeKind::Error | NodeKind::Missing)));
    }
}

#[test]
fn comments_parentheses_and_the_order_of_members_are_kept() {
    assert_debug_snapshot!(Tree::parse(
        "// A shape.
Value subclass: Box(T)
  /// Twice the size.
  double -> Integer => (self.size /* px */ + 1) * 2 // rounded
  field: size :: Integer | nil = 0
"
    ));
}

#[test]
fn what_does_not_parse_is_kept_in_error_nodes() {
    assert_debug_snapshot!(Tree::parse(
        "Object subclass: A
  one => #(1, , 3) size 4 5
  two: => 2
"
    ));
}

#[test]
fn a_variable_named_like_a_modifier_may_end_a_body() {
    let tree = Tree::parse("Object subclass: A\n  go: typed =>\n    typed\nA >> more => 1\n");
    assert_eq!(tree.errors(), []);
    assert_eq!(
        tree.classes().flat_map(|it| it.methods()).flat_map(|it| it.statements()).count(),
        1
    );
}

#[test]
fn the_repl_waits_only_for_text_that_can_go_on() {
    for text in ["x := ", "a at:", "[:x |", "\"one", "1 +", "/* note", "\"a {1"] {
        assert!(is_unfinished(text), "{text}");
    }
    for text in ["x := 1", "[:x | x]", "\"one\ntwo\"", "1)", "#'open", "// [note"] {
        assert!(!is_unfinished(text), "{text}");
    }
}
