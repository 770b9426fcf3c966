//! Results that must not be lost, or mistaken for those of another run.

use std::fs::File;
use std::io::{BufRead, BufReader};

use crate::support::{Run, Sandbox, manifest};

const JUNIT: &[&str] = &["test", "--junit", "all.xml"];

fn tested(body: &str) -> Sandbox {
    let test = format!("TestCase subclass: SumTest\n  testSum => {body}\n");
    Sandbox::package("shop").with("test/sum_test.bt", test)
}

#[test]
#[cfg(target_os = "linux")]
fn output_lost_to_a_full_disk_fails_the_command() {
    let sandbox = tested("self assert: true").with("input", "1 + 1\n");
    let full = || File::options().write(true).open("/dev/full").unwrap();
    for command in
        ["--help", "--version", "cache dir", "completions zsh", "version", "test", "repl"]
    {
        let mut command = sandbox.command(&Vec::from_iter(command.split(' ')));
        let lost = command.stdin(File::open(sandbox.path("input")).unwrap()).stdout(full()).run();
        lost.fails().stderr_has("could not write to standard output").stderr_has("free some space");
    }
    sandbox.command(&["check"]).stderr(full()).run().fails();
    sandbox.command(&["check", "--quiet"]).stdout(full()).stderr(full()).run().succeeds();
    sandbox.beamtalk(&["test", "--junit", "/dev/full"]).fails().stderr_has("could not write");
}

#[test]
fn a_reader_that_has_left_is_no_failure() {
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    Sandbox::new().command(&["completions", "bash"]).stdout(writer).run().succeeds();
}

#[test]
fn whatever_fails_the_run_is_an_error_in_its_report() {
    let sandbox = tested("self assert: true");
    sandbox.beamtalk(JUNIT).succeeds();
    let green = sandbox.read("all.xml");
    let fails_with = |more: &[&str], words: &str| {
        sandbox.write("all.xml", &green);
        sandbox.beamtalk(&[JUNIT, more].concat()).fails();
        let report = sandbox.read("all.xml");
        assert!(report.contains("errors=\"1\"") && report.contains(words), "{report}");
    };
    fails_with(&["--filter", "Product"], "no tests match");
    fails_with(&["gone"], "no file or folder gone");
    fails_with(&["--build-script"], "did not finish");
    sandbox.write("part/beamtalk.toml", manifest("part", "1.0.0", ""));
    sandbox.write("part/src/slip.bt", "Object subclass: Slip\n  go => 1 < )\n");
    sandbox.append("beamtalk.toml", "[workspace]\nmembers = ['part']\n");
    fails_with(&[], "part/src/slip.bt:2:13");
    assert!(sandbox.read("all.xml").contains("name=\"testSum\""));
    sandbox.write("beamtalk.toml", "[");
    fails_with(&[], "beamtalk.toml:1:");
}

#[test]
fn a_run_that_is_killed_leaves_no_earlier_report() {
    let sandbox = tested("Console printLine: \"begun\". Timer sleep: 600000");
    sandbox.write("all.xml", "<testsuites tests=\"1\" failures=\"0\"/>");
    let mut run = sandbox.command(JUNIT).spawn().unwrap();
    let mut lines = BufReader::new(run.stdout.take().unwrap()).lines().map_while(Result::ok);
    assert!(lines.any(|line| line == "begun"));
    run.kill().and_then(|()| run.wait()).unwrap();
    assert!(sandbox.read("all.xml").contains("the run did not finish"));
}

#[test]
fn a_forgotten_report_name_overwrites_no_test() {
    let sandbox = tested("self assert: true");
    sandbox.beamtalk(&["test", "--junit", "test/sum_test.bt"]).fails().stderr_has("report.xml");
    assert!(sandbox.read("test/sum_test.bt").starts_with("TestCase"));
}
