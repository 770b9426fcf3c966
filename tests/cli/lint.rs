//! `lint`, and which commands show lints and unused variables.

use std::fs;

use serde_json::{Value, json};

use crate::support::{Run, Sandbox};

const TIDY: &str = "Object subclass: Kettle\n\n  class litres => 3\n";
const RETURNS: &str = "Object subclass: Kettle\n\n  class litres => ^3\n";
const POT: &str = "Object subclass: Pot\n\n  class litres => ^Kettle litres\n";

fn kettle(text: &str, levels: &str) -> Sandbox {
    let sandbox = Sandbox::package("app").with("src/kettle.bt", text);
    sandbox.append("beamtalk.toml", &format!("[diagnostics]\n{levels}\n"));
    sandbox
}

#[test]
fn a_lint_fails_the_command_and_names_its_rule() {
    kettle(TIDY, "").beamtalk(&["lint"]).succeeds().stdout_is("").stderr_has("no lints in 1 file");
    let sandbox = kettle(RETURNS, "");
    // The second time, the lint comes from the record.
    for _ in 0..2 {
        (sandbox.beamtalk(&["lint"]).fails().stdout_is(""))
            .stderr_has("is redundant [lint/needless-return]")
            .stderr_has("src/kettle.bt:3:19")
            .stderr_has("Diagnostic summary (1 file):\n  Lint   1 lint\n  Total  1  (1 lint)\n")
            .stderr_has("error: 1 lint diagnostic found in 1 file(s)");
    }
    assert_eq!(sandbox.read("src/kettle.bt"), RETURNS);
    assert!(!sandbox.exists("_build"));
}

#[test]
fn json_has_a_line_for_each_finding_and_then_a_summary() {
    let sandbox = kettle(RETURNS, "").with("src/pot.bt", "Object subclass: Pot\n  lid => Lid\n");
    let stdout = sandbox.beamtalk(&["lint", "--format", "json"]).fails().stdout;
    let lines: Vec<Value> = stdout.lines().map(|it| serde_json::from_str(it).unwrap()).collect();
    let [lint, warning, summary] = &lines[..] else { panic!("{stdout}") };
    let caret = RETURNS.find('^').unwrap();
    for (key, value) in [
        ("file", json!("src/kettle.bt")),
        ("severity", json!("lint")),
        ("span_start", json!(caret)),
        ("span_end", json!(caret + 1)),
        ("notes", json!([])),
        ("rule", json!("needless-return")),
    ] {
        assert_eq!(lint[key], value, "{key}");
    }
    assert!(lint["message"].is_string() && lint["hint"].is_string());
    assert_eq!(warning["severity"], "warning");
    assert_eq!(summary["type"], "summary");
    assert_eq!([&summary["files_checked"], &summary["total"]], [2, 2]);
    assert_eq!(
        summary["totals_by_severity"],
        json!({"error": 0, "warning": 1, "lint": 1, "hint": 0})
    );
    assert_eq!(summary["totals_by_category"]["UnresolvedClass"]["warning"], 1);
}

#[test]
fn an_error_fails_it_and_a_warning_does_not_unless_its_category_is_set_to_lint() {
    let unknown = "Object subclass: Kettle\n  lid => Lid\n";
    kettle(unknown, "").beamtalk(&["lint"]).succeeds().stderr_has("warning: unknown class");
    let as_lint = kettle(unknown, "unresolved-class = 'lint'");
    as_lint.beamtalk(&["lint"]).fails().stderr_has("lint: unknown class");
    let broken = kettle("Object subclass: Kettle\n  lid => (1\n", "");
    broken.beamtalk(&["lint"]).fails().stderr_has("1 error found in 1 file(s)");
}

