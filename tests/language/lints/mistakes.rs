//! The rules about code that is probably not what was meant.

use insta::assert_snapshot;

use super::{assert_silent, method, methods, report};

#[test]
fn discarded_value() {
    let rule = "discarded-value";
    let useless =
        ["\"a note\"\na", "a == b\na", "[a foo]\nb", "a do: [:x | {x, -1}. x + b * 2. x]"];
    assert_snapshot!(report(rule, &methods(&useless)));
    let useful =
        ["a + b", "a foo + 1\nb", "a << b\nb", "\"{a}\"\nb", "[a / 0. b] on: Error do: [:e | e]"];
    assert_silent(rule, &methods(&useful));
    let tally =
        "//- app/b.bt\nActor subclass: Tally\n  state: n = 0\n  + x => self.n := self.n + x\n";
    assert_silent(rule, &[method("a + b\na") + tally]);
}

#[test]
fn shadowed_variable() {
    let rule = "shadowed-variable";
    assert_snapshot!(report(rule, &methods(&["a do: [:b | b]", "a do: [:x | x do: [:x | x]]"])));
    let distinct =
        ["a do: [:x | x]\nb do: [:x | x]", "x := a collect: [:x | x]\nx", "[:_x | [:_x | a]]"];
    assert_silent(rule, &methods(&distinct));
}

#[test]
fn lost_assignment() {
    let rule = "lost-assignment";
    let lost = ["Timer every: 9 do: [a := a + 1]", "Parallel any: #([b ifTrue: [{a, _} := b]])\na"];
    assert_snapshot!(report(rule, &methods(&lost)));
    let kept =
        ["b do: [:x | a := a + x]\na", "b after: 9 do: [a := 1]", "Timer after: 9 do: [c := a. c]"];
    assert_silent(rule, &methods(&kept));
}

#[test]
fn overwritten_value() {
    let rule = "overwritten-value";
    assert_snapshot!(report(rule, &methods(&["c := a size\nb foo\nc := b size\nc"])));
    let read_or_declared = [
        "c := a\nc := c + b\nc",
        "c := a\nb ifTrue: [c := 1]\nc",
        "b ifTrue: [a := 1] ifFalse: [a := 2]\na",
        "b match: [1 -> a := 1; _ -> a := 2]\na",
        "c := a\nd := [c]\nc := b\n{c, d}",
        "[a := 1. b risk. a := 2] on: Error do: [:e | e]\na",
        "c := 0\nnext := [c := c + 1]\nc := 1\nnext value\nc := 2\nc",
        "c :: Integer | Nil := nil\nc := a\nc",
        "a := b\na",
    ];
    assert_silent(rule, &methods(&read_or_declared));
}

#[test]
fn blocking_timer() {
    let rule = "blocking-timer";
    let of = |kind, start| format!("{kind} subclass: A\n  tick => 1\n  {start}\n");
    assert_snapshot!(report(rule, &[of("Actor", "go => Timer after: 9 do: [self tick]")]));
    assert_silent(
        rule,
        &[
            of("Actor", "go => Timer after: 9 do: [self tick!]"),
            of("Actor", "go => Timer after: 9 do: [Console print: self tick]"),
            of("Actor", "class go => Timer after: 9 do: [self tick]"),
            of("Value", "go => Timer after: 9 do: [self tick]"),
        ],
    );
}

#[test]
fn inspect_as_text() {
    let rule = "inspect-as-text";
    assert_snapshot!(report(rule, &methods(&["(a inspect) ++ b inspect"])));
    assert_silent(
        rule,
        &[
            method("a inspect"),
            method("\"is {a inspect}\""),
            method("b ++ a inspect") + "  inspect => \"an A\"\n",
        ],
    );
}
