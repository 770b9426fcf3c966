//! The type checker in each command that runs it, and `type-coverage`.

use serde_json::{Value, json};

use crate::support::Sandbox;

const KETTLE: &str = "src/kettle.bt";

fn kettle(members: &str, settings: &str) -> Sandbox {
    let sandbox =
        Sandbox::package("app").with(KETTLE, format!("Object subclass: Kettle\n{members}\n"));
    sandbox.append("beamtalk.toml", settings);
    sandbox
}

#[test]
fn a_mismatch_is_a_warning_with_both_places_until_the_manifest_makes_it_an_error() {
    let sandbox = kettle("  class litres -> Integer => \"two\"", "")
        .with("src/cook.bt", "Object subclass: Cook\n  class pour: cups :: Integer => cups\n")
        .with("test/cook_test.bt", "TestCase subclass: CookTest\n  testIt => Cook pour: \"1\"\n");
    for command in ["check", "build", "test"] {
        sandbox
            .beamtalk(&[command])
            .succeeds()
            .stderr_has("the result of `litres` must be `Integer`");
    }
    let outcome = sandbox.beamtalk(&["check"]);
    outcome.stderr_has("test/cook_test.bt:2:24").stderr_has("src/cook.bt:2:15");
    sandbox.beamtalk(&["check", "--warnings-as-errors"]).fails();
    sandbox.append("beamtalk.toml", "[diagnostics]\ntype = \"error\"\n");
    sandbox.beamtalk(&["build"]).fails().stderr_has("`Integer`");
}

#[test]
fn a_misspelt_send_to_self_is_a_hint_until_the_manifest_makes_it_an_error() {
    let members = "  pour => 2\n  serve => self poor";
    let hinted = kettle(members, "").beamtalk(&["check", "--warnings-as-errors"]);
    hinted.succeeds().stderr_has("did you mean `pour`?");
    kettle(members, "[diagnostics]\ndnu = \"error\"\n")
        .beamtalk(&["check"])
        .fails()
        .stderr_has("`poor`");
}

#[test]
fn a_misspelt_send_to_an_unknown_receiver_fails_only_lint_however_strict_the_manifest() {
    let sandbox = kettle("  class count: cups => cups sise", "[diagnostics]\ndnu = \"error\"\n");
    sandbox.beamtalk(&["check"]).succeeds().stderr_lacks("sise");
    sandbox.beamtalk(&["lint"]).fails().stderr_has("did you mean `size`?");
}

#[test]
fn match_exhaustive_fails_if_it_is_not_and_warns_if_that_cannot_be_told() {
    let missing = "  class weigh: n :: Integer | Nil => n matchExhaustive: [i :: Integer -> i + 1]";
    kettle(missing, "").beamtalk(&["check"]).fails().stderr_has("`Nil` is not handled");
    let unknown = "  class pick: mode => mode matchExhaustive: [#low -> 1; #high -> 2]";
    kettle(unknown, "").beamtalk(&["check"]).succeeds().stderr_has("cannot verify");
}

#[test]
fn a_dependency_is_known_and_followed_but_its_own_findings_are_not_shown() {
    let tap = |result: &str| format!("Object subclass: Tap\n  class water -> {result} => 1 frob\n");
    let sandbox =
        kettle("  class fill => Tap water + 1", "[dependencies]\ntap = { path = \"tap\" }\n")
            .with(
                "tap/beamtalk.toml",
                "[package]\nname = \"tap\"\nversion = \"1.0.0\"\n[diagnostics]\ndnu = \"error\"\n",
            )
            .with("tap/src/tap.bt", tap("Integer"));
    for command in ["check", "build"] {
        sandbox.write("tap/src/tap.bt", tap("Integer"));
        sandbox.beamtalk(&[command, "--warnings-as-errors"]).succeeds().stderr_lacks("understand");
        sandbox.write("tap/src/tap.bt", tap("Symbol"));
        let outcome = sandbox.beamtalk(&[command]).succeeds();
        outcome.stderr_has("`Symbol` does not understand `+`").stderr_lacks("frob");
    }
}

#[test]
fn an_erlang_call_is_typed_by_its_spec() {
    let calls = "  class one => Erlang scales weigh: #heavy\n  class two => (Erlang scales weigh: 1) uppercase\n  \
                 class three => (Erlang lists seq: 1 to: 3) do: [:n | n isEmpty]\n  \
                 class four => (Erlang lists reverse: #(#a)) first abs";
    let module = "-module(scales).\n-export([weigh/1]).\n-spec weigh(integer()) -> float().\nweigh(N) -> N / 2.\n";
    (kettle(calls, "").with("native/scales.erl", module).beamtalk(&["check"]).succeeds())
        .stderr_has("argument 1 of `scales:weigh/1` must be `Integer`")
        .stderr_has("`Float` does not understand `uppercase`")
        .stderr_has("`#a` does not understand `abs`")
        .stderr_has("`Integer` does not understand `isEmpty`");
}

fn half_typed() -> Sandbox {
    // Kettle has three expressions, and Cook has `x`, `x size`, `1` and their sum.
    kettle("  class litres => 1 + 2", "")
        .with("src/cook.bt", "Object subclass: Cook\n  class count: x => x size + 1\n")
        .with("test/cook_test.bt", "TestCase subclass: CookTest\n  testIt => 1\n")
}

#[test]
fn coverage_is_a_table_of_the_packages_own_classes() {
    half_typed().beamtalk(&["type-coverage", "--detail"]).succeeds().stdout_is(
        "Type Coverage Report
====================

File                          Class              Coverage
src/kettle.bt                 Kettle             100.0%  (3/3 expressions)
src/cook.bt                   Cook               25.0%  (1/4 expressions)
──────────────────────────────────────────────────────────────────────
Total                                            57.1%  (4/7 expressions)

Dynamic expressions:
  src/cook.bt:2:21                               (dynamic receiver)
  src/cook.bt:2:21                               (dynamic receiver)
  src/cook.bt:2:21                               (unannotated parameter)
",
    );
}

#[test]
fn coverage_speaks_json_and_fails_below_a_threshold() {
    let sandbox = half_typed();
    let report = |arguments: &[&str], code| {
        let outcome =
            sandbox.beamtalk(&[&["type-coverage", "--format", "json"], arguments].concat());
        serde_json::from_str::<Value>(&outcome.exits_with(code).stdout).unwrap()
    };
    let cook = json!({ "name": "Cook", "file": "src/cook.bt", "total": 4, "typed": 1, "coverage_percent": 25.0 });
    assert_eq!(
        report(&["--class", "Cook", "--at-least", "26"], 1),
        json!({
            "total_expressions": 4, "typed_expressions": 1, "coverage_percent": 25.0,
            "threshold": 26, "passed": false, "classes": [cook],
        })
    );
    assert_eq!(report(&["--at-least", "57"], 0)["passed"], true);
    assert_eq!(report(&["src/cook.bt"], 0)["classes"], json!([cook]));
    assert_eq!(report(&["test"], 0)["classes"][0]["name"], "CookTest");
}

#[test]
fn coverage_refuses_what_it_cannot_count() {
    let sandbox = half_typed();
    sandbox
        .beamtalk(&["type-coverage", "--class", "Cok"])
        .fails()
        .stderr_has("did you mean `Cook`?");
    sandbox.beamtalk(&["type-coverage", "--at-least", "101"]).exits_with(2);
    sandbox.append(KETTLE, "  broken => (\n");
    sandbox.beamtalk(&["type-coverage"]).fails().stdout_is("").stderr_has("src/kettle.bt");
}
