//! The rules about code that is needless.

use insta::assert_snapshot;

use super::{assert_fixes, assert_silent, method, report};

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