#[test]
fn other_commands_hide_lints_until_the_manifest_raises_them() {
    let sandbox = kettle(RETURNS, "");
    for command in ["check", "build"] {
        sandbox.beamtalk(&[command, "--warnings-as-errors"]).succeeds().stderr_lacks("redundant");
    }
    // The file is not compiled again, so this comes from its record.
    sandbox.append("beamtalk.toml", "lint = 'warn'\n");
    sandbox.beamtalk(&["build"]).succeeds().stderr_has("warning: `^`").stderr_lacks("Compiling");
    sandbox.beamtalk(&["lint"]).fails().stderr_has("1 lint diagnostic found");
    kettle(RETURNS, "lint = 'error'").beamtalk(&["check"]).fails().stderr_has("error: `^`");
    kettle(RETURNS, "lint = 'hint'").beamtalk(&["lint"]).succeeds().stderr_has("hint: `^`");
    kettle(RETURNS, "lint = 'off'").beamtalk(&["lint"]).succeeds().stderr_lacks("redundant");
}

#[test]
fn a_path_narrows_the_report_but_the_whole_package_is_known() {
    let sandbox = kettle(RETURNS, "").with("src/ware/pot.bt", POT).with("notes/a.txt", "");
    sandbox.write("native/scale.erl", "-module(scale).\n");
    for path in ["src/ware", "src/ware/pot.bt"] {
        let outcome = sandbox
            .beamtalk(&["lint", path])
            .fails()
            .stderr_has("1 lint diagnostic found in 1 file");
        outcome.stderr_has("pot.bt").stderr_lacks("kettle.bt").stderr_lacks("unknown class");
    }
    sandbox
        .beamtalk(&["lint", "native"])
        .fails()
        .stderr_has("missing-moduledoc")
        .stderr_lacks(".bt");
    sandbox.beamtalk(&["lint", "."]).fails().stderr_has("3 lint diagnostics found in 3 file(s)");
    sandbox
        .beamtalk(&["lint", "notes"])
        .fails()
        .stderr_has("notes holds none of the package's source");
    sandbox.beamtalk(&["lint", "--fix", "src/ware"]).succeeds();
    assert_eq!(sandbox.read("src/ware/pot.bt"), POT.replace('^', ""));
    assert_eq!(sandbox.read("src/kettle.bt"), RETURNS);
}

#[test]
fn loose_files_are_linted_and_fixed() {
    let sandbox = Sandbox::new().with("kettle.bt", RETURNS);
    sandbox.beamtalk(&["lint", "kettle.bt"]).fails().stderr_has("kettle.bt:3:19");
    sandbox.beamtalk(&["lint", "--fix"]).succeeds();
    assert_eq!(sandbox.read("kettle.bt"), TIDY);
}

#[test]
fn a_workspace_has_one_summary_and_a_dependency_is_neither_reported_nor_fixed() {
    let package = |name| format!("[package]\nname = '{name}'\nversion = '1.0.0'\n");
    let sandbox = Sandbox::new()
        .with("beamtalk.toml", "[workspace]\nmembers = ['pots', 'kettles']\n")
        .with("kettles/beamtalk.toml", package("kettles"))
        .with("kettles/src/kettle.bt", RETURNS)
        .with(
            "pots/beamtalk.toml",
            package("pots") + "[dependencies]\nkettles = { path = '../kettles' }\n",
        )
        .with("pots/src/pot.bt", POT);
    sandbox.beamtalk(&["lint"]).fails().stderr_has("2 lint diagnostics found in 2 file(s)");
    sandbox.beamtalk(&["lint", "-p", "pots", "--fix"]).succeeds().stderr_lacks("kettle.bt");
    assert_eq!(sandbox.read("pots/src/pot.bt"), POT.replace('^', ""));
    assert_eq!(sandbox.read("kettles/src/kettle.bt"), RETURNS);
}

#[test]
fn fix_goes_on_until_none_is_left_and_keeps_comments_encoding_and_line_ends() {
    let encoded = |body: &str| {
        let text = format!(
            "\u{feff}Object subclass: Kettle\r\n  class é =>\r\n    1\r\n    {body} // three\r\n"
        );
        Vec::from_iter(
            text.replace('é', "litres /* é */").encode_utf16().flat_map(u16::to_le_bytes),
        )
    };
    let sandbox = Sandbox::package("app").with("src/kettle.bt", encoded("^(((3)))."));
    (sandbox.beamtalk(&["lint", "--fix"]).fails())
        .stderr_has("Fixed 5 lints in src/kettle.bt")
        .stderr_has("discarded-value")
        .stderr_has("1 lint diagnostic found");
    assert_eq!(fs::read(sandbox.path("src/kettle.bt")).unwrap(), encoded("3"));
}

