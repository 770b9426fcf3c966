//! The rules that need inferred types.

use insta::assert_snapshot;

use super::{assert_fixes, assert_silent, methods, report};

#[test]
fn a_selector_that_nobody_defines_and_that_is_like_one_that_exists() {
    let bodies = ["a colect: b", "a isEmtpy", "a go: 1 wiht: 2", "a size; sizze", "a class nmae"];
    assert_snapshot!(report("misspelt-selector", &methods(&bodies)));
}

#[test]
fn a_selector_that_may_be_meant_is_left_alone() {
    let bodies = [
        "a collect: b",
        "a quiteUnlikeAnything",
        "a size: 1",
        "(a respondsTo: #sizes) ifTrue: [a sizes]",
        "Erlang lists revers: a",
        "lists := Erlang lists\nlists sorts: a",
        // The checker reports this one.
        "#(1) colect: b",
    ];
    assert_silent("misspelt-selector", &methods(&bodies));
    let elsewhere = "//- app/a.bt\nObject subclass: A\n  go: a => a sizes. a lasts\n\
                     //- lib/b.bt\nValue subclass: B\n  class sizes => 1\nProtocol define: P\n  lasts\n";
    assert_silent("misspelt-selector", &[elsewhere.into()]);
}

#[test]
fn an_annotation_that_repeats_the_type_of_its_value() {
    assert_fixes("needless-annotation", &[("n :: Integer := 1 + 2\nn", "n := 1 + 2\nn")]);
    let needed = [
        "n :: Integer := a\nn",
        "s :: String := \"é\"\n(s concat: s) size",
        "n :: Number := 1\nn",
        "n :: Integer | Nil := 1\nn",
        "n :: List(Integer) := #(1)\nn",
        "n :: Integer := 1\nn := n + a\nn",
    ];
    assert_silent("needless-annotation", &methods(&needed));
}
