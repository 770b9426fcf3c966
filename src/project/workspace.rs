//! The packages that share one lockfile, opened for one command. A lone package is a workspace too.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::manifest::{self, Pattern};
use super::{Context, Project};
use crate::diagnostics::{Diagnostic, Error, Place, Result, Source, suggest};
use crate::platform::{files, text};
use crate::project;
use crate::store::{Digest, Lock};

/// Lists the workspaces that a parent `beamtalk` has locked while it runs a script. A `beamtalk`
/// that the script starts must not wait for those locks.
pub const HELD_VARIABLE: &str = "BEAMTALK_HELD";

pub struct Workspace {
    /// The root manifest, which may describe no package.
    pub project: Arc<Project>,
    /// Every package, the root's first.
    pub members: Vec<Arc<Project>>,
    /// The member that `-p` or the user's folder picks.
    picked: Option<usize>,
    /// Other commands on these packages, and `cache clean`, wait until these are dropped.
    pub locks: Arc<Locks>,
    display_root: DisplayRoot,
}

pub type Locks = Vec<Lock>;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Members {
    /// One that is listed but missing is an error.
    All,
    Present,
}

/// Messages show paths relative to this package: the one that the user is in, or named.
struct DisplayRoot {
    root: PathBuf,
    shown: PathBuf,
}

impl DisplayRoot {
    fn new(context: &Context, root: &Path) -> Self {
        let current_dir = &context.environment.current_dir;
        let around = project::enclosing_root(current_dir).filter(|around| root.starts_with(around));
        let root = around.unwrap_or(root);
        Self { root: root.to_owned(), shown: project::shown_root(root, current_dir) }
    }

    fn show(&self, folder: &Path) -> PathBuf {
        self.shown.join(files::relative(folder, &self.root)).components().collect()
    }
}

impl Workspace {
    /// The one that the command is about.
    pub fn current(context: &Context) -> Result<Self> {
        Self::open(context, &context.project_root()?)
    }

    /// The workspace of the package at `start`.
    pub fn open(context: &Context, start: &Path) -> Result<Self> {
        Self::open_with(context, start, Members::All)
    }

    pub fn open_with(context: &Context, start: &Path, wanted: Members) -> Result<Self> {
        let root = root_around(context, start)?;
        // Manifests are read under the lock, since the command that holds it may be editing one.
        let locks = lock(context, &root)?.into_iter().chain(context.store()?.hold(&context.ui));
        Self::load(context, start, &root, locks.collect(), wanted)
    }

    /// As [`Self::open`], for a command that writes nothing.
    pub fn read(context: &Context, start: &Path) -> Result<Self> {
        Self::load(context, start, &root_around(context, start)?, Vec::new(), Members::All)
    }

    fn load(
        context: &Context,
        start: &Path,
        root: &Path,
        locks: Locks,
        wanted: Members,
    ) -> Result<Self> {
        let display_root = DisplayRoot::new(context, start);
        let project = Arc::new(load_root(context, root, display_root.show(root))?);
        let mut members = Vec::from_iter(project.manifest.is_package.then(|| project.clone()));
        let mut problems = Vec::new();
        let folders = match wanted {
            Members::All => project.member_folders()?,
            Members::Present => project.present_member_folders()?,
        };
        for folder in folders {
            match Project::load(&folder, display_root.show(&folder))
                .and_then(|it| check_member(it, &members))
            {
                Ok(member) => members.push(Arc::new(member)),
                Err(error) => problems.extend(error.diagnostics),
            }
        }
        if !problems.is_empty() {
            return Err(problems.into());
        }
        let may_be_absent = wanted == Members::Present
            && (project.missing_member().is_some()
                || project.member_patterns().any(Pattern::is_glob));
        let picked = match &context.member {
            Some(name) if may_be_absent => position_of(name, &members).ok(),
            Some(name) => Some(position_of(name, &members)?),
            None => members.iter().position(|member| member.root == start && start != root),
        };
        Ok(Self { project, members, picked, locks: Arc::new(locks), display_root })
    }

    pub fn root(&self) -> &Path {
        &self.project.root
    }

    pub fn lacks_named_members(&self) -> bool {
        self.project.missing_member().is_some()
    }

    pub fn has_member_globs(&self) -> bool {
        self.project.member_patterns().any(Pattern::is_glob)
    }

    /// The members that a command on any number of them is about.
    pub fn selected(&self) -> &[Arc<Project>] {
        self.picked.map_or(&self.members, |index| &self.members[index..=index])
    }

    /// The picked member, or else the root, which may not be a package.
    pub fn nearest(&self) -> &Arc<Project> {
        self.picked.map_or(&self.project, |index| &self.members[index])
    }

    /// The member that a command on one package is about.
    pub fn one(&self) -> Result<&Arc<Project>> {
        match self.selected() {
            _ if self.nearest().manifest.is_package => Ok(self.nearest()),
            [only] => Ok(only),
            all => {
                let names: Vec<_> = all.iter().map(|member| member.name().as_str()).collect();
                Err(Error::new("this workspace is not a package, and this command needs one")
                    .with_help(format!("pick a member with -p NAME: {}", names.join(", "))))
            }
        }
    }

