//! Answers the solver's questions from the lock, the manifests and the sources.

mod hex;
mod local;
mod log;
mod packages;

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use rayon::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};
use semver::Version;

use super::conflict;
use super::graph::Graph;
use super::key::{Edge, Key, Listing, Location, Purpose};
use super::lockfile::{self, Lockfile};
use super::memo::Memo;
use super::solver::{self, Catalogue, Need, Outcome};
use super::sources::{GitCache, Registry, RegistryRelease};
use crate::diagnostics::{Error, Result};
use crate::naming::PackageName;
use crate::project::requirement::{self, Requirement, Versions};
use crate::project::workspace::Workspace;
use crate::project::{Context, without_credentials};
use hex::HexState;

pub use log::SolverLog;
pub use packages::LoadedPackage;

const PARALLEL_FETCHES: usize = 8;

/// Which locked packages may be updated although they still meet their requirements.
#[derive(Clone, Copy)]
pub enum Unlock<'a> {
    Nothing,
    These(&'a [String]),
    Everything,
}

/// A version that a source offers.
pub struct Candidate {
    pub version: Version,
    /// It is chosen only if the lock already has it.
    pub yanked: bool,
    /// A version that is not retired is preferred.
    pub retired: bool,
    /// It is not in the cache and cannot be fetched, so it is the last choice.
    pub unavailable: bool,
}

pub struct Resolver<'a> {
    pub context: &'a Context,
    pub workspace: &'a Workspace,
    lock: &'a Lockfile,
    unlock: Unlock<'a>,
    skips_missing_paths: bool,
    /// What to resolve besides the members.
    extra: Vec<Edge>,
    git: GitCache<'a>,
    registry: Registry,
    /// The indexes that dependencies name, by what the lock calls them.
    other_registries: Memo<String, Registry>,
    index: Memo<Option<String>, PathBuf>,
    releases: Memo<(PackageName, Listing), Arc<Vec<RegistryRelease>>>,
    local: Memo<PackageName, Location>,
    packages: Memo<(Key, Option<Version>), Arc<LoadedPackage>>,
    hex: HexState<'a>,
    pool: OnceLock<Option<ThreadPool>>,
    log: Mutex<SolverLog>,
}

impl<'a> Resolver<'a> {
    pub fn new(
        context: &'a Context,
        workspace: &'a Workspace,
        lock: &'a Lockfile,
        unlock: Unlock<'a>,
    ) -> Result<Self> {
        let fetching = context.for_fetching()?;
        Ok(Self {
            context,
            workspace,
            lock,
            unlock,
            skips_missing_paths: false,
            extra: Vec::new(),
            git: GitCache::new(fetching.clone()),
            registry: Registry::of(context, workspace)?,
            other_registries: Memo::default(),
            local: Memo::default(),
            index: Memo::default(),
            releases: Memo::default(),
            packages: Memo::default(),
            hex: HexState::new(fetching),
            pool: OnceLock::new(),
            log: Mutex::default(),
        })
    }

    pub fn skipping_missing_paths(self) -> Self {
        Self { skips_missing_paths: true, ..self }
    }

    /// Prepares to solve again, with `extra` as further requirements. What was fetched is kept.
    pub fn with_extra(self, extra: Vec<Edge>) -> Self {
        Self { extra, log: Mutex::default(), ..self }
    }

    pub fn has_every_member(&self) -> bool {
        self.extra.is_empty() && !self.workspace.lacks_named_members()
    }

    pub fn resolve(&self) -> Result<Graph> {
        let versions = self.solve()?;
        self.fetch_tarballs(&versions)?;
        Graph::assemble(self, &versions)
    }

    pub fn solve(&self) -> Result<BTreeMap<Key, Version>> {
        self.prefetch();
        self.allow_prompts();
        match solver::solve(self, Key::Workspace, only_version())? {
            Outcome::Solved(versions) => Ok(versions),
            Outcome::Conflict(links) => Err(conflict::explain(self, &links)),
        }
    }

    pub fn allow_prompts(&self) {
        if self.git.allow_prompts() {
            self.local.forget_failures();
            self.index.forget_failures();
            self.releases.forget_failures();
            self.packages.forget_failures();
        }
    }

