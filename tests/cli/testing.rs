//! `test`: choosing tests, surviving them, and the reports.

use std::os::unix::fs::symlink;

use serde_json::{Value, json};

use crate::support::{Outcome, Run, Sandbox};

fn suite(name: &str, members: &str) -> String {
    format!("TestCase subclass: {name}\n{members}\n")
}

fn mixed() -> Sandbox {
    let members = r#"  testAdds => self assert: 2 + 2 equals: 4
  testCompares =>
    self assert: "<a & b>" equals: "é"
  testLater => self skip: "needs <ink>""#;
    Sandbox::package("shop").with("test/till_test.bt", suite("TillTest", members))
}

#[track_caller]
fn ends_with(outcome: Outcome, summary: &str) -> Outcome {
    assert_eq!(
        outcome.stdout.lines().last(),
        Some(summary),
        "{}{}",
        outcome.stdout,
        outcome.stderr
    );
    outcome
}

#[test]
fn a_failure_shows_both_values_and_its_line() {
    let sandbox = mixed();
    ends_with(sandbox.beamtalk(&["test"]).fails(), "1 passed, 1 failed, 1 skipped")
        .stdout_has("PASS TillTest>>testAdds\n")
        .stdout_has("SKIP TillTest>>testLater: needs <ink>\n")
        .stdout_has("  expected: \"é\"\n    actual: \"<a & b>\"\n")
        .stdout_has("at test/till_test.bt:4 in TillTest>>testCompares\n      self assert:");
    let quiet = sandbox.beamtalk(&["test", "-q"]).fails().stdout_has("till_test.bt:4");
    assert!(!quiet.stdout.contains("testAdds") && quiet.stderr.is_empty());
}

#[test]
fn paths_and_the_filter_choose_tests() {
    let passing =
        |name| suite(name, "  testOne => self assert: 1 < 2\n  testTwo => self deny: 2 < 1");
    let sandbox = Sandbox::package("shop")
        .with("test/a_test.bt", passing("AlphaTest"))
        .with("test/deep/b_test.bt", passing("BetaTest"))
        .with("test/deep/fixtures/c.bt", suite("Doomed", "  testFails => self fail: \"doom\""));
    let run = |arguments: &[&str]| sandbox.command(&["test"]).args(arguments).run();
    ends_with(run(&[]).succeeds(), "4 passed, 0 failed");
    ends_with(run(&["test/deep"]).succeeds(), "2 passed, 0 failed").stdout_has("BetaTest");
    ends_with(run(&["test/a_test.bt", "test"]).succeeds(), "4 passed, 0 failed");
    ends_with(run(&["test/deep/fixtures/c.bt"]).fails(), "0 passed, 1 failed");
    ends_with(run(&["--filter", "Two"]).succeeds(), "2 passed, 0 failed");
    ends_with(run(&["--filter", "AlphaTest>>testOne"]).succeeds(), "1 passed, 0 failed");
    run(&["test/missing.bt"]).fails().stderr_has("test/missing.bt");
}

#[test]
fn no_tests_is_said() {
    let empty = Sandbox::package("shop").with("src/a.bt", "Object subclass: Apple\n");
    empty.beamtalk(&["test", "-q"]).succeeds().stderr_has("no tests found");
    empty.beamtalk(&["test", "src"]).fails().stderr_has("no tests found in src");
    mixed().beamtalk(&["test", "--filter", "nope"]).fails().stderr_has("3 tests filtered out");
}

#[test]
fn a_test_that_misbehaves_fails_alone() {
    let members = r#"  tearDown => Console printLine: "tidied"
  testHangs => [true] whileTrue: [(Erlang timer) sleep: 10]
  testIsKilled => (Erlang erlang) exit: (Erlang erlang) self with: #kill
  testExits => Program exit: 0
  testHalts => System halt
  testLeavesAnActor => Lingerer spawn linger!
  testImitatesTheSummary => Console print: "9 passed, 9 failed""#;
    let sandbox = Sandbox::package("shop").with("test/rude_test.bt", suite("RudeTest", members));
    let lingerer = "Actor subclass: Lingerer\n  linger => (Erlang timer) sleep: #infinity\n";
    sandbox.write("test/fixtures/lingerer.bt", lingerer);
    let outcome = ends_with(sandbox.beamtalk(&["test", "--timeout", "3"]), "2 passed, 4 failed")
        .fails()
        .stdout_has("Timed out after 3 s")
        .stdout_has("rude_test.bt:3")
        .stdout_has("process was killed")
        .stdout_has("Program exit: 0");
    assert_eq!(outcome.stdout.matches("tidied").count(), 6);
}

