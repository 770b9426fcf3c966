//! `fmt` and `fmt-check`: which files they touch, how they write, and what they report.

use std::fs::{self, File, Permissions};
use std::os::unix::fs::{MetadataExt, PermissionsExt, symlink};

use serde_json::Value;

use crate::support::{Outcome, Run, Sandbox};

const TIDY: &str = "Object subclass: Urn\n\n  class cups => 4 * 6\n";
const UNTIDY: &str = "Object   subclass: Urn\n      class cups=>4*6";
const BROKEN: &str = "Object subclass: Urn\n  class cups   => (4 * \n";

fn manifest(name: &str) -> String {
    format!("[package]\nname = \"{name}\"\nversion = \"1.0.0\"\n")
}

fn with_untidy(sandbox: Sandbox, paths: &[&str]) -> Sandbox {
    paths.iter().fold(sandbox, |sandbox, path| sandbox.with(path, UNTIDY))
}

#[track_caller]
fn assert_texts(sandbox: &Sandbox, paths: &[&str], text: &str) {
    for path in paths {
        assert_eq!(sandbox.read(path), text, "{path}");
    }
}

fn with_input(arguments: &[&str], input: &str) -> Outcome {
    let sandbox = Sandbox::new().with("input", input);
    sandbox.command(arguments).stdin(File::open(sandbox.path("input")).unwrap()).run()
}

#[test]
fn fmt_rewrites_a_file_once() {
    let sandbox = Sandbox::package("app").with("src/urn.bt", UNTIDY);
    let inode = || fs::metadata(sandbox.path("src/urn.bt")).unwrap().ino();
    sandbox.beamtalk(&["fmt"]).succeeds().stdout_is("").stderr_has("Formatted 1 file, 0 unchanged");
    assert_eq!(sandbox.read("src/urn.bt"), TIDY);
    let before = inode();
    assert_eq!(sandbox.beamtalk(&["fmt", "--quiet"]).succeeds().stderr, "");
    assert_eq!(inode(), before);
    sandbox.beamtalk(&["fmt-check"]).succeeds().stdout_is("");
}

#[test]
fn a_check_prints_a_diff_that_applies_and_writes_nothing() {
    let sandbox = with_untidy(Sandbox::package("app"), &["src/urn.bt"]);
    let checked = sandbox.beamtalk(&["fmt-check"]).fails();
    let checked = checked.stdout_has("--- a/src/urn.bt\n+++ b/src/urn.bt\n@@ -1,2 +1,3 @@\n");
    let diff = checked.stderr_has("error: 1 file would be reformatted").stdout;
    sandbox.beamtalk(&["fmt", "--check", "--quiet"]).fails().stdout_is(&diff);
    assert_eq!(sandbox.read("src/urn.bt"), UNTIDY);

    sandbox.write("changes", diff);
    sandbox.program("git").args(["apply", "changes"]).run().succeeds();
    assert_eq!(sandbox.read("src/urn.bt"), TIDY);
}

#[test]
fn json_has_an_object_for_each_diff_and_each_diagnostic() {
    let sandbox = with_untidy(Sandbox::package("app"), &["src/a.bt", "src/b.bt"]);
    sandbox.write("src/c.bt", BROKEN);
    let stdout = sandbox.beamtalk(&["fmt-check", "--message-format", "json"]).fails().stdout;
    let objects: Vec<Value> = stdout.lines().map(|it| serde_json::from_str(it).unwrap()).collect();
    assert_eq!((&objects[0]["type"], &objects[0]["file"]), (&"diff".into(), &"src/a.bt".into()));
    assert!(objects[1]["diff"].as_str().unwrap().contains("+  class cups => 4 * 6\n"));
    assert_eq!(objects[2]["severity"], "warning");
    assert_eq!(objects[2]["file"], "src/c.bt");
    assert_eq!(objects.last().unwrap()["message"], "2 files would be reformatted");
}

#[test]
fn a_file_that_does_not_parse_is_left_alone_and_the_others_are_formatted() {
    let sandbox = Sandbox::package("app").with("src/a.bt", BROKEN).with("src/b.bt", UNTIDY);
    let formatted = sandbox.beamtalk(&["fmt"]).succeeds();
    formatted.stderr_has("warning: src/a.bt is skipped").stderr_has("src/a.bt:2:");
    assert_eq!([sandbox.read("src/a.bt"), sandbox.read("src/b.bt")], [BROKEN, TIDY]);
    sandbox
        .beamtalk(&["fmt-check"])
        .fails()
        .stdout_is("")
        .stderr_has("1 file could not be checked");
}

