//! A class whose superclass is unknown builds with a warning. Using it is an ordinary error.

use std::fs::File;

use crate::support::{Outcome, Run, Sandbox};

fn misspelt() -> Sandbox {
    Sandbox::package("shop")
        .with("src/main.bt", "Objetc subclass: Main\n  class run => 1\n")
        .with("src/child.bt", "Main subclass: Child\n  class go => 2\n")
        .with("src/user.bt", "Object subclass: User\n  class run => Child new\n")
}

#[track_caller]
fn reports_once(outcome: Outcome, missing: &str, hint: &str) {
    let text = outcome.stdout + &outcome.stderr;
    assert_eq!(text.matches(&format!("Class '{missing}' not found")).count(), 1, "{text}");
    assert!(text.contains(hint), "{text}");
    for erlang in ["REPORT", "$beamtalk_class", "beamtalk_error", ".erl"] {
        assert!(!text.contains(erlang), "{text}");
    }
}

const ABOUT_MAIN: &str = "superclass of Main (src/main.bt). Did you mean `Object`?";

#[test]
fn as_the_entry_or_as_a_receiver() {
    let sandbox = misspelt();
    for entry in [["Main", "run"], ["Child", "go"], ["Child", "other"], ["User", "run"]] {
        reports_once(sandbox.command(&["run"]).args(entry).run().fails(), "Objetc", ABOUT_MAIN);
    }
}

#[test]
fn in_an_escript() {
    let sandbox = misspelt();
    sandbox.beamtalk(&["build", "--escript", "-o", "../shop"]).succeeds();
    reports_once(sandbox.program(&sandbox.beside("shop")).run().fails(), "Objetc", ABOUT_MAIN);
}

#[test]
fn in_the_repl_which_goes_on() {
    let sandbox = misspelt().with("typed", "Child new\n6 * 7\n");
    let typed = File::open(sandbox.path("typed")).unwrap();
    let outcome = sandbox.command(&["repl"]).stdin(typed).run().stdout_has("42");
    reports_once(outcome, "Objetc", ABOUT_MAIN);
}

#[test]
fn as_a_supervisor_or_its_child() {
    let sandbox = Sandbox::package("shop")
        .with("src/job.bt", "Actr subclass: Job\n")
        .with("src/boss.bt", "Supervisor subclass: Boss\n  class children => #(Job)\n");
    sandbox.append("beamtalk.toml", "[application]\nsupervisor = 'Boss'\n");
    reports_once(sandbox.beamtalk(&["run"]).fails(), "Actr", "Did you mean `Actor`?");
    sandbox.write("src/boss.bt", "Supervsor subclass: Boss\n  class children => #()\n");
    let outcome = sandbox.beamtalk(&["run"]).fails().stderr_lacks("REPORT");
    outcome.stderr_has("src/boss.bt:1:1").stderr_has("`Supervisor`");
}

#[test]
fn a_test_class_fails_and_the_others_still_run() {
    let sandbox = Sandbox::package("shop")
        .with("test/a_test.bt", "TestCas subclass: ATest\n  testIt => self assert: true\n")
        .with("test/b_test.bt", "TestCase subclass: BTest\n  testIt => self assert: true\n")
        .with("test/helper.bt", "Nowhere subclass: Helper\n  help => 1\n");
    let outcome = sandbox.beamtalk(&["test"]).fails().stdout_has("1 passed, 1 failed");
    reports_once(outcome, "TestCas", "ATest (test/a_test.bt). Did you mean `TestCase`?");
}

#[test]
fn the_test_runner_is_not_stopped_by_a_class_without_tests() {
    let run = "Object subclass: User\n  class run => Console print: TestRunner runAll total\n";
    misspelt().with("src/user.bt", run).beamtalk(&["run", "User", "run"]).succeeds().stdout_is("0");
}
