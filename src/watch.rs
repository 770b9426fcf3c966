//! `--watch`: runs the command as a child, and again whenever a file that it reads has changed.
//!
//! It looks at the files a few times a second, and compares what they hold. That works on mounts
//! that send no events, however an editor saves, and when a script rewrites a file unchanged.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, ExitCode};
use std::sync::Arc;
use std::time::{Duration, Instant};
use std::{env, fs, thread};

use signal_hook::iterator::Signals;

use crate::build::{Scope, Subject};
use crate::context::Context;
use crate::deps::local::{Address, Names};
use crate::error::{IoResult, Result};
use crate::manifest::{self, Wanted};
use crate::project::{BUILD_SCRIPT, NAMES_FILE, NATIVE_FOLDER, Project, TEST_FOLDER, contents};
use crate::store::{Digest, Stamp};
use crate::workspace::Workspace;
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
    let mut watched = Watched {
        context,
        subject,
        scope,
        root: context.environment.current_dir.clone(),
        members: Vec::new(),
        seen: BTreeMap::new(),
    };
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
                watched.forgive(&watched.root.join(deps::LOCKFILE));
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
    context: &'a Context,
    subject: &'a Subject,
    scope: Scope,
    root: PathBuf,
    members: Vec<Arc<Project>>,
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

    /// Takes the file at `path` as it is now.
    fn forgive(&mut self, path: &Path) {
        self.seen.extend(look(path).map(|sighting| (path.to_owned(), sighting)));
    }

    fn paths(&mut self) -> Vec<PathBuf> {
        let start = match self.subject {
            Subject::Loose(loose) => {
                let paths = loose.paths().unwrap_or_default().into_iter();
                return paths.map(|path| loose.folder.join(path)).collect();
            }
            Subject::Package(start) => start,
        };
        // While a manifest is broken, the packages of the last look are kept.
        if let Ok(workspace) = Workspace::read(self.context, start) {
            self.root = workspace.root().to_owned();
            self.members = workspace.members;
        }
        let of_root = [deps::LOCKFILE, manifest::FILE_NAME, NAMES_FILE, BUILD_SCRIPT];
        let configs =
            self.context.configs.iter().map(|it| self.context.environment.current_dir.join(it));
        let mut paths: Vec<_> =
            of_root.iter().map(|it| self.root.join(it)).chain(configs).collect();
        paths.push(start.join(manifest::FILE_NAME));
        let names = Names { context: self.context, workspace: Some(&self.root) };
        let patches = Project::load(&self.root, PathBuf::new()).ok().map(Arc::new);
        let mut waiting: Vec<_> = patches.into_iter().chain(self.members.clone()).collect();
        let mut visited: BTreeSet<_> = waiting.iter().map(|it| it.root.clone()).collect();
        while let Some(project) = waiting.pop() {
            let is_member = self.members.iter().any(|member| member.root == project.root);
            let tests = (is_member && self.scope == Scope::Tests)
                .then(|| project.files_in(TEST_FOLDER, &["bt"]));
            let native = project.files_in(NATIVE_FOLDER, &contents::ERLANG_EXTENSIONS);
            let found = [project.sources(), native].into_iter().chain(tests).flatten().flatten();
            paths.extend(found.chain([manifest::FILE_NAME.into()]).map(|it| project.root.join(it)));
            for dependency in project.manifest.all_dependencies() {
                let folder = match (&dependency.wanted, names.find(&dependency.name)) {
                    (Wanted::Path(path), _) => files::resolve(&project.root.join(path)),
                    (Wanted::Local, Ok(Some(Address::Folder(folder)))) => folder,
                    _ => continue,
                };
                paths.push(folder.join(manifest::FILE_NAME));
                if visited.insert(folder.clone()) {
                    waiting.extend(Project::load(&folder, PathBuf::new()).map(Arc::new));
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
