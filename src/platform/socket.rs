//! Sockets between processes on this machine.

use std::fs::File;
use std::io;
use std::os::fd::{AsRawFd, OwnedFd};
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

pub use std::os::unix::net::{UnixListener as SocketListener, UnixStream as Socket};

/// A socket or a listener, to be one of a child's standard streams.
pub fn into_stdio(socket: impl Into<OwnedFd>) -> Stdio {
    socket.into().into()
}

/// Gives the child `socket` as the file descriptor `number`. Keep it open until the child starts.
pub fn pass_to_child(command: &mut Command, socket: &Socket, number: i32) {
    let descriptor = socket.as_raw_fd();
    let place_socket = move || {
        // SAFETY: both calls take plain integers. `dup2` onto itself would keep close-on-exec.
        let failed = unsafe {
            libc::dup2(descriptor, number) < 0 || libc::fcntl(number, libc::F_SETFD, 0) < 0
        };
        if failed { Err(io::Error::last_os_error()) } else { Ok(()) }
    };
    // SAFETY: the closure makes only async-signal-safe calls.
    unsafe { command.pre_exec(place_socket) };
}

/// The shortest name of the open `folder`, whose usual one is `path`. A socket's path may be only
/// about 100 bytes, and Linux has a short name for any open folder.
pub fn short_path(folder: &File, path: &Path) -> PathBuf {
    let short = PathBuf::from(format!("/proc/self/fd/{}", folder.as_raw_fd()));
    if short.is_dir() { short } else { path.to_owned() }
}