#[test]
fn a_file_that_is_not_text_is_an_error_and_the_others_are_formatted() {
    let sandbox = Sandbox::package("app").with("src/a.bt", b"// caf\xE9").with("src/b.bt", UNTIDY);
    sandbox.beamtalk(&["fmt"]).fails().stderr_has("src/a.bt:1:7").stderr_has("save the file as");
    assert_eq!(fs::read(sandbox.path("src/a.bt")).unwrap(), b"// caf\xE9");
    assert_eq!(sandbox.read("src/b.bt"), TIDY);
}

#[test]
fn with_no_path_it_takes_the_packages_own_files_from_any_folder_in_it() {
    let own = ["src/deep/a.bt", "test/b.bt", "examples/c.bt", "build.bt"];
    let others = [
        "_build/a.bt",
        ".cache/a.bt",
        "vendor/lib/src/a.bt",
        "src/old/a.bt",
        "a.btscript",
        "a.erl",
    ];
    let sandbox = with_untidy(Sandbox::new(), &[&own[..], &others].concat())
        .with("beamtalk.toml", manifest("app") + "[sources]\nexclude = [\"src/old\"]\n")
        .with("vendor/lib/beamtalk.toml", manifest("lib"));
    sandbox.command(&["fmt"]).current_dir(sandbox.path("src/deep")).run().succeeds();
    assert_texts(&sandbox, &own, TIDY);
    assert_texts(&sandbox, &others, UNTIDY);
}

#[test]
fn in_a_workspace_it_takes_every_member_or_the_one_that_is_picked() {
    let files = ["one/src/a.bt", "two/src/a.bt", "three/src/a.bt"];
    let sandbox = with_untidy(Sandbox::new(), &files)
        .with("beamtalk.toml", "[workspace]\nmembers = [\"one\", \"two\", \"three\"]\n");
    for name in ["one", "two", "three"] {
        sandbox.write(&format!("{name}/beamtalk.toml"), manifest(name));
    }
    sandbox.beamtalk(&["fmt", "-p", "one"]).succeeds();
    sandbox.beamtalk(&["fmt", "--package", "two"]).succeeds();
    assert_texts(&sandbox, &files[..2], TIDY);
    let checked = sandbox.beamtalk(&["fmt-check"]).fails();
    checked.stdout_has("--- a/three/src/a.bt").stderr_has("1 file would be");
}

#[test]
fn outside_a_package_it_takes_a_folder_that_has_sources() {
    let sandbox = with_untidy(Sandbox::new(), &["far/below/a.bt"]);
    sandbox.beamtalk(&["fmt"]).fails().stderr_has("`.` for all below here");
    sandbox.write("b.bt", UNTIDY);
    sandbox.beamtalk(&["fmt"]).succeeds();
    assert_texts(&sandbox, &["far/below/a.bt", "b.bt"], TIDY);
}

#[test]
fn paths_choose_the_files() {
    let (named, others) = (["src/a.bt", "test/deep/b.bt"], ["src/c.bt", "test/_build/d.bt"]);
    let sandbox = with_untidy(Sandbox::package("app"), &[named, others].concat());
    sandbox.beamtalk(&["fmt", "src/a.bt", "absent"]).fails().stderr_has("could not open absent");
    sandbox.beamtalk(&["fmt", "beamtalk.toml"]).fails().stderr_has("is not a .bt file");
    assert_texts(&sandbox, &named, UNTIDY);
    let formatted = sandbox.beamtalk(&["fmt", "src/a.bt", "test", "./test/deep"]).succeeds();
    formatted.stderr_has("Formatted 2 files, 0 unchanged");
    assert_texts(&sandbox, &named, TIDY);
    assert_texts(&sandbox, &others, UNTIDY);
}

#[test]
fn a_named_script_or_erlang_file_draws_a_warning() {
    let sandbox = with_untidy(Sandbox::new(), &["a.btscript", "a.erl"]);
    let formatted = sandbox.beamtalk(&["fmt", "a.btscript", "a.erl"]).succeeds();
    formatted.stderr_has("warning: a.btscript is left as it is").stderr_has("erlfmt");
    assert_texts(&sandbox, &["a.btscript", "a.erl"], UNTIDY);
}

#[test]
fn it_needs_no_erlang_and_no_dependencies_and_leaves_nothing_behind() {
    let dependencies = "[dependencies]\nlib = { path = \"../absent\" }\n";
    let sandbox = Sandbox::new().with("beamtalk.toml", manifest("app") + dependencies);
    sandbox.write("src/urn.bt", UNTIDY);
    sandbox.command(&["fmt"]).env("PATH", "").run().succeeds();
    assert_eq!(sandbox.read("src/urn.bt"), TIDY);
    assert!(!sandbox.exists("_build") && !sandbox.exists("beamtalk.lock"));
}

