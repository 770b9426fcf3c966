//! Reading `beamtalk.toml`.

use beamtalk::{Manifest, Source};

use crate::support::{Outcome, Sandbox};

const HEAD: &str = "[package]\nname = \"shop\"\nversion = \"0.1.0\"\n";

fn check(manifest: impl AsRef<[u8]>) -> Outcome {
    Sandbox::new().with("beamtalk.toml", manifest).beamtalk(&["check"])
}

fn check_after_head(rest: &str) -> Outcome {
    check(format!("{HEAD}{rest}"))
}

#[test]
fn the_documented_manifest_has_no_problems() {
    let page = include_str!("../../docs/manifest.md");
    let examples = page.split("```toml\n").skip(1).map(|rest| rest.split("```").next().unwrap());
    for example in examples.clone().skip(1) {
        let whole = format!("[package]\nname = 'shop'\nversion = '0.1.0'\n{example}");
        let manifest = Manifest::parse(&[Source::new("example", whole)]).unwrap();
        assert!(manifest.warnings.is_empty(), "{example}");
    }
    let example = examples.clone().next().unwrap();
    let sandbox = Sandbox::new()
        .with("beamtalk.toml", example)
        .with("src/shop_sup.bt", "Supervisor subclass: ShopSup\n  class children => #()\n");
    sandbox.beamtalk(&["check", "--warnings-as-errors"]).succeeds().stderr_has("shop v0.1.0");
}

#[test]
fn other_spellings_empty_tables_and_tool_tables_are_accepted() {
    check_after_head(
        "strict_deps = true\nlicense = \"MIT OR Apache-2.0\"\nbeamtalk = \"0.1.0\"\n\
         [dependencies]\n[dev_dependencies]\n[native.dependencies]\n[scripts]\n[tool.x]\ny = 1\n",
    )
    .succeeds()
    .stderr_lacks("warning");
}

#[test]
fn a_windows_manifest_is_read() {
    let text = format!("\u{feff}{}", HEAD.replace('\n', "\r\n"));
    check(&text).succeeds().stderr_has("shop v0.1.0");
    let utf16: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
    check(utf16).succeeds().stderr_has("shop v0.1.0");
}

#[test]
fn unknown_keys_are_warnings_with_a_suggestion() {
    check_after_head("descripton = \"x\"\n[dependecies]\n")
        .succeeds()
        .stderr_has("beamtalk.toml:4:1")
        .stderr_has("did you mean `description`?")
        .stderr_has("beamtalk.toml:5:2")
        .stderr_has("did you mean `dependencies`?");
}

#[test]
fn all_the_wrong_values_are_reported_together() {
    check("[package]\nname = \"My-App\"\nversion = \"1.0\"\nstrict-deps = \"yes\"\n")
        .fails()
        .stderr_has("beamtalk.toml:2:8")
        .stderr_has("try 'my_app'")
        .stderr_has("beamtalk.toml:3:11")
        .stderr_has("MAJOR.MINOR.PATCH")
        .stderr_has("beamtalk.toml:4:15");
}

#[test]
fn each_mistake_has_a_place_and_a_next_step() {
    check("").fails().stderr_has("beamtalk.toml:1:1").stderr_has("add `[package]`");
    check("[package]\nname = \"a\"").fails().stderr_has(":1:2").stderr_has("has no `version`");
    for (rest, place, advice) in [
        ("description = “x”", "4:15", "smart quotes"),
        ("description\u{a0}= \"x\"", "4:1", "no-break"),
        ("```", "4:", "code fence"),
        ("<<<<<<< HEAD", "4:", "merge conflict"),
        ("name = \"again\"", "4:1", "each key once"),
        ("strict-deps = true\nstrict_deps = true", "5:1", "keep one"),
        ("beamtalk = \">= 99.0\"", "4:12", "upgrade beamtalk"),
        ("beamtalk = \"new\"", "4:12", "oldest tool"),
        ("authors = [1]", "4:11", "list of strings"),
        ("[application]", "4:2", "add `supervisor ="),
        ("[application]\nsupervisor = \"a b\"", "5:14", "not a class name"),
        ("[diagnostics]\ndnu = \"eror\"", "5:7", "did you mean `error`?"),
    ] {
        let outcome = check_after_head(rest).fails();
        outcome.stderr_has(&format!("beamtalk.toml:{place}")).stderr_has(advice);
    }
}

#[test]
fn mistakes_in_the_tables_for_larger_projects_have_carets() {
    let target = "[[target]]\nname = 'a'\nentry = 'Main run'\n";
    for (rest, place, cause) in [
        ("[workspace]\nmembers = ['a*', '../b']", "5:18", "outside"),
        ("[workspace]\nmembers = ['/b']", "5:12", "outside"),
        ("[workspace]\nmembers = ['gone']", "5:12", "has no beamtalk.toml"),
        ("[sources]\nexclude = ['src/[a']", "5:12", "not a valid glob"),
        ("[visibility]\nlab = ['{a']", "5:8", "not a valid glob"),
        ("exclude = ['[a']", "4:12", "not a valid glob"),
        (&format!("{target}{target}"), "8:8", "two targets are named 'a'"),
        (&format!("{target}[build]\ndefault-target = 'b'"), "8:18", "no target named 'b'"),
        (&format!("{target}kind = 'relase'"), "7:8", "did you mean `release`"),
        (&format!("{target}output = '../x'"), "7:10", "outside the package"),
        ("[[target]]\nname = 'a'\nentry = 'Main'", "6:9", "a class and a selector"),
        ("[scripts]\nfmt = 1", "5:7", "must be a string"),
        ("[dependencies]\na = { path = 'a', sha256 = 'sha256:12' }", "5:28", "64 hexadecimal"),
        ("[dependencies]\na = { version = '1.0.0', package = '../a' }", "5:36", "not a name"),
        ("[dependencies]\na = { path = 'a', registry = 'b' }", "5:19", "cannot have both"),
    ] {
        check_after_head(rest)
            .fails()
            .stderr_has(&format!("beamtalk.toml:{place}"))
            .stderr_has(cause);
    }
    check("[workspace]\n[dependencies]\n").fails().stderr_has("needs a [package]");
}