#[test]
fn a_test_that_halts_the_vm_is_no_success() {
    let source = suite("HaltTest", "  testHalts => (Erlang erlang) halt: 0");
    let outcome = Sandbox::package("shop").with("test/halt_test.bt", source).beamtalk(&["test"]);
    outcome.fails().stdout_has("FAIL HaltTest>>testHalts").stderr_has("VM stopped");
}

#[test]
fn classes_run_side_by_side_and_serial_ones_afterwards() {
    let exists = |name: &str| format!("(Erlang filelib) is_dir: \"{name}\"");
    // Each waits for the other's folder, so neither can end unless both are running.
    let meets = |own: &str, other: &str| {
        let wait = format!("[{}] whileFalse: [(Erlang timer) sleep: 5]", exists(other));
        suite(own, &format!("  testMeets =>\n    (Erlang file) make_dir: \"{own}\"\n    {wait}"))
    };
    let alone =
        format!("  class serial => true\n  testIsLast => self assert: ({})", exists("WestTest"));
    let sandbox = Sandbox::package("shop")
        .with("test/alone_test.bt", suite("AloneTest", &alone))
        .with("test/east_test.bt", meets("EastTest", "WestTest"))
        .with("test/west_test.bt", meets("WestTest", "EastTest"));
    let mut from_below = sandbox.command(&["test", "-j", "3"]);
    let outcome = from_below.current_dir(sandbox.path("test")).run().succeeds();
    outcome.stdout_has("PASS AloneTest>>testIsLast\n\n3 passed");
    assert!(sandbox.exists("EastTest"), "tests run in the package's folder");
}

#[test]
fn json_is_all_that_reaches_stdout() {
    let sandbox = mixed();
    let noisy = suite("NoisyTest", "  testTalks => Console printLine: \"chatter\"");
    sandbox.write("test/noisy_test.bt", noisy);
    let outcome = sandbox.beamtalk(&["test", "--message-format", "json"]).fails();
    let stdout = outcome.stderr_has("chatter").stdout;
    let objects: Vec<Value> = stdout.lines().map(|line| line.parse().unwrap()).collect();
    let failure = &objects.iter().find(|test| test["status"] == "failed").unwrap()["failure"];
    assert_eq!(
        json!([failure["expected"], failure["file"], failure["line"]]),
        json!(["\"é\"", "test/till_test.bt", 4])
    );
    let summary = objects.last().unwrap();
    assert_eq!(json!([summary["passed"], summary["failed"], summary["skipped"]]), json!([2, 1, 1]));
}

#[test]
fn an_xml_parser_reads_the_junit_file() {
    let sandbox = mixed();
    let bell =
        suite("BellTest", "  testRings => self fail: ((Erlang binary) list_to_bin: #(7, 255))");
    sandbox.write("test/bell_test.bt", bell);
    sandbox.beamtalk(&["test", "--junit", "reports/all.xml"]).fails();
    let script = r#"
        {Report, _} = xmerl_scan:file("reports/all.xml"),
        Ask = fun(Path) -> element(3, xmerl_xpath:string("string(" ++ Path ++ ")", Report)) end,
        io:setopts([{encoding, unicode}]),
        [io:format("~ts~n", [Ask(Path)]) || Path <- [
            "/testsuites/@tests", "/testsuites/@failures", "//skipped/@message",
            "//testcase[@name='testCompares']/failure/@message"]],
        halt()."#;
    let read = sandbox.program("erl").args(["-noshell", "-eval", script]).run().succeeds();
    read.stdout_is("4\n2\nneeds <ink>\nExpected \"é\", got \"<a & b>\"\n");
}

#[test]
fn a_report_is_written_through_a_link_or_into_a_stream() {
    let sandbox = mixed().with("kept/all.xml", "old");
    symlink("kept/all.xml", sandbox.path("link.xml")).unwrap();
    sandbox.beamtalk(&["test", "--junit", "link.xml"]).fails();
    assert!(sandbox.read("kept/all.xml").contains("<testsuites"));
    symlink("/dev/fd/1", sandbox.path("stream")).unwrap();
    sandbox.beamtalk(&["test", "--junit", "stream"]).fails().stdout_has("<testsuites");
}

#[test]
fn a_warning_in_a_test_can_fail_the_run() {
    let source = suite("SlipTest", "  testOne => self assert: true\n  unused => Dictionry new");
    let sandbox = Sandbox::package("shop").with("test/slip_test.bt", source);
    sandbox.append("beamtalk.toml", "[diagnostics]\nunresolved-class = 'warn'\n");
    sandbox.beamtalk(&["test", "--no-warnings"]).succeeds().stderr_lacks("Dictionry");
    let refused = sandbox.beamtalk(&["test", "--warnings-as-errors"]).fails().stdout_is("");
    refused.stderr_has("test/slip_test.bt:3:13");
}
