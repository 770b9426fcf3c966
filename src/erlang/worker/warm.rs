//! The worker that outlives commands. Whatever goes wrong here, a fresh one does the work.

use std::fs::{self, DirBuilder, File};
use std::io::{self, Read};
use std::os::fd::{AsRawFd, OwnedFd, RawFd};
use std::os::unix::fs::{DirBuilderExt, MetadataExt};
use std::os::unix::net::{UnixListener, UnixStream};
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::thread;
use std::time::Duration;

use super::code::Code;
use crate::erlang::{Erlang, Term, frames};
use crate::platform::Environment;
use crate::store::{Digest, Store};

const FOLDER: &str = "warm";
const SOCKET: &str = "socket";
const IDLE_SECONDS: u32 = 600;
/// A worker speaks twice a second, once it has booted.
const SILENCE_LIMIT: Duration = Duration::from_secs(3);
const BOOT_LIMIT: Duration = Duration::from_secs(10);

/// Where the worker of this user, tool and Erlang listens.
pub struct Warm {
    folder: PathBuf,
    idle_seconds: u32,
}

impl Warm {
    /// `None` if it is switched off.
    pub fn of(environment: &Environment, erlang: &Erlang, store: &Store) -> Option<Self> {
        let setting = environment.variable("BEAMTALK_WARM");
        if setting.map_or(environment.variable("CI").is_some(), |value| value == "0") {
            return None;
        }
        let idle = environment.variable("BEAMTALK_WARM_SECONDS");
        let idle_seconds = idle.and_then(|text| text.to_str()?.parse().ok());
        let (root, user) = (erlang.root.as_os_str().as_encoded_bytes(), user().to_be_bytes());
        let parts = [crate::BUILD_ID.as_bytes(), erlang.version.as_bytes(), root, &user];
        let folder = store.folder(FOLDER, Digest::of_parts(parts));
        Some(Self { folder, idle_seconds: idle_seconds.unwrap_or(IDLE_SECONDS) })
    }

    pub fn socket(&self) -> PathBuf {
        self.folder.join(SOCKET)
    }

    /// The process id of the worker, if it is running and answers.
    pub fn process_id(&self) -> Option<i64> {
        let socket = connect(&open_private(&self.folder).ok()?, &self.folder).ok()?;
        Term::decode(&frames::read(&socket).ok()?)?.as_integer()
    }

    pub(super) fn connect_or_start(&self, erlang: &Erlang, store: &Store) -> Option<UnixStream> {
        fs::create_dir_all(self.folder.parent()?).ok()?;
        let _ = DirBuilder::new().mode(0o700).create(&self.folder);
        let folder = open_private(&self.folder).ok()?;
        if let Ok(socket) = connect(&folder, &self.folder) {
            return Some(socket);
        }
        // Whoever holds the lock is starting one, and this command does not wait to see.
        folder.try_lock().ok()?;
        connect(&folder, &self.folder).ok().or_else(|| {
            let code = Code::install(erlang, store).ok().filter(|code| code.is_compiled)?;
            // A version manager's shim would choose by the folder, which the worker leaves.
            let erlang = Erlang { program: erlang.root.join("bin/erl"), ..erlang.clone() };
            self.start(code.command(&erlang, "listen"), &folder).ok()
        })
    }

    /// The tool makes the socket, so that it can connect while the VM is still booting.
    fn start(&self, mut command: Command, folder: &File) -> io::Result<UnixStream> {
        self.abandon();
        let listener = UnixListener::bind(address(folder, &self.folder))?;
        command.arg("-extra").arg(self.socket()).arg(self.idle_seconds.to_string());
        command.stdin(OwnedFd::from(listener)).stdout(Stdio::null()).stderr(Stdio::null());
        let mut process = detach(&mut command).spawn()?;
        thread::spawn(move || process.wait());
        let socket = connect(folder, &self.folder)?;
        limit_silence(&socket, BOOT_LIMIT)?;
        Ok(socket)
    }

    /// The worker ends when it sees that its socket is gone.
    pub(super) fn abandon(&self) {
        let _ = fs::remove_file(self.socket());
    }

    /// Ends this user's workers, of every tool and Erlang.
    pub fn stop_all(store: &Store) {
        let stop = |folder: PathBuf| {
            let mut socket = connect(&open_private(&folder)?, &folder)?;
            frames::write(&socket, &Term::atom("stop").encode())?;
            socket.read_to_end(&mut Vec::new())
        };
        for folder in fs::read_dir(store.bucket(FOLDER)).into_iter().flatten().flatten() {
            let _ = stop(folder.path());
        }
    }
}

fn user() -> u32 {
    // SAFETY: it takes nothing and cannot fail.
    unsafe { libc::geteuid() }
}

/// Anyone who could enter the folder could have this user compile, or pose as the worker.
fn open_private(path: &Path) -> io::Result<File> {
    let folder = File::open(path)?;
    let metadata = folder.metadata()?;
    match metadata.is_dir() && metadata.uid() == user() && metadata.mode() & 0o077 == 0 {
        true => Ok(folder),
        false => Err(io::ErrorKind::PermissionDenied.into()),
    }
}

/// A socket's path may be only about 100 bytes. Linux has a short name for any open folder.
fn address(folder: &File, path: &Path) -> PathBuf {
    let short = PathBuf::from(format!("/proc/self/fd/{}", folder.as_raw_fd()));
    if short.is_dir() { &short } else { path }.join(SOCKET)
}

fn connect(folder: &File, path: &Path) -> io::Result<UnixStream> {
    let socket = UnixStream::connect(address(folder, path))?;
    limit_silence(&socket, SILENCE_LIMIT)?;
    Ok(socket)
}

fn limit_silence(socket: &UnixStream, limit: Duration) -> io::Result<()> {
    socket.set_read_timeout(Some(limit)).and(socket.set_write_timeout(Some(limit)))
}

/// Leaves the terminal, the user's folder, and any pipe that the tool inherited.
fn detach(command: &mut Command) -> &mut Command {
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
