//! Everything that wakes the watcher: files, signals, and messages from the command.

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::fs::Permissions;
use std::io::Read;
use std::os::unix::ffi::OsStringExt;
use std::os::unix::fs::{MetadataExt, PermissionsExt};
use std::os::unix::net::{UnixListener, UnixStream};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver, Sender};
use std::time::{Duration, SystemTime};
use std::{env, io, process, thread};

use libc::{SIGCHLD, c_int};
use notify::{Config, EventKindMask, RecommendedWatcher, RecursiveMode, Watcher};
use signal_hook::iterator::Signals;
use tempfile::TempDir;

use crate::diagnostics::{IoResult, Result};
use crate::platform::signals;

/// Some mounts send no events, so the files are also looked at this often.
const POLL: Duration = Duration::from_secs(2);
/// The same, if the system refuses to watch a folder.
const POLL_UNAIDED: Duration = Duration::from_millis(250);

pub type Folders = BTreeMap<PathBuf, RecursiveMode>;

pub enum Event {
    Files,
    Timeout,
    ChildEnded,
    Stop(c_int),
    /// The command begins a step that may write or, with no name, ends it.
    Step {
        name: Option<PathBuf>,
        /// The command waits until this is dropped.
        _connection: UnixStream,
    },
}

pub struct Events {
    sender: Sender<Event>,
    receiver: Receiver<Event>,
    /// Keeps a burst of changes to one [`Event::Files`].
    is_queued: Arc<AtomicBool>,
    socket_folder: TempDir,
    watcher: Option<RecommendedWatcher>,
    /// With each folder's inode and birth, since one that is made again needs a new watch.
    watched: BTreeMap<PathBuf, (RecursiveMode, u64, Option<SystemTime>)>,
}

impl Events {
    pub fn start() -> Result<Self> {
        let (sender, receiver) = mpsc::channel();
        let temporary = env::temp_dir();
        // A socket's path is limited to about 100 bytes.
        let listening = listen_in(&temporary).or_else(|_| listen_in(Path::new("/tmp")));
        let (socket_folder, listener) = listening.cannot("make a socket in", &temporary)?;
        let signals = Signals::new(signals::stopping().chain([SIGCHLD]));
        let mut signals = signals.cannot("handle signals in", Path::new("beamtalk"))?;
        let (of_signals, of_steps) = (sender.clone(), sender.clone());
        thread::spawn(move || {
            let event = |it| if it == SIGCHLD { Event::ChildEnded } else { Event::Stop(it) };
            signals.forever().try_for_each(|signal| of_signals.send(event(signal)).ok())
        });
        thread::spawn(move || {
            listener.incoming().flatten().try_for_each(|mut connection| {
                let mut name = Vec::new();
                let _ = connection.read_to_end(&mut name);
                let name = (!name.is_empty()).then(|| OsString::from_vec(name).into());
                of_steps.send(Event::Step { name, _connection: connection }).ok()
            })
        });
        let (is_queued, watcher, watched) = Default::default();
        Ok(Self { sender, receiver, is_queued, socket_folder, watcher, watched })
    }

    pub fn socket_folder(&self) -> &Path {
        self.socket_folder.path()
    }

    pub fn next(&self) -> Event {
        let patience = if self.watcher.is_some() { POLL } else { POLL_UNAIDED };
        let event = self.receiver.recv_timeout(patience).unwrap_or(Event::Timeout);
        if let Event::Files = event {
            self.is_queued.store(false, Ordering::SeqCst);
        }
        event
    }

    /// Watches these, and no others.
    pub fn watch(&mut self, folders: Folders) {
        let present = folders.into_iter().filter_map(|(folder, mode)| {
            let metadata = folder.metadata().ok()?;
            Some((folder, (mode, metadata.ino(), metadata.created().ok())))
        });
        let present = BTreeMap::from_iter(present);
        if present != self.watched {
            self.watched = present;
            self.watcher = self.new_watcher().ok();
            // Something may have changed before it began.
            self.notifier()();
        }
    }

    fn new_watcher(&self) -> notify::Result<RecommendedWatcher> {
        // Reading is an event too, and would wake us after each look.
        let config = Config::default().with_event_kinds(EventKindMask::CORE);
        let notify = self.notifier();
        let mut watcher =
            RecommendedWatcher::new(move |_| notify(), config.with_follow_symlinks(false))?;
        self.watched.iter().try_for_each(|(folder, (mode, ..))| watcher.watch(folder, *mode))?;
        Ok(watcher)
    }

    fn notifier(&self) -> impl Fn() + Send + use<> {
        let (sender, is_queued) = (self.sender.clone(), Arc::clone(&self.is_queued));
        move || {
            if !is_queued.swap(true, Ordering::SeqCst) {
                let _ = sender.send(Event::Files);
            }
        }
    }
}

fn listen_in(temporary: &Path) -> io::Result<(TempDir, UnixListener)> {
    let private = Permissions::from_mode(0o700);
    let folder = tempfile::Builder::new().permissions(private).tempdir_in(temporary)?;
    let listener = UnixListener::bind(folder.path().join(process::id().to_string()))?;
    Ok((folder, listener))
}
