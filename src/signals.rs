//! The signals that ask the tool to stop, and passing them on.

use std::process::Command;

use libc::{SIGHUP, SIGINT, SIGTERM, c_int, pid_t};

/// SIGHUP is left out under `nohup`.
pub fn stopping() -> impl Iterator<Item = c_int> {
    // SAFETY: with a null new action, `sigaction` only fills in the zeroed struct that it is given.
    let hangup_is_ignored = unsafe {
        let mut current: libc::sigaction = std::mem::zeroed();
        libc::sigaction(SIGHUP, std::ptr::null(), &mut current);
        current.sa_sigaction == libc::SIG_IGN
    };
    [SIGINT, SIGTERM].into_iter().chain((!hangup_is_ignored).then_some(SIGHUP))
}

pub fn send(process: u32, signal: c_int) {
    // SAFETY: `kill` takes plain integers. It fails only if the process has just ended.
    unsafe { libc::kill(process as pid_t, signal) };
}

/// Has the child told to stop if the tool is killed outright, where the system can do that.
pub fn end_with_parent(command: &mut Command) -> &mut Command {
    #[cfg(target_os = "linux")]
    // SAFETY: `prctl` takes plain integers, and is async-signal-safe.
    unsafe {
        std::os::unix::process::CommandExt::pre_exec(command, || {
            libc::prctl(libc::PR_SET_PDEATHSIG, SIGTERM);
            Ok(())
        });
    }
    command
}
