//! What a user is told about each kind of mistake.

use insta::assert_snapshot;

use crate::support::World;

/// What is said about each fixture. Something must be.
fn reports(fixtures: &[&str]) -> String {
    let report = |fixture: &&str| {
        let report = World::new(fixture).report();
        assert!(!report.is_empty(), "{fixture}");
        report
    };
    fixtures.iter().map(report).collect()
}

/// What is said about each body. It must be one thing, whatever follows from the mistake.
fn one_for_each_body(bodies: &[&str]) -> String {
    let report = |body: &&str| {
        let world =
            World::new(&format!("Object subclass: A\n  go: list =>\n    {body}\n  size => 0\n"));
        assert_eq!(world.findings().len(), 1, "{}", world.report());
        world.report()
    };
    bodies.iter().map(report).collect()
}

fn messages(fixture: &str) -> Vec<String> {
    World::new(fixture).findings().into_iter().map(|finding| finding.message).collect()
}

#[test]
fn statements_of_other_languages() {
    assert_snapshot!(one_for_each_body(&[
        "return 1",
        "return list",
        "let x = 1\n    x",
        "var x := 1\n    x",
        "x = 1\n    x + 1",
        "list += 1",
        "if (list > 1) {\n      1\n    }",
        "for x in list {\n    }",
        "this.size",
        "null",
        "| a b |\n    a := 1",
    ]));
}

#[test]
fn calls_of_other_languages() {
    assert_snapshot!(one_for_each_body(&[
        "Console.printLine(\"a\")",
        "Console printLine(\"a\")",
        "Console printLine \"a\"",
        "Console printLine: list at: 1",
        "print(\"a\")",
        "list.size()",
        "go(1)",
        "size",
        "console.log(\"a\")",
        "Console println: list",
        "List isEmpty and: [list]",
        "list === 1",
        "list ~= 1",
        "list collect: { |a| a }",
        "{\"a\": 1}",
        "list[0]",
        "list && true",
        "list do: [each | each]",
        "#{size: 1}",
    ]));
}

#[test]
fn brackets_and_quotes() {
    assert_snapshot!(one_for_each_body(&[
        "x := (1 + 2\n    x",
        "x := 1 + 2)\n    x",
        "list do: [:each | each size",
        "x := \"one\n    y := \"two\"\n    x ++ y",
        "\"a {b\"",
        "f := [:x | x * 2\n    f value: 21",
        "list match [v -> v]",
        "#(1 2)",
        "list match: [#a -> 1 #b -> 2]",
    ]));
}

#[test]
fn broken_declarations() {
    assert_snapshot!(reports(&[
        "Object subclass: A\n  class run => self wave\n  class wave\n    Console printLine: \"hi\"\n",
        "Object subclass: A\n  go => self hash\n  greet: name\n    Console printLine: name\n",
        "Object subclass: A\n  go => 1\n  size = 2\n",
        "Object subclass: A\n  go => 1\n  add(a, b) => a + b\n",
        "Actor subclass: A\n  state: n = 0\n  go => 1\n  get self.n\n  double: x x * 2\n",
        "Actor subclass: A\n  state n = 0\n  get => self.n\n",
        "Object subclass A\n",
        "Object subclass: #A\n",
        "Object subclas: A\n  go => 1\n",
        "Value subclass: A\n  field: x := 1\n",
        "Object subclass: A\n  @expect unresolved_clas\n  go => 1\n",
    ]));
}

#[test]
fn two_places_in_one_file() {
    assert_snapshot!(reports(&[
        "Object subclass: A\n  go => 1\n  go => 2\n",
        "Value subclass: A\n  field: x = 0\n  field: x = 1\n",
        "Object subclass: A\n  at: x put: x => 1\n",
        "Object subclass: A\nObject subclass: B\n",
        "String >> shout => 1\nString >> shout => 2\n",
    ]));
}

#[test]
fn two_places_in_two_files() {
    assert_snapshot!(reports(&[
        "Object subclass: A\n//- app/b.bt\nValue subclass: A\n",
        "B subclass: A\n//- app/b.bt\nsealed Value subclass: B\n",
        "B subclass: A\n  go => 2\n//- app/b.bt\nValue subclass: B\n  sealed go => 1\n",
        "Object subclass: A\n  go -> List(B) => #()\n//- app/b.bt\ninternal Value subclass: B\n",
        "Object subclass: A\n  go => B new\n//- lib/b.bt\ninternal Value subclass: B\n",
        "B subclass: A\n//- one/b.bt\nValue subclass: B\n//- two/b.bt\nValue subclass: B\n",
    ]));
}

#[test]
fn a_syntax_error_hides_no_other_problem_and_causes_none() {
    let fixture = "Value subclass: A
  state: count = 0
  one: list =>
    total := (1 + * 2
    Nowhere new
    list do: [:each | each + ]; do: [:each | total + eech]
  two: a b => a + b + third
  three => self.count := \"open
  one: again => \"text\"
";
    assert_eq!(
        messages(fixture),
        [
            "use `field:` for a Value's data, not `state:`",
            "expected an expression, found `*`",
            "unknown class `Nowhere`",
            "expected an expression, found `]`",
            "undefined variable `eech`",
            "expected `=>`, found `b`",
            "undefined variable `third`",
            "cannot assign to slot `count`",
            "this string never ends",
            "`one:` is defined twice in `A`",
        ]
    );
}

#[test]
fn no_kind_of_send_reaches_an_internal_method_of_another_package() {
    let library = "//- lib/safe.bt\nActor subclass: Safe\n  internal empty => 0\n  \
        internal + other => 0\n  internal do: block => 0\n  class internal reset => 0\n  open => 0\n";
    for send in [
        "safe empty",
        "safe empty!",
        "(safe) empty",
        "safe open; empty",
        "safe open; empty!",
        "safe + 1",
        "safe do: [:each | ^each]",
        "Safe spawn empty!",
        "Safe reset",
        "Safe reset!",
        "self empty",
        "self empty!",
        "self class reset",
        "self.spare empty",
        "super empty",
        "\"{safe empty}\"",
        "1 match: [n when: [safe empty] -> n; _ -> 0]",
        "1 match: [_ -> safe empty!]",
        "^1. safe empty",
    ] {
        let mut found = messages(&format!(
            "Safe subclass: A\n  state: spare :: Safe\n  go: safe :: Safe => {send}\n{library}"
        ));
        found.retain(|it| it != "unused parameter `safe`" && it != "unreachable code");
        assert!(
            matches!(&found[..], [only] if only.contains("is internal to package `lib`")),
            "{send}: {found:?}"
        );
    }
}

#[test]
fn a_cast_to_a_class_is_checked_as_any_send_is() {
    let found = messages("Actor subclass: A\n  go =>\n    A nothing!\n    A new!\n");
    assert!(found[0].contains("does not understand `nothing`") && found[1].contains("`spawn`"));
}

#[test]
fn expect_takes_a_category_in_either_spelling() {
    for category in
        ["unresolved-class", "unresolved_class", "unresolved-class \"loaded later\"", "all"]
    {
        let fixture = format!(
            "Object subclass: A\n  @expect {category}\n  go => Gone new\n  b => Lost new\n"
        );
        assert_eq!(messages(&fixture), ["unknown class `Lost`"]);
    }
}
