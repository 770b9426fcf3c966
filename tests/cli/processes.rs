//! Services, signals, and the VM's life as the tool's child.

use std::io::{BufRead, BufReader};
use std::os::unix::process::ExitStatusExt;
use std::process::Child;
use std::thread;
use std::time::Duration;

use libc::{SIGHUP, SIGINT, SIGKILL, SIGSTOP, SIGTERM, c_int, pid_t};

use crate::running::program;
use crate::support::{Outcome, Sandbox, eventually};

const ANNOUNCE_AND_WAIT: &str = "Console printLine: System pid. (Erlang timer) sleep: 120000";

/// A command that is still running, and the VM whose process id it printed first.
struct Running {
    tool: Child,
    vm: pid_t,
}

impl Running {
    fn start(sandbox: &Sandbox, arguments: &[&str]) -> Self {
        let mut tool = sandbox.command(arguments).spawn().unwrap();
        let mut line = String::new();
        BufReader::with_capacity(1, tool.stdout.as_mut().unwrap()).read_line(&mut line).unwrap();
        let Ok(vm) = line.trim().parse() else {
            panic!("{line}{}", Outcome::from(tool.wait_with_output().unwrap()).stderr);
        };
        Self { tool, vm }
    }

    fn signal(&self, signal: c_int) {
        send(self.tool.id() as pid_t, signal);
    }

    /// The VM shares the tool's pipes, so this returns only once both have ended.
    fn finish(self) -> Outcome {
        self.tool.wait_with_output().unwrap().into()
    }
}

pub fn send(process: pid_t, signal: c_int) {
    // SAFETY: `kill` takes plain integers.
    assert_eq!(unsafe { libc::kill(process, signal) }, 0);
}

/// A package whose supervisor has one permanent child with these members.
pub fn service(members: &str) -> Sandbox {
    let sandbox = program("  class run => Console print: \"script\"");
    let manifest = sandbox.read("beamtalk.toml") + "[application]\nsupervisor = \"Root\"\n";
    let child =
        format!("Actor subclass: Job\n  class supervisionPolicy => #permanent\n{members}\n");
    sandbox
        .with("beamtalk.toml", manifest)
        .with("src/Root.bt", "Supervisor subclass: Root\n  class children => #(Job)\n")
        .with("src/Job.bt", child)
}

#[test]
fn a_signal_ends_a_script_and_its_vm() {
    let sandbox = program(&format!("  class run => {ANNOUNCE_AND_WAIT}. Console print: \"late\""));
    for signal in [SIGINT, SIGTERM, SIGHUP] {
        let running = Running::start(&sandbox, &["run"]);
        running.signal(signal);
        running.finish().exits_with(128 + signal).stdout_is("").stderr_lacks("BREAK");
    }
}

#[test]
fn a_signal_ends_a_test_run_and_names_the_test() {
    let source = format!("TestCase subclass: SlowTest\n  testWaits => {ANNOUNCE_AND_WAIT}\n");
    let sandbox = Sandbox::package("slow").with("test/slow_test.bt", source);
    let running = Running::start(&sandbox, &["test"]);
    running.signal(SIGINT);
    running.finish().exits_with(130).stdout_has("FAIL SlowTest>>testWaits");
}

#[test]
fn killing_the_tool_leaves_no_vm() {
    let sandbox = program(&format!("  class run => {ANNOUNCE_AND_WAIT}. Console print: \"late\""));
    let running = Running::start(&sandbox, &["run"]);
    running.signal(SIGKILL);
    running.finish().stdout_is("");
}

#[test]
fn a_signal_to_the_vm_is_not_success() {
    let sandbox = program(&format!("  class run => {ANNOUNCE_AND_WAIT}"));
    let running = Running::start(&sandbox, &["run"]);
    send(running.vm, SIGKILL);
    running.finish().exits_with(137).stderr_has("SIGKILL");
    let running = Running::start(&sandbox, &["run"]);
    send(running.vm, SIGTERM);
    running.finish().exits_with(143);
}

#[test]
fn a_reader_that_leaves_ends_the_program_quietly() {
    let sandbox = program("  class run => [true] whileTrue: [Console printLine: System pid]");
    sandbox.beamtalk(&["build"]).succeeds();
    let mut running = Running::start(&sandbox, &["run", "--quiet"]);
    drop(running.tool.stdout.take());
    assert_eq!(running.finish().exits_with(141).stderr, "");
}

#[test]
fn a_service_stops_cleanly_even_while_it_is_starting() {
    let sandbox = service(
        "  initialize => Console printLine: System pid. (Erlang timer) sleep: 300\n  \
         terminate: reason => Transcript show: \"goodbye\"",
    );
    for (arguments, signal) in [(&["run"][..], SIGINT), (&["run", "."], SIGTERM)] {
        let running = Running::start(&sandbox, arguments);
        running.signal(signal);
        let stopped = running.finish().exits_with(128 + signal).stdout_is("goodbye");
        stopped.stderr_lacks("REPORT").stderr_lacks("error");
    }
    sandbox.beamtalk(&["run", "Main", "run"]).succeeds().stdout_is("script");
}

