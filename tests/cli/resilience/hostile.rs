//! A package that tries to write outside its folder, or to pass text off as code.

use std::path::Path;

use crate::support::files::link;
use crate::support::{Sandbox, manifest};

fn beside_a_victim() -> Sandbox {
    let sandbox = Sandbox::app("json = { git = '../json' }", "JsonLib id");
    sandbox.tag("json", "1.0.0", "");
    sandbox.with("native/own.erl", "-module(own).\n").with("../victim/dev/lib/notes.toml", "a = 1")
}

#[track_caller]
fn is_unharmed(sandbox: &Sandbox) {
    assert_eq!(sandbox.read("../victim/dev/lib/notes.toml"), "a = 1");
    assert_eq!(walkdir::WalkDir::new(sandbox.beside("victim")).into_iter().count(), 4);
}

#[test]
fn links_that_come_with_a_checkout_lead_no_write_outside() {
    let sandbox = beside_a_victim();
    sandbox.prints("json 1.0.0");
    let victim = sandbox.path("../victim/dev/lib");
    let is_shallow = |entry: &walkdir::DirEntry| entry.depth() < 5 && !entry.file_type().is_file();
    let folders = walkdir::WalkDir::new(sandbox.path("_build/dev")).into_iter().flatten();
    for folder in folders.filter(is_shallow).collect::<Vec<_>>() {
        link(folder.path(), &victim);
        sandbox.beamtalk(&["build"]).succeeds();
        is_unharmed(&sandbox);
    }
    sandbox.prints("json 1.0.0");

    link(&sandbox.path("_build"), Path::new("../victim"));
    sandbox.beamtalk(&["build"]).fails().stderr_has("_build is a link");
    sandbox.beamtalk(&["clean"]).succeeds();
    link(&sandbox.path("beamtalk.lock"), &victim.join("notes.toml"));
    sandbox.beamtalk(&["build"]).fails().stderr_has("beamtalk.lock is a link");
    is_unharmed(&sandbox);
}

#[test]
fn a_build_folder_may_be_a_link_to_an_empty_one() {
    let sandbox = Sandbox::app("", "1").with("priv/data", "");
    std::fs::create_dir_all(sandbox.path("../fast/disk")).unwrap();
    link(&sandbox.path("_build"), Path::new("../fast/disk"));
    sandbox.prints("1");
    sandbox.prints("1");
    assert!(sandbox.exists("../fast/disk/dev/lib/app/priv/data"));
}

#[test]
fn no_name_is_a_path() {
    let sandbox = beside_a_victim();
    for line in ["'../victim' = '1.0.0'", "[native.dependencies]\n'../victim' = '1.0.0'"] {
        sandbox.depend_on(line);
        sandbox.beamtalk(&["build"]).fails().stderr_has("beamtalk.toml:");
    }
    sandbox.write("../json/beamtalk.toml", manifest("../../../../victim", "1.0.0", ""));
    sandbox.depend_on("json = { path = '../json' }");
    sandbox.beamtalk(&["build"]).fails().stderr_has("json/beamtalk.toml:2:");
    is_unharmed(&sandbox);
}

#[test]
fn messages_and_names_cannot_drive_the_terminal_or_break_json() {
    let module = "-module(a_tests).\n-include_lib(\"eunit/include/eunit.hrl\").\n\
        a_test_() -> {\"\\e]0;\\\"<title>\\007\", ?_test(error('\\e[2J'))}.\n";
    let rest = "\"\\u001b[2Jkey\" = 1\nlicence = \"\\u009b31m\"";
    let sandbox = Sandbox::new()
        .with("beamtalk.toml", manifest("app", "0.1.0", rest))
        .with("native/test/a_tests.erl", module)
        .with("test/b_test.bt", "TestCase subclass: BTest\n  testB => Nope fail: \"\x1b[31m\"\n");
    let human = sandbox.beamtalk(&["test", "--junit", "out.xml"]).fails();
    let all = human.stdout + &human.stderr + &sandbox.read("out.xml");
    assert!(
        !all.contains(|c: char| c.is_control() && c != '\n') && all.contains("title"),
        "{all:?}"
    );
    let json = sandbox.beamtalk(&["test", "--message-format", "json"]).fails().stdout;
    assert!(json.lines().all(|line| line.parse::<serde_json::Value>().is_ok()), "{json}");
}