#[test]
fn encodings_and_line_ends_are_kept() {
    fn utf16(text: &str, to_bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
        format!("\u{feff}{text}").encode_utf16().flat_map(to_bytes).collect()
    }
    let encodings: [fn(&str) -> Vec<u8>; 5] = [
        |text| text.replace('\n', "\r\n").into(),
        |text| text.replace('\n', "\r").into(),
        |text| format!("\u{feff}{text}").into(),
        |text| utf16(text, u16::to_le_bytes),
        |text| utf16(&text.replace('\n', "\r\n"), u16::to_be_bytes),
    ];
    for encode in encodings {
        // In UTF-16, one byte of `č` is that of a carriage return.
        let file = |code| encode(&format!("/// Čaj, čaj\n{code}"));
        let sandbox = Sandbox::new().with("a.bt", file(UNTIDY));
        sandbox.beamtalk(&["fmt"]).succeeds();
        assert_eq!(fs::read(sandbox.path("a.bt")).unwrap(), file(TIDY));
        sandbox.beamtalk(&["fmt-check"]).succeeds();
    }
}

#[test]
fn a_link_and_permissions_are_kept() {
    let sandbox = Sandbox::new().with("real/a.bt", UNTIDY);
    fs::set_permissions(sandbox.path("real/a.bt"), Permissions::from_mode(0o640)).unwrap();
    symlink("real/a.bt", sandbox.path("link.bt")).unwrap();
    sandbox.beamtalk(&["fmt", "link.bt"]).succeeds();
    assert!(sandbox.path("link.bt").is_symlink());
    assert_eq!(sandbox.read("real/a.bt"), TIDY);
    assert_eq!(fs::metadata(sandbox.path("real/a.bt")).unwrap().mode() & 0o777, 0o640);
}

#[test]
fn a_dash_filters_standard_input() {
    assert_eq!(with_input(&["fmt", "-"], UNTIDY).succeeds().stdout_is(TIDY).stderr, "");
    let windows = |text: &str| text.replace('\n', "\r\n");
    with_input(&["fmt", "-"], &windows(TIDY)).succeeds().stdout_is(&windows(TIDY));
    with_input(&["fmt", "-"], BROKEN).fails().stdout_is("").stderr_has("<stdin>:2:");
    with_input(&["fmt-check", "-"], TIDY).succeeds().stdout_is("");
    with_input(&["fmt-check", "-"], UNTIDY).fails().stdout_has("+  class cups => 4 * 6");
}

#[test]
fn output_that_is_lost_is_an_error() {
    let sandbox = Sandbox::new().with("a.bt", TIDY);
    let mut command = sandbox.command(&["fmt", "-"]);
    command.stdin(File::open(sandbox.path("a.bt")).unwrap());
    let lost = command.stdout(File::create("/dev/full").unwrap()).run();
    lost.fails().stderr_has("could not write to standard output");
}

#[test]
fn the_deepest_code_that_parses_is_formatted() {
    let nested = |open: &str, close: &str| format!("{}1{}", open.repeat(250), close.repeat(250));
    let bodies = [
        nested("a at: [", "]"),
        nested("#{1 => ", "}"),
        nested("\"{", "}\""),
        format!("1{}", " + 1".repeat(9_999)),
        format!("a{}", " ++ a".repeat(9_999)),
        format!("a{}", " abs".repeat(9_999)),
        format!("a{}", " match: [_ -> 1]".repeat(9_999)),
    ];
    let sandbox = Sandbox::new();
    for (number, body) in bodies.iter().enumerate() {
        sandbox.write(&format!("{number}.bt"), format!("Object subclass: A\n  go => {body}\n"));
    }
    sandbox.beamtalk(&["fmt"]).succeeds().stderr_has("Formatted 7 files");
    sandbox.beamtalk(&["fmt-check"]).succeeds();
}

#[test]
fn a_new_package_is_formatted_whatever_its_name() {
    let sandbox = Sandbox::new();
    let long = "a_name_so_long_that_the_lines_which_hold_it_have_to_break";
    for (number, name) in ["a", long].into_iter().cycle().take(6).enumerate() {
        let name = format!("{name}{number}");
        let kind = [&[][..], &["--lib"], &["--app"]][number / 2];
        sandbox.beamtalk(&[&["new", &name], kind].concat()).succeeds();
        sandbox.beamtalk(&["fmt-check", "--package", &name]).succeeds().stderr_lacks(" 0 files");
    }
}
