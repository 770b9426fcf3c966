//! `--watch`: runs the command as a child, and again whenever a file that it reads has changed.
//!
//! It looks at the files a few times a second, and compares what they hold. That works on mounts
//! that send no events, however an editor saves, and when a script rewrites a file unchanged.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, ExitCode};
use std::time::{Duration, Instant};
use std::{env, fs, thread};

use signal_hook::iterator::Signals;

use crate::build::{Scope, Subject};
use crate::context::Context;
use crate::error::{IoResult, Result};
use crate::manifest::{self, Wanted};
use crate::project::{self, NATIVE_FOLDER, Project, SOURCE_FOLDER, TEST_FOLDER};
use crate::store::{Digest, Stamp};
use crate::{deps, files, signals};

const PAUSE: Duration = Duration::from_millis(100);
/// How long a program may take to stop.
const GRACE: Duration = Duration::from_secs(10);

pub fn watch(context: &Context, subject: &Subject, scope: Scope) -> Result<ExitCode> {
    let program = env::current_exe().cannot("find", Path::new("beamtalk"))?;
    let mut arguments: Vec<_> = env::args_os().skip(1).collect();
    // A later one would be the program's own.
    let own_flag = arguments.iter().position(|argument| argument == "--watch");
    own_flag.map(|position| arguments.remove(position));
    let mut interrupts = Signals::new(signals::stopping()).cannot("start", &program)?;
    let mut watched = Watched { subject, scope, seen: BTreeMap::new() };
    watched.changes();
    loop {
        let mut command = Command::new(&program);
        signals::end_with_parent(command.args(&arguments));
        let mut child = Some(command.spawn().cannot("start", &program)?);
        let changed = loop {
            thread::sleep(PAUSE);
            if let Some(signal) = interrupts.pending().next() {
                child.into_iter().for_each(stop);
                return Ok(ExitCode::from(128 + signal as u8));
            }
            let mut changed = watched.changes();
            // The command may write the lock itself.
            changed.retain(|path| child.is_none() || !path.ends_with(deps::LOCKFILE));
            if let Some(path) = changed.pop() {
                break path;
            }
            if child.take_if(|child| !matches!(child.try_wait(), Ok(None))).is_some() {
                watched.forgive(deps::LOCKFILE);
                context.ui.status("Watching", "for changes; Ctrl-C stops");
            }
        };
        child.into_iter().for_each(stop);
        // A save or a checkout may take several steps.
        while !watched.changes().is_empty() {
            thread::sleep(PAUSE);
        }
        let shown = files::relative(&changed, &context.environment.current_dir);
        context.ui.status("Changed", shown.display());
    }
}

fn stop(mut child: Child) {
    signals::send(child.id(), libc::SIGTERM);
    let asked = Instant::now();
    while matches!(child.try_wait(), Ok(None)) {
        if asked.elapsed() > GRACE {
            let _ = child.kill();
        }
        thread::sleep(PAUSE / 10);
    }
}

struct Watched<'a> {
    subject: &'a Subject,
    scope: Scope,
    seen: BTreeMap<PathBuf, (Option<Stamp>, Digest)>,
}

impl Watched<'_> {
    /// The files that are new, gone or different since the last look.
    fn changes(&mut self) -> Vec<PathBuf> {
        let before = std::mem::take(&mut self.seen);
        for path in self.paths() {
            let known = before.get(&path).copied();
            let known = known.filter(|(stamp, _)| stamp.is_some() && *stamp == Stamp::of(&path));
            self.seen.extend(known.or_else(|| look(&path)).map(|sighting| (path, sighting)));
        }
        let digest = |all: &BTreeMap<_, (_, Digest)>, path| all.get(path).map(|(_, it)| *it);
        let paths = before.keys().chain(self.seen.keys());
        paths.filter(|&path| digest(&before, path) != digest(&self.seen, path)).cloned().collect()
    }

    /// Takes the root's file `name` as it is now.
    fn forgive(&mut self, name: &str) {
        if let Subject::Package(root) = self.subject {
            let path = root.join(name);
            self.seen.extend(look(&path).map(|sighting| (path, sighting)));
        }
    }

    fn paths(&self) -> Vec<PathBuf> {
        let root = match self.subject {
            Subject::File(file) => return vec![file.location.clone()],
            Subject::Package(root) => root,
        };
        let mut paths = vec![root.join(deps::LOCKFILE)];
        let (mut waiting, mut visited) = (vec![root.clone()], BTreeSet::new());
        while let Some(package) = waiting.pop() {
            if !visited.insert(package.clone()) {
                continue;
            }
            let has_tests = package == *root && self.scope == Scope::Tests;
            let tests = has_tests.then_some(TEST_FOLDER);
            for folder in [SOURCE_FOLDER, NATIVE_FOLDER].into_iter().chain(tests) {
                let folder = package.join(folder);
                let found = project::scan(&folder, &["bt", "erl", "hrl", "xrl", "yrl"]);
                paths.extend(found.into_iter().flatten().map(|path| folder.join(path)));
            }
            paths.push(package.join(manifest::FILE_NAME));
            let Ok(Project { manifest, .. }) = Project::load(&package, PathBuf::new()) else {
                continue;
            };
            let for_tests = manifest.dev_dependencies.iter().filter(|_| has_tests);
            for dependency in manifest.dependencies.iter().chain(&manifest.patches).chain(for_tests)
            {
                if let Wanted::Path(path) = &dependency.wanted {
                    waiting.push(files::resolve(&package.join(path)));
                }
            }
        }
        paths
    }
}

fn look(path: &Path) -> Option<(Option<Stamp>, Digest)> {
    let stamp = Stamp::of(path).filter(Stamp::is_settled);
    Some((stamp, Digest::of(&fs::read(path).ok()?)))
}