#[test]
fn a_second_signal_kills_a_service_that_will_not_stop() {
    let sandbox = service(&format!("  initialize => {ANNOUNCE_AND_WAIT}"));
    let mut running = Running::start(&sandbox, &["run"]);
    while running.tool.try_wait().unwrap().is_none() {
        running.signal(SIGINT);
        thread::sleep(Duration::from_millis(200));
    }
    running.finish().exits_with(130);
}

#[test]
fn a_service_that_cannot_start_says_why() {
    let sandbox = service("  initialize => self error: \"no licence key\"");
    let failed = sandbox.beamtalk(&["run"]).fails().stdout_is("");
    let failed = failed.stderr_has("tool failed to start").stderr_has("no licence key");
    failed.stderr_has("Job.bt:3").stderr_lacks("REPORT");
}

#[test]
fn a_service_whose_supervisor_gives_up_fails() {
    let sandbox = service("  initialize => (Erlang timer) kill_after: 100");
    sandbox.beamtalk(&["run"]).fails().stdout_is("").stderr_has("its supervisor ended");
}

/// A program, and a test of it, that uses a class for the first time once the file `go` exists.
fn waiting_for_go() -> Sandbox {
    let run = "  class run =>
    Console printLine: System pid
    [File exists: \"go\"] whileFalse: [Timer sleep: 20]
    Unloaded new";
    program(run)
        .with("src/Unloaded.bt", "Value subclass: Unloaded\n")
        .with("test/wait_test.bt", "TestCase subclass: WaitTest\n  testWaits => Main run\n")
}

#[test]
fn a_run_whose_code_is_taken_away_fails_and_says_why() {
    for command in ["run", "test"] {
        let sandbox = waiting_for_go();
        let running = Running::start(&sandbox, &[command]);
        sandbox.beamtalk(&["clean"]).succeeds();
        sandbox.write("go", "");
        running.finish().fails().stderr_has("_build was cleaned");
    }
}

#[test]
fn a_run_whose_code_is_taken_away_still_stops_for_a_signal() {
    for command in ["run", "test"] {
        let sandbox = waiting_for_go().with(
            "src/Main.bt",
            format!("Object subclass: Main\n  class run => {ANNOUNCE_AND_WAIT}\n"),
        );
        let running = Running::start(&sandbox, &[command]);
        sandbox.beamtalk(&["clean"]).succeeds();
        running.signal(SIGTERM);
        running.finish().exits_with(143);
    }
}

#[test]
fn one_signal_ends_a_vm_that_does_not_answer() {
    let sandbox = program(&format!("  class run => {ANNOUNCE_AND_WAIT}"));
    let running = Running::start(&sandbox, &["run"]);
    send(running.vm, SIGSTOP);
    running.signal(SIGTERM);
    running.finish().exits_with(143);
}

#[test]
fn a_signal_ends_a_program_whose_output_nobody_reads() {
    for selector in ["print:", "error:"] {
        let sandbox = program(&format!(
            "  class run =>
    Console printLine: System pid
    Timer after: 300 do: [File writeAll: \"stuck\" contents: \"\"]
    [true] whileTrue: [Console {selector} (\"x\" repeat: 100000)]"
        ));
        let mut running = Running::start(&sandbox, &["run"]);
        eventually("the pipe is full", || sandbox.exists("stuck"));
        running.signal(SIGTERM);
        eventually("the tool ends", || running.tool.try_wait().unwrap().is_some());
        running.finish().exits_with(143);
    }
}

#[test]
fn a_signal_still_ends_the_tool_after_a_vm_has_come_and_gone() {
    let manifest = "[package]\nname = 'tool'\nversion = '0.1.0'\n[scripts]\n\
                    prebuild = 'touch waiting; until [ -e go ] || [ ! -e waiting ]; do sleep 0.05; done'\n";
    let script =
        "Object subclass: Build\n  class run => Console print: (File readAll: \"made\") unwrap\n";
    let sandbox = Sandbox::new().with("made", manifest).with("build.bt", script);
    let mut tool = sandbox.command(&["build", "--build-script"]).spawn().unwrap();
    eventually("the second step runs", || sandbox.exists("waiting"));
    send(tool.id() as pid_t, SIGTERM);
    eventually("the tool ends", || tool.try_wait().unwrap().is_some());
    sandbox.write("go", "");
    let status = tool.wait().unwrap();
    assert!(status.signal() == Some(SIGTERM) || status.code() == Some(143), "{status}");
}
