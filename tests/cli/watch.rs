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

#[test]
fn tests_outside_test_are_followed() {
    let test = |body| format!("TestCase subclass: SumTest\n  testSum => self assert: {body}\n");
    let sandbox = Sandbox::package("app").with("slow/sum_test.bt", test("true"));
    let mut session = watching(&sandbox, &["test", "slow", "--watch"]);
    session.sees("Watching");
    sandbox.write("slow/sum_test.bt", test("false"));
    session.sees("0 passed, 1 failed");
}

fn with_prebuild(script: &str) -> Sandbox {
    let sandbox = Sandbox::app("", "1");
    sandbox.append("beamtalk.toml", "[scripts]\nprebuild = './prebuild'\n");
    sandbox.write_script("prebuild", &format!("echo >> runs\n{script}"));
    sandbox
}

#[test]
fn what_a_script_writes_starts_no_loop() {
    let same_file = "echo \"// $$\" > src/made.bt";
    let new_file = "rm -f src/made*; echo > src/made_$$.bt";
    for (script, most) in [(same_file, 1), (new_file, 4)] {
        let sandbox = with_prebuild(script);
        let mut session = watching(&sandbox, &["check", "--watch"]);
        session.sees("Watching");
        sandbox.remove("runs");
        sandbox.print("Edited new");
        let shown = session.sees("Watching");
        assert!(shown.contains("Changed src/main.bt") && shown.contains("Edited"), "{shown}");
        assert!(sandbox.read("runs").len() <= most, "{shown}");
    }
}

#[test]
fn an_edit_during_a_script_is_not_lost() {
    // It reads a source, and then waits for the test.
    let script = "sed s/Main/Copy/ src/main.bt > src/copy.bt; echo \"// $$\" >> src/copy.bt\n\
                  if [ -e hold ]; then echo held; fi; while [ -e hold ]; do sleep 0.05; done";
    let sandbox = with_prebuild(script);
    let mut session = watching(&sandbox, &["check", "--watch"]);
    session.sees("Watching");
    let mut during_script = |word: &str, edit: &dyn Fn()| {
        sandbox.write("hold", "");
        sandbox.write("src/spur.bt", format!("// {word}"));
        session.sees("held");
        edit();
        sandbox.remove("hold");
        let shown = session.sees("Watching");
        assert!(shown.contains(word), "{shown}");
    };
    during_script("src/copy.bt:2", &|| sandbox.print("Edited new"));
    during_script("colour", &|| sandbox.append("beamtalk.toml", "[colour]\n"));
}

#[test]
fn a_script_that_hangs_can_be_mended() {
    let sandbox = with_prebuild("");
    sandbox.write(
        "beamtalk.toml",
        sandbox.read("beamtalk.toml").replace("./prebuild", "echo held; exec sleep 600"),
    );
    let mut session = watching(&sandbox, &["check", "--watch"]);
    session.sees("held");
    sandbox.depend_on("");
    session.sees("Check complete");
    session.types(CTRL_C);
    session.ends_with(130);
}

#[test]
fn the_lock_is_followed_while_a_program_runs() {
    let sandbox = Sandbox::app("json = { git = '$UP/json' }", "1");
    let main = "Object subclass: Main\n  class run =>\n    Console printLine: \"has \" ++ JsonLib id\n    \
                Timer sleep: 600000\n";
    sandbox.write("src/main.bt", main);
    sandbox.tag("json", "1.0.0", "");
    let mut session = watching(&sandbox, &["run", "--watch"]);
    assert!(!session.sees("has json 1.0.0").contains("Changed"));
    sandbox.tag("json", "2.0.0", "");
    sandbox.beamtalk(&["deps", "update"]).succeeds();
    session.sees("has json 2.0.0");
    session.types(CTRL_C);
    session.ends_with(130);
}