    pub fn log(&self) -> MutexGuard<'_, SolverLog> {
        self.log.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The solver asks for one package at a time, so its likely choices are first fetched in
    /// parallel. A failure is remembered, and reported only if the solver asks for that package.
    fn prefetch(&self) {
        let mut level = vec![(Key::Workspace, Requirement::any())];
        let mut seen = BTreeSet::new();
        let visit = |(key, requirement): &(Key, Requirement)| {
            let version = self.best(key, &requirement.versions).ok()??;
            self.edges(key, &version).ok()
        };
        while !level.is_empty() {
            let remote = level.iter().filter(|(key, _)| !self.is_local(key)).count();
            let edges = self.in_parallel(&level, remote, visit).into_iter().flatten().flatten();
            let edges =
                edges.filter(|e| e.purpose != Purpose::Optional && seen.insert(e.to.clone()));
            level = edges.map(|edge| (edge.to, edge.requirement)).collect();
        }
    }

    /// Uses threads only if several of `items` are `remote`, and so may have to wait.
    fn in_parallel<T: Sync, R: Send>(
        &self,
        items: &[T],
        remote: usize,
        fetch: impl Fn(&T) -> R + Sync,
    ) -> Vec<R> {
        let start = || ThreadPoolBuilder::new().num_threads(PARALLEL_FETCHES).build().ok();
        match (remote > 1).then(|| self.pool.get_or_init(start).as_ref()).flatten() {
            None => items.iter().map(fetch).collect(),
            Some(pool) => {
                let progress = self.context.ui.progress("Fetching", items.len());
                let fetch = |item| (fetch(item), progress.advance()).0;
                pool.install(|| items.par_iter().with_max_len(1).map(fetch).collect())
            }
        }
    }

    fn is_local(&self, key: &Key) -> bool {
        matches!(key, Key::Workspace | Key::Tests(_) | Key::Package(_, Location::Folder(_)))
    }

    fn is_unlocked(&self, name: &str) -> bool {
        match self.unlock {
            Unlock::Nothing => false,
            Unlock::These(names) => names.iter().any(|unlocked| unlocked == name),
            Unlock::Everything => true,
        }
    }

    /// The version that the lock names, for a package whose source offers several.
    pub fn locked_version(&self, key: &Key) -> Option<&Version> {
        match key {
            Key::Package(name, Location::Registry(listing)) => {
                self.locked_release(name, listing)?.version.as_ref()
            }
            Key::Hex(name) => Some(&self.lock.native.get(name)?.version),
            _ => None,
        }
    }

    /// Every version that the source of `key` offers.
    pub fn candidates(&self, key: &Key) -> Result<Vec<Candidate>> {
        let only = |version| {
            Ok(vec![Candidate { version, yanked: false, retired: false, unavailable: false }])
        };
        match key {
            Key::Workspace | Key::Tests(_) => only(only_version()),
            Key::Package(name, Location::Registry(listing)) => {
                let candidate = |release: &RegistryRelease| Candidate {
                    version: release.version.clone(),
                    yanked: release.yanked,
                    retired: false,
                    unavailable: false,
                };
                Ok(self.releases(name, listing)?.iter().map(candidate).collect())
            }
            Key::Hex(name) => self.hex_candidates(name),
            Key::Package(..) => {
                only(self.load(key, None)?.project.manifest.package.version.clone())
            }
        }
    }