#[test]
fn a_formatted_file_stays_formatted_and_another_keeps_its_layout() {
    let sends =
        "Object subclass: Kettle\n\n  class use: k =>\n    k refill\n    k simmer\n    k decant\n";
    let sandbox = kettle(sends, "").with("src/pot.bt", "Object subclass: Pot\n    lid  =>  ^1+2\n");
    sandbox.beamtalk(&["fmt-check", "src/kettle.bt"]).succeeds();
    sandbox.beamtalk(&["lint", "--fix"]).succeeds();
    assert!(sandbox.read("src/kettle.bt").ends_with(" => k refill; simmer; decant\n"));
    assert_eq!(sandbox.read("src/pot.bt"), "Object subclass: Pot\n    lid  =>  1+2\n");
}

#[test]
fn a_new_package_of_each_kind_has_nothing_to_report() {
    for kind in [&[][..], &["--lib"], &["--app"]] {
        let sandbox = Sandbox::new();
        sandbox.beamtalk(&[&["new", "shop"], kind].concat()).succeeds();
        sandbox.beamtalk(&["lint", "shop"]).succeeds().stderr_lacks("Diagnostic summary");
    }
}

#[test]
fn the_examples_the_benchmarks_and_the_suite_have_no_lints() {
    for folder in
        ["fixtures/bakery", "fixtures/http", "fixtures/hello_http", "bench/kernels", "tests/suite"]
    {
        let sandbox = Sandbox::new();
        let original = format!("{}/{folder}/.", env!("CARGO_MANIFEST_DIR"));
        sandbox.program("cp").args(["-R", &original, "."]).run().succeeds();
        // Their Hex packages would have to be fetched, and no rule needs them.
        if folder.contains("http") {
            sandbox.write("beamtalk.toml", "[package]\nname = 'web'\nversion = '1.0.0'\n");
        }
        sandbox.beamtalk(&["lint"]).succeeds().stderr_lacks("[unused]");
    }
}

#[test]
fn fix_leaves_a_file_that_does_not_parse_and_a_lint_that_is_off() {
    let broken = format!("{RETURNS}  lid => (1\n");
    for (text, levels, status) in [(&*broken, "", 1), (RETURNS, "lint = 'off'", 0)] {
        let sandbox = kettle(text, levels);
        sandbox.beamtalk(&["lint", "--fix"]).exits_with(status);
        assert_eq!(sandbox.read("src/kettle.bt"), text);
    }
}

#[test]
fn a_fixed_program_prints_what_it_did_before() {
    let sandbox = Sandbox::package("app")
        .with("src/tally.bt", "Actor subclass: Tally\n  state: n = 0\n  add: x => ^self.n := (self.n) + (x).\n")
        .with(
            "src/main.bt",
            "Object subclass: Main\n  class run =>\n    tally := (Tally spawn).\n    \
             total := [tally add: 1. tally add: 2. tally add: (3 negated) * -2.] value.\n    \
             Console print: (total)\n    Console print:(-1) abs\n    Console print: \"{(total)}\".\n",
        );
    sandbox.beamtalk(&["run"]).succeeds().stdout_is("919");
    sandbox.beamtalk(&["lint", "--fix"]).succeeds().stderr_has("Fixed");
    sandbox.beamtalk(&["run"]).succeeds().stdout_is("919");
}

#[test]
fn an_unused_variable_is_a_warning_that_the_manifest_can_make_an_error() {
    let spare = "Object subclass: Kettle\n  class litres =>\n    spare := 4\n    3\n";
    let warning = "warning: unused variable `spare` [unused]";
    for command in ["check", "build", "lint"] {
        kettle(spare, "").beamtalk(&[command]).succeeds().stderr_has(warning);
    }
    let strict = kettle(spare, "unused = 'error'");
    strict.beamtalk(&["check"]).fails().stderr_has("error: unused variable `spare`");
    strict.beamtalk(&["check-policy"]).succeeds();
}