    /// Puts `project` in the place of the one that has its folder.
    pub fn replace(&mut self, project: Project) {
        let project = Arc::new(project);
        let all = self.members.iter_mut().chain([&mut self.project]);
        all.filter(|old| old.root == project.root).for_each(|old| *old = project.clone());
    }

    /// A folder as messages show it.
    pub fn show(&self, folder: &Path) -> PathBuf {
        self.display_root.show(folder)
    }

    /// The warnings of a root manifest that is not a package, and one for each member's `[patch]`.
    pub fn warnings(&self) -> Vec<Diagnostic> {
        let own =
            self.project.manifest.warnings.iter().filter(|_| !self.project.manifest.is_package);
        let others = self.members.iter().filter(|member| member.root != self.project.root);
        let ignored = others.flat_map(|member| member.manifest.patches.first()).map(|patch| {
            Diagnostic::warning("a member's [patch] has no effect")
                .with_help("move it to the workspace's own manifest")
                .at(patch.place.clone())
        });
        own.cloned().chain(ignored).collect()
    }
}

/// Locks the workspace at `root`. `None` if a parent `beamtalk` already has the lock.
pub fn lock(context: &Context, root: &Path) -> Result<Option<Lock>> {
    if context.environment.lists(HELD_VARIABLE, &folder_id(root)) {
        return Ok(None);
    }
    let lock = Lock::on_folder(root, "with this package", &context.ui)?;
    files::remove_scratch(root);
    Ok(Some(lock))
}

/// Identifies a folder in an environment variable's list. Unlike its path, it has no spaces.
pub fn folder_id(folder: &Path) -> String {
    Digest::of(folder.as_os_str().as_encoded_bytes()).to_string()
}

/// The nearest folder above `start` whose `[workspace]` names it, or else `start`.
pub fn root_around(context: &Context, start: &Path) -> Result<PathBuf> {
    for outer in manifests_above(context, start) {
        let outer = outer?;
        if outer.present_member_folders()?.contains(start) {
            return Ok(outer.root);
        }
    }
    Ok(start.to_owned())
}

/// The manifests above `start` that may have a `[workspace]`, the nearest first.
pub fn manifests_above(context: &Context, start: &Path) -> impl Iterator<Item = Result<Project>> {
    let display_root = DisplayRoot::new(context, start);
    // A package above that has no workspace must not matter, even if it is broken.
    let has_workspace = |source: Arc<Source>| {
        let starts =
            |line: &str| line.trim_start_matches(['[', ' ', '\t']).starts_with("workspace");
        source.text.lines().any(starts)
    };
    let is_candidate = move |folder: &&Path| {
        context.scripted.as_ref().is_some_and(|(root, _)| root == folder)
            || folder.join(manifest::FILE_NAME).is_file()
                && project::read_manifest(folder, folder).is_ok_and(has_workspace)
    };
    let folders = start.ancestors().skip(1).filter(is_candidate);
    folders.map(move |folder| load_root(context, folder, display_root.show(folder)))
}

/// The member folders that exist, even those whose manifest has errors.
pub fn member_folders(context: &Context, root: &Path) -> Result<BTreeSet<PathBuf>> {
    load_root(context, root, root.to_owned())?.present_member_folders()
}

fn load_root(context: &Context, root: &Path, shown: PathBuf) -> Result<Project> {
    let mut layers = vec![match &context.scripted {
        Some((scripted, source)) if scripted == root => source.clone(),
        _ => project::read_manifest(root, &shown)?,
    }];
    for path in &context.configs {
        let location = context.environment.current_dir.join(path);
        layers.push(text::read(&location, &path.display().to_string())?);
    }
    Project::new(root, shown, layers)
}

fn check_member(member: Project, others: &[Arc<Project>]) -> Result<Project> {
    let name_place = |project: &Project| {
        let start = || Place::new(&project.layers[0], 0..1);
        project.manifest.package.name_place.clone().unwrap_or_else(start)
    };
    let name = member.name();
    let problem = if member.manifest.members.is_some() {
        Diagnostic::error(format!("the member {} has a [workspace] of its own", member.show("")))
            .with_help("workspaces do not nest: list its members in the outer one")
    } else if let Some(other) = others.iter().find(|other| other.name() == name) {
        let path = other.show(manifest::FILE_NAME);
        Diagnostic::error(format!("two members are named {name}: this one, and {path}"))
            .with_label(name_place(other), "the other is named here")
            .with_help("rename one of them")
    } else {
        return Ok(member);
    };
    Err(problem.at(name_place(&member)).into())
}

fn position_of(name: &str, members: &[Arc<Project>]) -> Result<usize> {
    let names: Vec<_> = members.iter().map(|member| member.name().as_str()).collect();
    names.iter().position(|other| *other == name).ok_or_else(|| {
        Error::new(format!("this workspace has no member named '{name}'"))
            .with_help(suggest::one_of(name, &names))
    })
}
