//! Everything that wakes the watcher: files, signals, and messages from the command.

use std::collections::BTreeMap;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver, Sender};
use std::time::{Duration, SystemTime};
use std::{env, io, process, thread};

use notify::{Config, EventKindMask, RecommendedWatcher, RecursiveMode, Watcher};
use tempfile::TempDir;

use crate::diagnostics::{IoResult, Result};
use crate::platform::signals::{self, SIGCHLD, Signal};
use crate::platform::socket::{Socket, SocketListener};
use crate::platform::{metadata, private};

/// Some mounts send no events, so the files are also looked at this often.
const POLL: Duration = Duration::from_secs(2);
/// The same, if the system refuses to watch a folder.
const POLL_WITHOUT_EVENTS: Duration = Duration::from_millis(250);

pub type Folders = BTreeMap<PathBuf, RecursiveMode>;

pub enum Event {
    Files,
    Timeout,
    ChildEnded,
    Stop(Signal),
    /// The command begins a step that may write to watched files. With no name, it has ended one.
    Step {
        name: Option<PathBuf>,
        /// The command waits until this is dropped.
        _connection: Socket,
    },
}

pub struct Events {
    sender: Sender<Event>,
    receiver: Receiver<Event>,
    /// Keeps a burst of changes to one [`Event::Files`].
    is_queued: Arc<AtomicBool>,
    socket_folder: TempDir,
    watcher: Option<RecommendedWatcher>,
    /// With each folder's inode and creation time, since one that is made again needs a new watch.
    watched: BTreeMap<PathBuf, (RecursiveMode, u64, Option<SystemTime>)>,
}

impl Events {
    pub fn start() -> Result<Self> {
        let (sender, receiver) = mpsc::channel();
        let temporary = env::temp_dir();
        // A socket's path is limited to about 100 bytes.
        let listening = listen_in(&temporary).or_else(|_| listen_in(Path::new("/tmp")));
        let (socket_folder, listener) = listening.cannot("make a socket in", &temporary)?;
        let signals = signals::stopping_or_child_ended();
        let mut signals = signals.cannot("handle signals in", Path::new("beamtalk"))?;
        let (of_signals, of_steps) = (sender.clone(), sender.clone());
        thread::spawn(move || {
            let event = |it| if it == SIGCHLD { Event::ChildEnded } else { Event::Stop(it) };
            signals.try_for_each(|signal| of_signals.send(event(signal)).ok())
        });
        thread::spawn(move || {
            listener.incoming().flatten().try_for_each(|mut connection| {
                let mut name = Vec::new();
                let _ = connection.read_to_end(&mut name);
                let name = (!name.is_empty()).then(|| metadata::path_from_bytes(&name).to_owned());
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
        let timeout = if self.watcher.is_some() { POLL } else { POLL_WITHOUT_EVENTS };
        let event = self.receiver.recv_timeout(timeout).unwrap_or(Event::Timeout);
        if let Event::Files = event {
            self.is_queued.store(false, Ordering::SeqCst);
        }
        event
    }

    /// Watches these, and no others.
    pub fn watch(&mut self, folders: Folders) {
        let present = folders.into_iter().filter_map(|(folder, mode)| {
            let found = folder.metadata().ok()?;
            Some((folder, (mode, metadata::identity(&found).1, found.created().ok())))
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
        // Otherwise our own reading of the files would be an event too.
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

fn listen_in(temporary: &Path) -> io::Result<(TempDir, SocketListener)> {
    let folder = private::temporary_folder_in(temporary)?;
    let listener = SocketListener::bind(folder.path().join(process::id().to_string()))?;
    Ok((folder, listener))
}
