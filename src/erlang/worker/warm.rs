//! The worker that outlives commands. Whatever goes wrong here, a fresh one does the work.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::thread;
use std::time::Duration;

use super::code::Code;
use crate::erlang::{Erlang, Term, frames};
use crate::platform::socket::{self, Socket, SocketListener};
use crate::platform::{Environment, private, process};
use crate::store::{Digest, Store};

const FOLDER: &str = "warm";
const SOCKET: &str = "socket";
const IDLE_SECONDS: u32 = 600;
/// A worker sends a heartbeat twice a second, once it has booted.
const HEARTBEAT_LIMIT: Duration = Duration::from_secs(3);
const BOOT_LIMIT: Duration = Duration::from_secs(10);

/// Where the worker of this user, tool and Erlang listens.
pub struct Warm {
    /// Private, since anyone who could enter it could have this user compile, or pose as the worker.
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
        let (root, user) =
            (erlang.root.as_os_str().as_encoded_bytes(), private::user_id().to_be_bytes());
        let parts = [crate::BUILD_ID.as_bytes(), erlang.version.as_bytes(), root, &user];
        let folder = store.folder(FOLDER, Digest::of_parts(parts));
        Some(Self { folder, idle_seconds: idle_seconds.unwrap_or(IDLE_SECONDS) })
    }

    pub fn socket(&self) -> PathBuf {
        self.folder.join(SOCKET)
    }

    /// The process id of the worker, if it is running and answers.
    pub fn process_id(&self) -> Option<i64> {
        let socket = connect(&private::open_folder(&self.folder).ok()?, &self.folder).ok()?;
        Term::decode(&frames::read(&socket).ok()?)?.as_integer()
    }

    pub(super) fn connect_or_start(&self, erlang: &Erlang, store: &Store) -> Option<Socket> {
        fs::create_dir_all(self.folder.parent()?).ok()?;
        let _ = private::create_folder(&self.folder);
        let folder = private::open_folder(&self.folder).ok()?;
        if let Ok(socket) = connect(&folder, &self.folder) {
            return Some(socket);
        }
        // If another command holds the lock, it is starting the worker, and we do not wait for it.
        folder.try_lock().ok()?;
        connect(&folder, &self.folder).ok().or_else(|| {
            let code = Code::install(erlang, store).ok().filter(|code| code.is_compiled)?;
            // Not a version manager's shim: it chooses by the current folder, and the worker's is `/`.
            let erlang = Erlang { program: erlang.root.join("bin/erl"), ..erlang.clone() };
            self.start(code.command(&erlang, "listen"), &folder).ok()
        })
    }

    /// The tool makes the socket, so that it can connect while the VM is still booting.
    fn start(&self, mut command: Command, folder: &File) -> io::Result<Socket> {
        self.abandon();
        let listener = SocketListener::bind(address(folder, &self.folder))?;
        command.arg("-extra").arg(self.socket()).arg(self.idle_seconds.to_string());
        command.stdin(socket::into_stdio(listener)).stdout(Stdio::null()).stderr(Stdio::null());
        let mut child = process::detach(&mut command).spawn()?;
        thread::spawn(move || child.wait());
        let socket = connect(folder, &self.folder)?;
        set_timeout(&socket, BOOT_LIMIT)?;
        Ok(socket)
    }

    /// The worker ends when it sees that its socket is gone.
    pub(super) fn abandon(&self) {
        let _ = fs::remove_file(self.socket());
    }

    /// Ends this user's workers, of every tool and Erlang.
    pub fn stop_all(store: &Store) {
        let stop = |folder: PathBuf| {
            let mut socket = connect(&private::open_folder(&folder)?, &folder)?;
            frames::write(&socket, &Term::atom("stop").encode())?;
            socket.read_to_end(&mut Vec::new())
        };
        for folder in fs::read_dir(store.bucket(FOLDER)).into_iter().flatten().flatten() {
            let _ = stop(folder.path());
        }
    }
}

fn address(folder: &File, path: &Path) -> PathBuf {
    socket::short_path(folder, path).join(SOCKET)
}

fn connect(folder: &File, path: &Path) -> io::Result<Socket> {
    let socket = Socket::connect(address(folder, path))?;
    set_timeout(&socket, HEARTBEAT_LIMIT)?;
    Ok(socket)
}

fn set_timeout(socket: &Socket, limit: Duration) -> io::Result<()> {
    socket.set_read_timeout(Some(limit)).and(socket.set_write_timeout(Some(limit)))
}
