//! The rules about code that is needless.

use insta::assert_snapshot;

use super::{assert_fixes, assert_silent, method, methods, report};

#[test]
fn needless_return() {
    let rule = "needless-return";
    assert_snapshot!(report(rule, &[method("^a + b"), "String >> shout => ^self\n".into()]));
    assert_fixes(rule, &[("^a", "a"), ("a foo\n^ -1", "a foo\n-1"), ("^ /* c */ a", "/* c */ a")]);
    assert_silent(
        rule,
        &[
            method("a ifTrue: [^1] ifFalse: [^2]"),
            method("a do: [:x | ^x]"),
            "TestCase subclass: T\n  setUp => ^3\n".into(),
            "Object subclass: A native: a\n  size -> Integer => ^self delegate\n".into(),
        ],
    );
}

#[test]
fn needless_parentheses() {
    let rule = "needless-parentheses";
    assert_snapshot!(report(rule, &methods(&["a at: (b size)", "((a + b)) * 2"])));
    assert_fixes(
        rule,
        &[
            ("(a) + ( 1 )", "a + 1"),
            ("((a first) size) + (A)", "a first size + A"),
            ("(((a + b))) * 2", "(a + b) * 2"),
            ("a at:(b)put:(#c)", "a at: b put: #c"),
            ("a -(1)", "a - 1"),
            ("(a).b", "a .b"),
            ("(1).2", "1 .2"),
            ("#{#k => (a)}", "#{#k => a}"),
        ],
    );
    let needed_or_usual = [
        "(a + b) * 2",
        "(a at: 1) size",
        "(a foo; bar) size",
        "(c := a) + c",
        "(Erlang lists) reverse: a",
        "(-1) abs",
        "#((#+), (a Size))",
        "#{(a) => b}",
        "a match: [_ -> ([b])]",
        "a at: ( // the first\n  b)",
    ];
    assert_silent(rule, &methods(&needed_or_usual));
}

#[test]
fn needless_period() {
    let rule = "needless-period";
    assert_snapshot!(report(rule, &methods(&["a foo.\nb"])));
    assert_fixes(
        rule,
        &[
            ("a foo .\nb bar. b baz..", "a foo\nb bar. b baz"),
            ("a do: [:x | x foo.]", "a do: [:x | x foo]"),
            ("a foo!.  // later\n(b + 1) bar", "a foo!  // later\n(b + 1) bar"),
            ("a foo.// now", "a foo // now"),
        ],
    );
    let needed = ["a foo. b", "a foo.\n-1", "a foo.\n<<c:8>> := b\nc", "a foo. /* c */ b"];
    assert_silent(rule, &methods(&needed));
}

#[test]
fn repeated_receiver() {
    let rule = "repeated-receiver";
    assert_snapshot!(report(rule, &methods(&["a open\na add: b\na close"])));
    assert_fixes(
        rule,
        &[
            ("b foo\na open\na add: b\na close\nb", "b foo\na open;\n  add: b;\n  close\nb"),
            ("a do: [:x | x one. x two: 2. x three]", "a do: [:x | x one; two: 2; three]"),
        ],
    );
    let apart_or_unlike = [
        "a one\na two",
        "a one\na two\nb one\na three",
        "a one\na two\nc := 1\na three: c",
        "a one\na two\n\na three",
        "a one\na two // why\na three",
        "a one\na two\n@expect dnu\na three",
        "a one\na two\na three!",
        "a one\na two\na three size",
        "self one\nself two\nself three",
        "a one\na two: (a := b)\na three",
        "c := [a := b]\na one\na run: c\na three",
        "a one\na two\na ifTrue: [b := 1]",
        "a withX: 1\na withY: 2\na withZ: 3",
        "a value\na value\na value",
        "A one\nA two\nA loop",
    ];
    assert_silent(rule, &methods(&apart_or_unlike));
}

#[test]
fn a_pipeline_or_a_segment_keeps_its_parentheses_and_is_no_cascade() {
    let world = crate::support::World::new(
        "Object subclass: A
  go: log =>
    log |> open
    log flush
    log close
    log add: (log at: 1 |> size)
    ^<<(log size):(log size), (log |> size abs)>> size + (log at: 2 |> size abs)
  ",
    );
    let (id, source) = &world.sources[0];
    let lints = world.program.check(*id, &source.text).lints;
    let starts = lints.iter().map(|lint| &source.text[lint.span().range().start..][..9]);
    // Only the three plain sends, and the `^`.
    assert_eq!(Vec::from_iter(starts), ["log flush", "^<<(log s"]);
}
