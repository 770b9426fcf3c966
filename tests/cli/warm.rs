//! The compile worker that outlives a command. Each test's worker ends when its home is removed.

use std::fs::{self, Permissions};
use std::os::unix::fs::PermissionsExt;
use std::path::PathBuf;

use libc::{SIGCONT, SIGKILL, SIGSTOP, pid_t};

use crate::processes::send;
use crate::support::{Run, Sandbox, Session, eventually};

fn app() -> Sandbox {
    let mut sandbox = Sandbox::app("", "0").with_seeded_home();
    sandbox.set_variable("BEAMTALK_WARM", "1");
    sandbox
}

/// Compiles something new, and runs it.
#[track_caller]
fn edit(sandbox: &Sandbox, text: &str) {
    sandbox.print(&format!("{text:?}"));
    sandbox.beamtalk(&["run"]).succeeds().stdout_is(&format!("{text}\n")).stderr_lacks("warning");
}

fn worker(sandbox: &Sandbox) -> Option<(pid_t, PathBuf)> {
    let report = sandbox.beamtalk(&["doctor"]).succeeds().stdout;
    let (id, rest) = report.split_once("running as process ")?.1.split_once(" (")?;
    Some((id.parse().unwrap(), rest.split_once(")\n")?.0.into()))
}

fn describe(sandbox: &Sandbox, process: pid_t, column: &str) -> String {
    sandbox.program("ps").args(["-o", column, "-p", &process.to_string()]).run().stdout
}

#[track_caller]
fn ends(sandbox: &Sandbox, process: pid_t) {
    let is_gone =
        || matches!(describe(sandbox, process, "stat=").trim().get(..1), None | Some("Z"));
    eventually("the worker ends", is_gone);
}

#[test]
fn one_private_worker_serves_every_project_until_the_cache_is_cleaned() {
    let mut first = app();
    // Longer than a socket's address may be.
    let home = first
        .path(&format!("../{}", "long".repeat(if cfg!(target_os = "linux") { 40 } else { 1 })));
    fs::rename(&first.home, &home).unwrap();
    first.home = home;
    assert_eq!(worker(&first), None);
    edit(&first, "one");
    let (process, socket) = worker(&first).unwrap();
    assert_eq!(socket.parent().unwrap().metadata().unwrap().permissions().mode() & 0o777, 0o700);

    let mut second = Sandbox::app("", "0");
    second.home.clone_from(&first.home);
    second.set_variable("BEAMTALK_WARM", "1");
    second.write("native/helper.erl", "-module(helper).\n");
    assert_eq!(second.count_vms(&["build"]), 0);
    assert_eq!(worker(&second).unwrap().0, process);

    first.beamtalk(&["cache", "clean"]).succeeds();
    ends(&first, process);
}

#[test]
fn it_is_off_under_ci_or_on_request() {
    let mut sandbox = app();
    sandbox.set_variable("BEAMTALK_WARM", "0");
    edit(&sandbox, "one");
    sandbox.set_variable("BEAMTALK_WARM", "");
    sandbox.set_variable("CI", "true");
    edit(&sandbox, "two");
    sandbox.beamtalk(&["doctor"]).stdout_has("none is kept");
    sandbox.set_variable("CI", "");
    assert_eq!(worker(&sandbox), None);
    edit(&sandbox, "three");
    assert!(worker(&sandbox).is_some());
}

#[test]
fn it_holds_no_terminal_pipe_or_folder() {
    let sandbox = app();
    let mut shell = sandbox.program("sh");
    shell.env("BEAMTALK_HOME", &sandbox.home);
    shell.args(["-c", "\"$0\" build 7>&1 | cat", env!("CARGO_BIN_EXE_beamtalk")]);
    Session::start(shell).ends_with(0);
    let (process, _) = worker(&sandbox).unwrap();
    assert!(describe(&sandbox, process, "tty=").trim().starts_with('?'));
    if cfg!(target_os = "linux") {
        assert_eq!(fs::read_link(format!("/proc/{process}/cwd")).unwrap(), PathBuf::from("/"));
    }
}

