//! Starting processes in ways that the standard library offers only on Unix.

use std::os::fd::RawFd;
use std::os::unix::process::CommandExt;
use std::process::Command;
use std::{fs, io};

pub use std::os::unix::process::parent_id;

/// Replaces this process with `command`. It returns only if that fails.
pub fn replace_with(command: &mut Command) -> io::Error {
    command.exec()
}

/// Has the child leave the terminal, the current folder, and any pipe that the tool inherited.
pub fn detach(command: &mut Command) -> &mut Command {
    let open = fs::read_dir("/dev/fd").into_iter().flatten().flatten();
    let open: Vec<RawFd> = open.filter_map(|it| it.file_name().to_str()?.parse().ok()).collect();
    let leave = move || {
        // SAFETY: both calls take plain integers.
        unsafe {
            libc::setsid();
            for &descriptor in open.iter().filter(|&&descriptor| descriptor > 2) {
                libc::fcntl(descriptor, libc::F_SETFD, libc::FD_CLOEXEC);
            }
        }
        Ok(())
    };
    // SAFETY: the closure makes only async-signal-safe calls.
    unsafe { command.current_dir("/").pre_exec(leave) }
}
