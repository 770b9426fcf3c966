//! Unused variables, unreachable code, and names that clash with another's.

use insta::assert_snapshot;

use crate::support::World;

/// The messages of one category.
fn messages(category: &str, fixture: &str) -> Vec<String> {
    let findings = World::new(fixture).findings().into_iter();
    let findings = findings.filter(|it| it.category.is_some_and(|own| own.name() == category));
    findings.map(|finding| finding.message).collect()
}

#[test]
fn what_nothing_reads_or_reaches() {
    let fixture = "\
Actor subclass: Till
  state: total = 0
  add: price tax: rate => price
  clear => total := 0
  split: pair =>
    {first, second} := pair
    pair do: [:each | copy := each]
    first
  close =>
    ^1
    self clear
    2
";
    assert_snapshot!(World::new(fixture).report());
}

#[test]
fn names_that_need_not_be_read() {
    for member in [
        "go: _a => _b := 1",
        "go: a => a do: [:each | 1]",
        "go: a => a match: [{x, y} -> 1; n :: Integer -> 2]",
        "go: a => [\"{a}\"]",
        "go: a => #{a => 1}",
        "go: a with: n => a match: [<<x:n>> -> x]",
        "go: a => self subclassResponsibility",
        "go: a => self notImplemented",
        "go: a -> Integer => self delegate",
        "equals: other => false",
        "doesNotUnderstand: selector args: arguments => nil",
        "go =>\n    @expect unused\n    spare := 1\n    2",
        "go: a =>\n    a ifTrue: [^1]\n    2",
        // The error says all that there is to say.
        "go: price => prise",
        "go: price => 1 +* price",
    ] {
        let fixture = format!("Object subclass: A native: a\n  {member}\n");
        assert_eq!(messages("unused", &fixture), [""; 0], "{member}");
    }
}

#[test]
fn a_class_or_an_extension_that_hides_another_gets_a_hint() {
    let fixture =
        "Value subclass: Coin\nString >> size => 0\n//- money/coin.bt\nValue subclass: Coin\n";
    assert_snapshot!(World::new(fixture).report());
    let internal = fixture.replace("bt\nValue", "bt\ninternal Value");
    assert_eq!(messages("shadowed-class", &internal), [""; 0]);
    assert_eq!(messages("extension-conflict", "String >> yourself => 0\n"), [""; 0]);
}

#[test]
fn expect_cannot_silence_an_error_that_leaves_no_right_code() {
    for (category, fixture) in [
        ("empty-body", "Object subclass: A\n  @expect NAME\n  go =>\n"),
        ("extension-conflict", "String >> go => 1\n@expect NAME\nString >> go => 2\n"),
    ] {
        for name in ["all", category] {
            assert_eq!(messages(category, &fixture.replace("NAME", name)).len(), 1, "{fixture}");
        }
    }
}