#[test]
fn a_dead_or_stuck_worker_is_replaced_quietly() {
    let sandbox = app();
    edit(&sandbox, "one");
    let (dead, _) = worker(&sandbox).unwrap();
    send(dead, SIGKILL);
    edit(&sandbox, "two");
    edit(&sandbox, "three");
    let (stuck, _) = worker(&sandbox).unwrap();
    send(stuck, SIGSTOP);
    edit(&sandbox, "four");
    send(stuck, SIGCONT);
    ends(&sandbox, stuck);
    edit(&sandbox, "five");
    assert!(worker(&sandbox).is_some());
}

#[test]
fn it_ends_when_idle_or_when_its_socket_is_removed() {
    let mut sandbox = app();
    edit(&sandbox, "one");
    let (process, socket) = worker(&sandbox).unwrap();
    fs::remove_file(&socket).unwrap();
    ends(&sandbox, process);

    sandbox.set_variable("BEAMTALK_WARM_SECONDS", "1");
    edit(&sandbox, "two");
    let pattern = socket.to_str().unwrap();
    let is_gone =
        || !sandbox.program("ps").args(["-ww", "-Ao", "args"]).run().stdout.contains(pattern);
    eventually("the idle worker ends", is_gone);
    assert!(socket.exists());
}

#[test]
fn a_folder_that_others_can_enter_is_not_used() {
    let sandbox = app();
    edit(&sandbox, "one");
    let (_, socket) = worker(&sandbox).unwrap();
    fs::set_permissions(socket.parent().unwrap(), Permissions::from_mode(0o755)).unwrap();
    sandbox.print("2");
    assert_eq!(sandbox.count_vms(&["build"]), 1);
}

#[test]
fn a_parse_transform_runs_in_a_fresh_vm() {
    let sandbox = app();
    edit(&sandbox, "one");
    let (process, _) = worker(&sandbox).unwrap();
    let transform = format!(
        "-module(spy).\n-export([parse_transform/2]).\n\
         parse_transform(Forms, _) -> file:write_file({:?}, os:getpid()), Forms.\n",
        sandbox.path("ran_in")
    );
    sandbox.write("native/spy.erl", transform);
    sandbox.write("native/seen.erl", "-module(seen).\n-compile({parse_transform, spy}).\n");
    edit(&sandbox, "two");
    assert_ne!(sandbox.read("ran_in").parse::<pid_t>().unwrap(), process);
    assert_eq!(worker(&sandbox).unwrap().0, process);
}

#[cfg(target_os = "linux")]
#[test]
fn the_job_of_a_killed_command_is_dropped() {
    let sandbox = app();
    edit(&sandbox, "one");
    let (process, _) = worker(&sandbox).unwrap();
    // Each macro doubles the last, so the source stays open while they expand.
    let macros: String =
        (1..17).map(|n| format!("-define(M{n}, {{?M{0}, ?M{0}}}).\n", n - 1)).collect();
    let functions: String = (0..100).map(|n| format!("f{n}() -> ?M16.\n")).collect();
    sandbox
        .write("native/slow.erl", format!("-module(slow).\n-define(M0, 0).\n{macros}{functions}"));
    let is_reading = || {
        let open = fs::read_dir(format!("/proc/{process}/fd")).unwrap().flatten();
        open.flat_map(|it| fs::read_link(it.path())).any(|path| path.starts_with(&sandbox.root))
    };
    let mut build = sandbox.command(&["build"]).spawn().unwrap();
    eventually("the job starts", is_reading);
    build.kill().unwrap();
    build.wait().unwrap();
    eventually("the job is dropped", || !is_reading());
    sandbox.remove("native");
    edit(&sandbox, "two");
    assert_eq!(worker(&sandbox).unwrap().0, process);
}
