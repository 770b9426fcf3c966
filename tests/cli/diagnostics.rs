//! How problems in sources are shown, configured and counted.

use serde_json::{Value, json};

use crate::support::{Run, Sandbox};

const BROKEN: &str = "Object subclass: Broken\n  go => 1 + )\n";
const MISSPELT: &str = "Object subclass: Main\n  class run => Dictionry new\n";

fn with_warning(level: Option<&str>) -> Sandbox {
    let sandbox = Sandbox::package("shop").with("src/main.bt", MISSPELT);
    let table = level.map(|level| format!("[diagnostics]\nunresolved_class = \"{level}\"\n"));
    let manifest = sandbox.read("beamtalk.toml") + &table.unwrap_or_default();
    sandbox.with("beamtalk.toml", manifest)
}

#[test]
fn the_errors_of_all_files_come_together_with_carets() {
    let sandbox = Sandbox::package("shop").with("src/a.bt", BROKEN).with("src/b.bt", b"// caf\xE9");
    let outcome = sandbox.beamtalk(&["build"]).fails().stdout_is("");
    outcome
        .stderr_has("[src/a.bt:2:13]\n 2 |   go => 1 + )\n   :             ^")
        .stderr_has("src/b.bt:1:7")
        .stderr_has("save the file as UTF-8");
}

#[test]
fn windows_files_build_to_the_same_code() {
    let text = "Object subclass: Main\n  class poem => \"é\ntwo\"\n";
    let windows = format!("\u{feff}{}", text.replace('\n', "\r\n"));
    let utf16: Vec<u8> = windows.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let sandbox = Sandbox::package("shop").with("src/main.bt", text);
    sandbox.beamtalk(&["build"]).succeeds();
    for bytes in [windows.into_bytes(), utf16] {
        sandbox.write("src/main.bt", bytes);
        sandbox.beamtalk(&["build"]).succeeds().stderr_lacks("Compiling");
    }
}

#[test]
fn check_covers_tests_needs_no_erlang_and_writes_nothing() {
    let sandbox = with_warning(None).with_private_home();
    let check = || sandbox.command(&["check"]).env("PATH", "/nonexistent").run();
    check().succeeds().stderr_has("did you mean `Dictionary`?").stderr_has("no errors in 1 file");
    sandbox.write("test/broken.bt", BROKEN);
    check().fails().stderr_has("test/broken.bt:2:13");
    assert!(!sandbox.exists("_build"));
    let build = sandbox.command(&["build"]).env("PATH", "/nonexistent").run();
    build.fails().stderr_has("Erlang is not installed").stderr_has("install erlang");
}

#[test]
fn a_cached_build_shows_and_judges_its_warnings_again() {
    let sandbox = with_warning(Some("warn"));
    sandbox.beamtalk(&["build"]).succeeds().stderr_has("src/main.bt:2:16");
    let again = sandbox.beamtalk(&["build"]).succeeds().stderr_lacks("Compiling");
    again.stderr_has("warning: unknown class").stderr_has("class run => Dictionry new");
    sandbox.beamtalk(&["build", "--no-warnings"]).succeeds().stderr_lacks("warning");
    sandbox.beamtalk(&["build", "--warnings-as-errors"]).fails().stderr_has("error: unknown class");
    sandbox.write("src/dictionry.bt", "Value subclass: Dictionry\n");
    sandbox.beamtalk(&["build", "--warnings-as-errors"]).succeeds();
}

#[test]
fn an_unknown_class_fails_a_strict_build_only_if_the_manifest_names_its_category() {
    for command in ["build", "check"] {
        let strictly = |level| with_warning(level).beamtalk(&[command, "--warnings-as-errors"]);
        strictly(None).succeeds().stderr_has("warning: unknown class");
        strictly(Some("warn")).fails().stderr_has("error: unknown class");
    }
    let sandbox = with_warning(None);
    sandbox.append("beamtalk.toml", "colour = 'red'\n");
    let refusal = sandbox.beamtalk(&["check", "--warnings-as-errors"]).fails();
    refusal.stderr_has("warning: unknown class").stderr_has("error: unknown key");
}

#[test]
fn the_manifest_sets_the_level_of_a_category() {
    let check = |level| with_warning(Some(level)).beamtalk(&["check"]);
    check("error").fails().stderr_has("error: unknown class");
    check("warn").succeeds().stderr_has("warning: unknown class");
    check("hint").succeeds().stderr_has("hint: unknown class");
    check("lint").succeeds().stderr_has("hint: unknown class");
    check("off").succeeds().stderr_lacks("unknown class");
    with_warning(Some("lint")).beamtalk(&["build"]).succeeds().stderr_lacks("unknown class");
}

#[test]
fn json_diagnostics_are_one_object_a_line_on_stdout() {
    let sandbox = with_warning(None).with("src/broken.bt", BROKEN);
    let outcome = sandbox.beamtalk(&["check", "--message-format", "json"]).fails();
    let summary = |line: &str| {
        let object: Value = serde_json::from_str(line).unwrap();
        json!(["severity", "category", "file", "line", "column"].map(|key| &object[key]))
    };
    assert_eq!(
        outcome.stdout.lines().map(summary).collect::<Vec<_>>(),
        [
            json!(["warning", "unresolved-class", "src/main.bt", 2, 16]),
            json!(["error", null, "src/broken.bt", 2, 13]),
        ]
    );
}

#[test]
fn long_lines_are_clipped_and_errors_are_capped() {
    let sandbox = Sandbox::package("shop");
    sandbox.write(
        "src/long.bt",
        format!("Object subclass: A\n  go => \"{}\" + )", "é".repeat(100_000)),
    );
    let outcome = sandbox.beamtalk(&["check"]).fails().stderr_has("src/long.bt:2:100014");
    assert!(outcome.stderr.len() < 2000, "{} bytes", outcome.stderr.len());
    for number in 0..59 {
        let source = BROKEN.replace("Broken", &format!("Broken{number}"));
        sandbox.write(&format!("src/more{number}.bt"), source);
    }
    let outcome = sandbox.beamtalk(&["check"]).fails().stderr_has("10 more errors not shown");
    assert_eq!(outcome.stderr.matches("error:").count(), 50);
    let json = sandbox.beamtalk(&["check", "--message-format", "json"]).fails();
    assert_eq!(json.stdout.lines().count(), 60);
}

#[test]
fn escape_codes_appear_only_when_colour_is_asked_for() {
    let sandbox = Sandbox::package("shop").with("src/a.bt", "Object subclass: A\n  go => \x1b[31m");
    sandbox.beamtalk(&["check"]).fails().stderr_lacks("\x1b");
    let sandbox = with_warning(None);
    sandbox.beamtalk(&["check", "--color", "always"]).succeeds().stderr_has("\x1b[");
}
