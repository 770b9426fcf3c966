//! `--watch`: runs the command as a child, and again whenever a file that it reads has changed.
//!
//! Events only say when to look. What counts is what the files hold, so it does not matter how an
//! editor saves, or that a script rewrites a file unchanged.

mod events;
mod inputs;
mod own_writes;

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, ExitCode};
use std::time::{Duration, Instant};
use std::{env, mem, thread};

use crate::build::WATCHER_VARIABLE;
use crate::deps;
use crate::diagnostics::{IoResult, Result};
use crate::platform::{files, signals};
use crate::project::{Context, manifest};
use events::{Event, Events};
use inputs::{Inputs, Snapshot};
use own_writes::OwnWrites;

pub use inputs::Watched;

/// How long files must stay the same. A save or a checkout may take several steps.
const QUIET: Duration = Duration::from_millis(50);
/// How long a program may take to stop.
const GRACE: Duration = Duration::from_secs(10);

struct Watcher<'a> {
    context: &'a Context,
    inputs: Inputs<'a>,
    events: Events,
    own_writes: OwnWrites,
    /// The files as the command is taken to have read them.
    known: Snapshot,
}

enum Next {
    Repeat(BTreeSet<PathBuf>),
    Exit(u8),
}

pub fn watch(context: &Context, watched: &Watched) -> Result<ExitCode> {
    let program = env::current_exe().cannot("find", Path::new("beamtalk"))?;
    let mut arguments: Vec<_> = env::args_os().skip(1).collect();
    // Only the first: a later `--watch` is an argument of the user's program.
    let own_flag = arguments.iter().position(|argument| argument == "--watch");
    own_flag.map(|position| arguments.remove(position));
    let mut watcher = Watcher {
        context,
        inputs: Inputs::new(context, watched),
        events: Events::start()?,
        own_writes: OwnWrites::default(),
        known: Snapshot::default(),
    };
    watcher.known = watcher.scan();
    loop {
        let mut command = Command::new(&program);
        command.args(&arguments).env(WATCHER_VARIABLE, watcher.events.socket_folder());
        let child = signals::end_with_parent(&mut command).spawn().cannot("start", &program)?;
        let changed = match watcher.follow(Running(child)) {
            Next::Repeat(changed) => changed,
            Next::Exit(status) => return Ok(ExitCode::from(status)),
        };
        if let Some(path) = changed.first() {
            let shown = files::relative(path, &context.environment.current_dir);
            context.ui.status("Changed", shown.display());
        }
        watcher.settle();
    }
}

impl Watcher<'_> {
    fn scan(&mut self) -> Snapshot {
        let (snapshot, folders) = self.inputs.scan();
        self.events.watch(folders);
        snapshot
    }

    /// Waits until the files stop changing, but only for a second: signals are not handled meanwhile.
    fn settle(&mut self) {
        for _ in 0..20 {
            let now = self.scan();
            if mem::replace(&mut self.known, now).differences(&self.known).is_empty() {
                break;
            }
            thread::sleep(QUIET);
        }
    }

    /// Waits for a reason to end this run, and stops it.
    fn follow(&mut self, mut child: Running) -> Next {
        let (mut step, mut has_ended) = (None::<PathBuf>, false);
        loop {
            let event = self.events.next();
            match event {
                Event::Stop(signal) => return Next::Exit(128 + signal as u8),
                Event::Files => thread::sleep(QUIET),
                _ => {}
            }
            let had_ended = mem::replace(&mut has_ended, child.has_ended());
            let now = self.scan();
            let mut changed = self.known.differences(&now);
            let must_repeat = match &step {
                None => {
                    self.own_writes.note_edits(&changed);
                    !changed.is_empty()
                }
                Some(name) if has_ended || matches!(event, Event::Step { .. }) => {
                    self.known = now;
                    let must_repeat = self.own_writes.may_hide_an_edit(name, &changed);
                    if !must_repeat && has_manifest(&changed) {
                        self.context.ui.warn(
                            "this run lacks the last change to a manifest that keeps changing",
                            "if it was you and not a script, change it once more",
                        );
                    }
                    // The command has said what it did to the lock.
                    changed.retain(|path| !path.ends_with(deps::LOCKFILE));
                    step = None;
                    must_repeat
                }
                // The step may hang, and the user may be correcting its script or URL.
                Some(_) => {
                    matches!(event, Event::Timeout)
                        && has_manifest(&changed)
                        && self.own_writes.may_repeat()
                }
            };
            if must_repeat {
                // Before `event` is dropped, which lets the command go on.
                drop(child);
                return Next::Repeat(changed);
            }
            if has_ended && !had_ended {
                self.context.ui.status("Watching", "for changes; Ctrl-C stops");
            }
            if let Event::Step { name, .. } = event {
                step = name.filter(|_| !has_ended);
            }
        }
    }
}

fn has_manifest(paths: &BTreeSet<PathBuf>) -> bool {
    paths.iter().any(|path| path.ends_with(manifest::FILE_NAME))
}

/// A run of the command, which is stopped when this is dropped.
struct Running(Child);

impl Running {
    fn has_ended(&mut self) -> bool {
        !matches!(self.0.try_wait(), Ok(None))
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        if !self.has_ended() {
            signals::send(self.0.id(), signals::SIGTERM);
        }
        let asked = Instant::now();
        while !self.has_ended() {
            if asked.elapsed() > GRACE {
                let _ = self.0.kill();
            }
            thread::sleep(QUIET / 5);
        }
    }
}