    /// The locked version, else the newest stable one, else the newest pre-release.
    pub fn best(&self, key: &Key, allowed: &Versions) -> Result<Option<Version>> {
        let locked = self.locked_version(key).map(requirement::comparable);
        let is_unlocked = self.is_unlocked(&key.to_string());
        if !is_unlocked && locked.as_ref().is_some_and(|version| allowed.contains(version)) {
            return Ok(locked);
        }
        let from_elsewhere = match key {
            Key::Package(name, _) if !is_unlocked => self.locked_releases(name).next(),
            _ => None,
        };
        if self.context.locked && !is_unlocked && key.has_releases() {
            return Err(lockfile::would_change(&match (locked, from_elsewhere) {
                (Some(version), _) => format!("it has {key} {version}, which is no longer allowed"),
                (None, Some(other)) => {
                    let index = other.listing.index.as_deref();
                    let index = index.unwrap_or(Registry::declared_by(self.workspace));
                    let index = without_credentials(index);
                    format!(
                        "it has {key} from the registry {index}, which is not where it is wanted from now"
                    )
                }
                (None, None) => format!("it lacks {key}"),
            }));
        }
        // A package that moves to another index keeps its version, if it can.
        let former = from_elsewhere.and_then(|it| it.version.as_ref()).map(requirement::comparable);
        let candidates = self.candidates(key)?.into_iter().filter_map(|candidate| {
            let version = requirement::comparable(&candidate.version);
            let is_offered = !candidate.yanked || Some(&version) == locked.as_ref();
            let order = (
                !candidate.unavailable,
                !candidate.yanked,
                Some(&version) == former.as_ref(),
                version.pre.is_empty(),
                !candidate.retired,
            );
            (is_offered && allowed.contains(&version)).then_some((order, version))
        });
        Ok(candidates.max().map(|(_, version)| version))
    }

    fn edges(&self, key: &Key, version: &Version) -> Result<Vec<Edge>> {
        let mut members = self.workspace.members.iter();
        match key {
            Key::Workspace => {
                let keys = members.flat_map(|member| {
                    let (name, folder) = (member.name(), Location::Folder(member.root.clone()));
                    [Key::Package(name.clone(), folder), Key::Tests(name.clone())]
                });
                let edges = keys.map(|to| Edge::required(to, Requirement::any(), None));
                Ok(edges.chain(self.extra.iter().cloned()).collect())
            }
            Key::Tests(name) => match members.find(|member| member.name() == name) {
                Some(member) => self.edges_of(member, None, &member.manifest.dev_dependencies),
                None => Ok(Vec::new()),
            },
            Key::Package(..) => {
                let LoadedPackage { project, origin } = &*self.load(key, Some(version))?;
                let mut edges =
                    self.edges_of(project, origin.url(), &project.manifest.dependencies)?;
                edges.extend(project.manifest.native_dependencies.iter().cloned().map(|native| {
                    Edge::required(Key::Hex(native.name), native.requirement, Some(native.place))
                }));
                Ok(edges)
            }
            Key::Hex(name) => self.hex_edges(name, version),
        }
    }

    pub fn with_chain(&self, key: &Key, error: Error) -> Error {
        self.log().with_chain(key, error)
    }
}

impl Catalogue for Resolver<'_> {
    type Package = Key;

    fn choose(&self, key: &Key, allowed: &Versions) -> Result<Option<Version>> {
        self.best(key, allowed).map_err(|error| self.with_chain(key, error))
    }

    fn needs(&self, key: &Key, version: &Version) -> Result<Vec<Need<Key>>> {
        let edges = self.edges(key, version).map_err(|error| self.with_chain(key, error))?;
        let mut log = self.log();
        let mut needs = Vec::new();
        for edge in &edges {
            let optional = edge.purpose == Purpose::Optional;
            if !optional {
                log.required_by
                    .entry(edge.to.clone())
                    .or_insert_with(|| (key.clone(), edge.clone()));
            }
            let versions = match self.tolerated_pin(key, version, edge) {
                Some(pinned) => edge.requirement.versions.union(&Versions::singleton(pinned)),
                None => edge.requirement.versions.clone(),
            };
            needs.push(Need { package: edge.to.clone(), versions, optional });
        }
        log.edges.entry(key.clone()).or_default().insert(version.clone(), edges);
        Ok(needs)
    }

    /// First the packages with one version, then those being updated, then the locked ones.
    fn rank(&self, key: &Key) -> u8 {
        if !key.has_releases() {
            3
        } else if self.is_unlocked(&key.to_string()) {
            2
        } else {
            self.locked_version(key).is_some().into()
        }
    }
}

/// The version of a key that stands for no real package.
fn only_version() -> Version {
    Version::new(0, 0, 0)
}
