//! Each rule of the language, broken once. `‸` marks where the caret must be.

use serde_json::Value;

use crate::support::Sandbox;

const NEIGHBOURS: &[(&str, &str)] = &[
    ("src/closed.bt", "sealed Value subclass: Closed\n"),
    ("src/shape.bt", "abstract Value subclass: Shape\n  sealed sides => 0\n"),
    ("src/worker.bt", "Actor subclass: Worker\n"),
    ("src/secret.bt", "internal Value subclass: Secret\n"),
];

#[track_caller]
fn reports(severity: &str, cases: &[(&str, &str)]) {
    let sandbox = Sandbox::package("shop");
    NEIGHBOURS.iter().for_each(|(path, text)| sandbox.write(path, text));
    for (marked, message) in cases {
        sandbox.write("src/a.bt", marked.replace('‸', "") + "\n");
        let outcome = sandbox.beamtalk(&["check", "--message-format", "json"]);
        let outcome = outcome.exits_with((severity == "error").into());
        let before = marked.split('‸').next().unwrap();
        let line = before.matches('\n').count() + 1;
        let column = before.rsplit('\n').next().unwrap().chars().count() + 1;
        let found = outcome.stdout.lines().map(|line| serde_json::from_str::<Value>(line).unwrap());
        let is_wanted = |found: &Value| {
            (found["severity"] == severity && found["line"] == line && found["column"] == column)
                && found["help"].is_string()
                && found["rendered"].as_str().unwrap().contains(message)
        };
        assert!(found.into_iter().any(|found| is_wanted(&found)), "{marked}\n{}", outcome.stdout);
    }
}

#[test]
fn each_kind_of_class_has_its_own_data() {
    reports(
        "error",
        &[
            ("Value subclass: A\n  ‸state: x = 0", "use `field:`"),
            ("Actor subclass: A\n  ‸field: x = 0", "use `state:`"),
            ("Object subclass: A\n  ‸field: x = 0", "cannot have instance data"),
            ("Actor subclass: A native: a\n  ‸state: x = 0", "native actor"),
            ("Value subclass: A\n  field: x = 0\n  field: ‸x = 1", "declared twice"),
            ("Value subclass: A\n  field: x = 0\n  field: ‸X = 1", "`withX:`"),
            ("Value subclass: A\n  field: x = 0\n  go => self.‸x := 1", "cannot assign"),
            ("Value subclass: A\n  field: x = 0\n  class go => self.‸x", "each instance"),
        ],
    );
}

#[test]
fn modifiers_are_enforced() {
    reports(
        "error",
        &[
            ("‸Closed subclass: A", "is sealed"),
            ("Shape subclass: A\n  ‸sides => 3", "cannot be overridden"),
            ("Object subclass: A\n  go => Shape ‸new", "is abstract"),
            ("Object subclass: A\n  go => Worker ‸new", "`Worker spawn`"),
            ("Object subclass: A\n  go -> ‸Secret => Secret new", "is internal"),
            ("Object subclass: A\n  go: other :: ‸Self => 1", "`Self`"),
        ],
    );
}

#[test]
fn names_are_defined_once() {
    reports(
        "error",
        &[
            ("Object subclass: ‸Worker", "src/worker.bt"),
            ("‸A subclass: A", "inherits from itself"),
            ("Object subclass: A\n  go => 1\n  ‸go => 2", "defined twice"),
            ("Object subclass: A\n  at: x put: ‸x => 1", "two parameters"),
            ("Object subclass: A\n  go: total => ‸totl", "did you mean `total`?"),
            ("type ‸Ab = Bc | Integer\ntype Bc = Ab", "cycle"),
            ("String >> shout => 1\nString >> ‸shout => 2", "also defined"),
            ("Object subclass: A\n  go => ‸json@Parser new", "unknown package"),
        ],
    );
}

#[test]
fn methods_and_matches_are_checked() {
    reports(
        "error",
        &[
            ("Value subclass: A\n  ‸=:= other => true", "`equals:`"),
            ("Object subclass: A\n  go => ‸@primitive", "standard library"),
            ("Object subclass: A\n  go => ‸super", "`super`"),
            ("Object subclass: A\n  go: r => r ‸match: [Result ok: v -> v]", "Result error:"),
            (
                "Object subclass: A\n  go: s :: #up | #down => s ‸matchExhaustive: [#up -> 1]",
                "`#down`",
            ),
            ("Object subclass: A\n  go: r => r match: [‸true -> 1; _ -> 2]", "true"),
        ],
    );
}

#[test]
fn a_file_holds_one_class_and_no_statements() {
    reports(
        "error",
        &[
            ("Object subclass: A\nObject subclass: ‸B", "file"),
            ("‸x := 3 + 4", "class"),
            ("Object subclass: A\n  ‸go =>\n  stop => 1", "body"),
            ("Object subclass: A\n  go => ‸\"open", "string"),
        ],
    );
}

#[test]
fn doubtful_code_builds_with_a_warning() {
    reports(
        "warning",
        &[
            ("Object subclass: A\n  go => ‸Workr spawn", "did you mean `Worker`?"),
            ("Object subclass: A\n  go => ‸Workspace actors", "not supported yet"),
            ("typed Object subclass: A\n  ‸go => 1", "missing type annotation"),
            ("Worker subclass: A\n  initialize => ‸super initialize", "second time"),
            ("Value subclass: A\n  field: size = 0\n  go => self.‸sise", "did you mean `size`?"),
            ("Object subclass: A\n  go: s :: #up | #down => s ‸match: [#up -> 1]", "`#down`"),
        ],
    );
}

#[test]
fn expect_silences_the_next_expression_alone() {
    let source = "Object subclass: A\n  go =>\n    @expect all\n    Gone new\n    Lost new\n";
    let outcome = Sandbox::package("shop").with("src/a.bt", source).beamtalk(&["check"]);
    outcome.succeeds().stderr_has("`Lost`").stderr_lacks("`Gone`");
}
