//! The files that a command reads, and what they hold.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use notify::RecursiveMode;

use super::events::Folders;
use crate::build::{Scope, Subject};
use crate::deps::local::{Address, Names};
use crate::diagnostics::Result;
use crate::platform::files;
use crate::project::manifest::{self, Wanted};
use crate::project::workspace::Workspace;
use crate::project::{
    BUILD_SCRIPT, Context, NAMES_FILE, NATIVE_FOLDER, Project, SOURCE_FOLDER, contents,
};
use crate::store::{Digest, Stamp};
use crate::{deps, testing};

/// The package or files that the watched command works on.
pub struct Watched {
    pub subject: Subject,
    pub scope: Scope,
    /// Those that `test` was given, as real paths.
    pub test_paths: Vec<PathBuf>,
}

impl Watched {
    pub fn new(subject: Subject, scope: Scope) -> Self {
        Self { subject, scope, test_paths: Vec::new() }
    }

    pub fn package(context: &Context) -> Result<Self> {
        Ok(Self::new(Subject::Package(context.project_root()?), Scope::Package))
    }

    /// `paths` are as the user typed them.
    pub fn tests(context: &Context, paths: &[PathBuf]) -> Result<Self> {
        let (root, test_paths) = testing::package_under_test(context, paths)?;
        Ok(Self { subject: Subject::Package(root), scope: Scope::Tests, test_paths })
    }
}

#[derive(Default)]
pub struct Snapshot(BTreeMap<PathBuf, Digest>);

impl Snapshot {
    /// The files that are new, gone or different in `other`.
    pub fn differences(&self, other: &Self) -> BTreeSet<PathBuf> {
        let paths = self.0.keys().chain(other.0.keys());
        paths.filter(|&path| self.0.get(path) != other.0.get(path)).cloned().collect()
    }
}

pub struct Inputs<'a> {
    context: &'a Context,
    watched: &'a Watched,
    /// The last workspace that could be read. It is used while a manifest is broken.
    root: PathBuf,
    members: Vec<Arc<Project>>,
    /// A file whose stamp is unchanged is not read again.
    digests: BTreeMap<PathBuf, (Stamp, Digest)>,
}

#[derive(Default)]
struct Places {
    files: Vec<PathBuf>,
    /// Folders in which a file may appear at any depth.
    trees: Vec<PathBuf>,
}

impl<'a> Inputs<'a> {
    pub fn new(context: &'a Context, watched: &'a Watched) -> Self {
        let root = context.environment.current_dir.clone();
        Self { context, watched, root, members: Vec::new(), digests: BTreeMap::new() }
    }

    /// Also answers the folders in which a change would show.
    pub fn scan(&mut self) -> (Snapshot, Folders) {
        let Places { files, trees } = self.places();
        let parents = BTreeSet::from_iter(files.iter().filter_map(|file| file.parent()));
        let parents =
            parents.into_iter().filter(|it| !trees.iter().any(|tree| it.starts_with(tree)));
        let mut folders: Folders =
            parents.map(|it| (it.into(), RecursiveMode::NonRecursive)).collect();
        folders.extend(trees.into_iter().map(|tree| (tree, RecursiveMode::Recursive)));

        let before = std::mem::take(&mut self.digests);
        let digests = files.into_iter().filter_map(|path| {
            let stamp = Stamp::of(&path)?;
            let is_settled = stamp.is_settled();
            let known = before.get(&path).filter(|(old, _)| *old == stamp).map(|(_, it)| *it);
            let digest = known.or_else(|| Some(Digest::of(&fs::read(&path).ok()?)))?;
            self.digests.extend(is_settled.then(|| (path.clone(), (stamp, digest))));
            Some((path, digest))
        });
        (Snapshot(digests.collect()), folders)
    }

    fn places(&mut self) -> Places {
        match &self.watched.subject {
            Subject::Package(start) => self.places_of_workspace(start),
            Subject::Loose(loose) => {
                let paths = loose.paths().unwrap_or_default().into_iter();
                Places { files: paths.map(|it| loose.folder.join(it)).collect(), trees: Vec::new() }
            }
        }
    }

    fn places_of_workspace(&mut self, start: &Path) -> Places {
        if let Ok(workspace) = Workspace::read(self.context, start) {
            self.root = workspace.root().to_owned();
            self.members = workspace.members;
        }
        let (context, mut places) = (self.context, Places::default());
        let of_root = [deps::LOCKFILE, manifest::FILE_NAME, NAMES_FILE, BUILD_SCRIPT];
        places.files.extend(of_root.map(|it| self.root.join(it)));
        places
            .files
            .extend(context.configs.iter().map(|it| context.environment.current_dir.join(it)));
        places.files.push(start.join(manifest::FILE_NAME));
        if self.watched.scope == Scope::Tests {
            self.members.iter().for_each(|it| places.add_tests(it, &self.watched.test_paths));
        }
        let names = Names { context, workspace: Some(&self.root) };
        let patches = Project::load(&self.root, PathBuf::new()).ok().map(Arc::new);
        let mut waiting: Vec<_> = patches.into_iter().chain(self.members.clone()).collect();
        let mut visited: BTreeSet<_> = waiting.iter().map(|it| it.root.clone()).collect();
        while let Some(project) = waiting.pop() {
            places.add_sources(&project);
            for dependency in project.manifest.all_dependencies() {
                let folder = match (&dependency.wanted, names.find(&dependency.name)) {
                    (Wanted::Path(path), _) => files::resolve(&project.root.join(path)),
                    (Wanted::Local, Ok(Some(Address::Folder(folder)))) => folder,
                    _ => continue,
                };
                places.files.push(folder.join(manifest::FILE_NAME));
                if visited.insert(folder.clone()) {
                    waiting.extend(Project::load(&folder, PathBuf::new()).map(Arc::new));
                }
            }
        }
        places
    }
}

impl Places {
    fn add_sources(&mut self, project: &Project) {
        let native = project.files_in(NATIVE_FOLDER, &contents::ERLANG_EXTENSIONS);
        let found = [project.sources(), native].into_iter().flatten().flatten();
        self.files
            .extend(found.chain([manifest::FILE_NAME.into()]).map(|it| project.root.join(it)));
        self.trees.extend([SOURCE_FOLDER, NATIVE_FOLDER].map(|it| project.root.join(it)));
    }

    fn add_tests(&mut self, member: &Project, paths: &[PathBuf]) {
        let tested = member.with_tests_at(paths);
        let found = tested.test_files().unwrap_or_default().into_keys();
        self.files.extend(found.map(|it| member.root.join(it)));
        let folders = tested.test_places().into_iter().map(|it| member.root.join(it));
        self.trees.extend(folders.filter(|it| it.is_dir()));
    }
}
