//! `--watch`.

use std::fs;

use crate::support::{Sandbox, Session};

const CTRL_C: &str = "\x03";

fn watching(sandbox: &Sandbox, arguments: &[&str]) -> Session {
    Session::start(sandbox.command(&[&["--color=never"], arguments].concat()))
}

#[test]
fn a_build_follows_saves_by_rename_and_new_deleted_and_broken_files() {
    let sandbox = Sandbox::app("json = { path = '../json' }", "JsonLib id");
    sandbox.library("json", "1.0.0", "");
    let mut session = watching(&sandbox, &["build", "--watch"]);
    session.sees("Watching");
    let mut step = |change: &dyn Fn(), expected: &str| {
        change();
        let shown = session.sees("Watching");
        assert!(shown.contains(expected), "{shown}");
    };
    let save_by_rename = || {
        sandbox.write("src/.main.bt.swp", "Object subclass: Main\n");
        fs::rename(sandbox.path("src/.main.bt.swp"), sandbox.path("src/main.bt")).unwrap();
    };
    step(&save_by_rename, "Compiling main.bt");
    step(&|| sandbox.write("src/deep/till.bt", "Object subclass: Till\n"), "2 modules");
    step(&|| sandbox.write("src/deep/till.bt", "Object subclass: (\n"), "till.bt:1:");
    step(&|| sandbox.remove("src/deep"), "1 module ");
    step(&|| sandbox.write("../json/src/lib.bt", "Object subclass: Other\n"), "../json/src/lib.bt");
    step(&|| sandbox.write("beamtalk.toml", "["), "beamtalk.toml:1:");
    step(&|| sandbox.depend_on(""), "Build complete");
    session.types(CTRL_C);
    session.ends_with(130);
}

#[test]
fn a_running_program_is_stopped_and_started_again_with_its_arguments() {
    let main = |word| {
        format!(
            "Object subclass: Main\n  class main: words =>\n    \
             Console printLine: \"{word} \" ++ words first\n    (Erlang timer) sleep: 600000\n"
        )
    };
    let sandbox = Sandbox::package("app").with("src/main.bt", main("old"));
    let mut session =
        watching(&sandbox, &["-q", "run", "--watch", "Main", "main:", "a", "--watch"]);
    session.sees("old a");
    sandbox.write("src/main.bt", main("new"));
    session.sees("new a");
    session.types(CTRL_C);
    session.ends_with(130);
}

#[test]
fn check_and_test_follow_the_tests() {
    let test = |body| format!("TestCase subclass: SumTest\n  testSum => {body}\n");
    for (command, after) in [("check", "unknown class"), ("test", "0 passed, 1 failed")] {
        let sandbox = Sandbox::package("app").with("test/sum_test.bt", test("self assert: true"));
        let mut session = watching(&sandbox, &[command, "--watch"]);
        session.sees("Watching");
        sandbox.write("test/sum_test.bt", test("Missing new"));
        session.sees(after);
    }
}
