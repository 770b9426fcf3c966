//! `edition`, in a package's own manifest and in a dependency entry.

use crate::support::Sandbox;

const SIZES: &str = r#"Object subclass: Sizes
  class all => #("a\nb" size, "\\" size, "\"" size, "\{\t{1}\0" size, "say ""hi""" size)
"#;

fn manifest(name: &str, rest: &str) -> String {
    format!("[package]\nname = \"{name}\"\nversion = \"1.0.0\"\n{rest}\n")
}

fn app(rest: &str, expression: &str) -> Sandbox {
    let main = format!("Object subclass: Main\n  class run => Console printLine: ({expression})\n");
    Sandbox::new().with("beamtalk.toml", manifest("app", rest)).with("src/main.bt", main)
}

fn with_library(entry: &str, own: &str, text: &str) -> Sandbox {
    app(
        &format!("[dependencies]\nlib = {{ path = \"lib\"{entry} }}"),
        r#""{Sizes all} {"\n" size}""#,
    )
    .with("lib/beamtalk.toml", manifest("lib", own))
    .with("lib/src/sizes.bt", text)
}

#[test]
fn an_escape_is_one_character_in_the_newer_edition_only() {
    let sandbox = app("", "Sizes all").with("src/sizes.bt", SIZES);
    sandbox.beamtalk(&["run", "Main", "run"]).stdout_is("#(4, 2, 2, 6, 8)\n");
    sandbox.write("beamtalk.toml", manifest("app", "edition = \"0.5\""));
    sandbox.beamtalk(&["run", "Main", "run"]).stdout_is("#(3, 1, 1, 4, 8)\n");
}

#[test]
fn any_other_backslash_is_an_error_in_the_newer_edition() {
    let outcome = app("edition = \"0.5\"", r#""1" matchesRegex: "\d""#).beamtalk(&["check"]);
    outcome.fails().stderr_has("src/main.bt:2:55").stderr_has(r#""\\d""#);
    app("edition = \"0.5\"", r#""1" matchesRegex: "\\d""#)
        .beamtalk(&["run", "Main", "run"])
        .stdout_is("true\n");
}

#[test]
fn declared_bytes_that_are_text_answer_a_result_in_the_newer_edition_only() {
    for (edition, answer) in [("0.4", "String\n"), ("0.5", "Result\n")] {
        let sandbox =
            app(&format!("edition = \"{edition}\""), "(Binary fromBytes: #(104)) asString class");
        sandbox.beamtalk(&["run", "Main", "run"]).stdout_is(answer);
    }
}

#[test]
fn editions_mix_and_an_entry_speaks_for_a_package_that_names_none() {
    for (entry, own) in [(", edition = \"0.5\"", ""), ("", "edition = \"0.5\"")] {
        let outcome = with_library(entry, own, SIZES).beamtalk(&["run", "Main", "run"]);
        outcome.stdout_is("#(3, 1, 1, 4, 8) 2\n").stderr_lacks("warning");
    }
    let overruled = with_library(", edition = \"0.5\"", "edition = \"0.4\"", SIZES);
    let outcome = overruled.beamtalk(&["run", "Main", "run"]).stdout_is("#(4, 2, 2, 6, 8) 2\n");
    outcome.stderr_has("its own manifest says 0.4");
}

#[test]
fn a_package_that_looks_newer_and_names_no_edition_is_warned_of_once() {
    let newer = "Object subclass: Sizes\n  class all => 1\n  class one: a => a stopWith: 1\n  class two: a => a deferReply\n";
    let outcome = with_library("", "", newer).beamtalk(&["check"]).succeeds();
    assert_eq!(outcome.stderr.matches("names no edition").count(), 1, "{}", outcome.stderr);
    outcome.stderr_has("add `edition = \"0.5\"` to the entry for lib");
    with_library(", edition = \"0.4\"", "", newer).beamtalk(&["check"]).stderr_lacks("edition");
    let own = format!("{newer}  stopWith: why => why\n  deferReply => 1\n");
    with_library("", "", &own).beamtalk(&["check"]).stderr_lacks("edition");
}

#[test]
fn newer_syntax_is_such_a_sign() {
    for (text, sign) in [
        ("Object subclass: A\n  go => 1 |> abs\n", "|>"),
        ("Object subclass: A\n  go => <<1>>\n", "<<"),
        ("Actor subclass: A\n  late state: n :: Integer\n", "late"),
        ("Value subclass: A\n  uses: Comparable\n  < other => other isNil\n", "uses:"),
        ("Supervisor subclass: A\n  childSpecs => #()\n", "childSpecs"),
    ] {
        let outcome = app("", "1").with("src/a.bt", text).beamtalk(&["check"]).succeeds();
        outcome.stderr_has(&format!("app uses `{sign}`")).stderr_has("to [package]");
    }
}

#[test]
fn erlang_that_expects_tagged_strings_is_told_that_they_are_binaries() {
    let module = |body: &str| {
        format!(
            "-module(words).\n-export([one/0]).\n% no {{beamtalk_string, _}} here\none() -> {body}.\n"
        )
    };
    let sandbox =
        app("edition = \"0.5\"", "1").with("native/words.erl", module("{beamtalk_string, <<>>}"));
    sandbox
        .beamtalk(&["check"])
        .succeeds()
        .stderr_has("native/words.erl:4:11")
        .stderr_has("a plain binary");
    sandbox.write("native/words.erl", module("<<>>"));
    sandbox.beamtalk(&["check"]).stderr_lacks("warning");
}

#[test]
fn the_newer_references_keys_are_accepted() {
    let keys =
        "edition = \"0.5\"\nmin-beamtalk = \"0.5.0\"\n[diagnostics]\nmatch-arm-block = \"error\"";
    let sandbox = app(keys, "1");
    sandbox.append("src/main.bt", "  @expect class_state_abroad\n  class other => 2\n");
    sandbox.beamtalk(&["check"]).succeeds().stderr_lacks("warning");
    app("min-beamtalk = \"0.5\"", "1").beamtalk(&["check"]).fails().stderr_has("MAJOR.MINOR.PATCH");
    app("edition = \"0.6\"", "1").beamtalk(&["check"]).fails().stderr_has("0.5");
}
