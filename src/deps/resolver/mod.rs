//! Answers the solver's questions from the lock, the manifests and the sources.

mod hex;
mod local;
mod packages;

use std::collections::{BTreeMap, BTreeSet, HashMap};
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
use super::sources::{GitCache, Registry, Release};
use crate::diagnostics::{Diagnostic, Error, Place, Result};
use crate::naming::PackageName;
use crate::project::Context;
use crate::project::requirement::{self, Requirement, Versions};
use crate::project::workspace::Workspace;
use hex::HexState;

pub use packages::Loaded;

const PARALLEL_FETCHES: usize = 8;

/// Which of the lock's pins may move although they still hold.
#[derive(Clone, Copy)]
pub enum Unlock<'a> {
    Nothing,
    These(&'a [String]),
    Everything,
}

/// A version that a source offers.
pub struct Candidate {
    pub version: Version,
    /// Only a lock may still name it.
    pub withdrawn: bool,
    /// Any other is preferred.
    pub retired: bool,
    /// It is not in the cache and cannot be fetched, so it is the last choice.
    pub out_of_reach: bool,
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
    releases: Memo<(PackageName, Listing), Arc<Vec<Release>>>,
    local: Memo<PackageName, Location>,
    packages: Memo<(Key, Option<Version>), Arc<Loaded>>,
    hex: HexState<'a>,
    pool: OnceLock<Option<ThreadPool>>,
    trail: Mutex<Trail>,
}

/// What the solver has been told, kept to explain its answer.
#[derive(Default)]
pub struct Trail {
    pub edges: BTreeMap<Key, BTreeMap<Version, Vec<Edge>>>,
    /// Who first asked for each package.
    askers: HashMap<Key, (Key, Edge)>,
    pub skipped: BTreeSet<PackageName>,
}

impl Trail {
    /// As in `shop → json → text`.
    pub fn chain_to(&self, key: &Key) -> String {
        let keys = std::iter::successors(Some(key), |key| Some(&self.askers.get(key)?.0));
        let mut names: Vec<_> = keys.take_while(|key| **key != Key::Workspace).collect();
        names.reverse();
        names.iter().map(ToString::to_string).collect::<Vec<_>>().join(" → ")
    }

    /// The nearest line of a manifest on the way to `key`.
    pub fn place_of(&self, key: &Key) -> Option<Place> {
        let askers = std::iter::successors(self.askers.get(key), |(key, _)| self.askers.get(key));
        askers.into_iter().find_map(|(_, edge)| edge.place.clone())
    }

    /// Points a failure at the line that asked for `key`, and names the packages on the way.
    pub fn blame(&self, key: &Key, mut error: Error) -> Error {
        let Some(place) = self.place_of(key) else {
            return error;
        };
        let way = format!("required by: {}", self.chain_to(key));
        match error.diagnostics.as_mut_slice() {
            [only] if only.place.is_none() => {
                only.message = format!("{}\n{way}", only.message);
                only.place = Some(place);
            }
            _ => error.diagnostics.push(
                Diagnostic::error(format!("could not use the dependency {key}\n{way}"))
                    .at(place)
                    .with_help("mend the error above, or choose another version of it"),
            ),
        }
        error
    }

    pub fn edge_to(&self, key: &Key) -> Option<&Edge> {
        self.askers.get(key).map(|(_, edge)| edge)
    }
}

impl<'a> Resolver<'a> {
    pub fn new(
        context: &'a Context,
        workspace: &'a Workspace,
        lock: &'a Lockfile,
        unlock: Unlock<'a>,
    ) -> Result<Self> {
        Ok(Self {
            context,
            workspace,
            lock,
            unlock,
            skips_missing_paths: false,
            extra: Vec::new(),
            git: GitCache::new(context)?,
            registry: Registry::of(context, workspace)?,
            other_registries: Memo::default(),
            local: Memo::default(),
            index: Memo::default(),
            releases: Memo::default(),
            packages: Memo::default(),
            hex: HexState::new(context)?,
            pool: OnceLock::new(),
            trail: Mutex::default(),
        })
    }

    pub fn skipping_missing_paths(self) -> Self {
        Self { skips_missing_paths: true, ..self }
    }

    /// Forgets the last answer but not what was fetched for it, and adds `extra` to the question.
    pub fn with_extra(self, extra: Vec<Edge>) -> Self {
        Self { extra, trail: Mutex::default(), ..self }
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

    pub fn trail(&self) -> MutexGuard<'_, Trail> {
        self.trail.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The solver asks for one package at a time. This fetches its likely choices side by side.
    /// Failures wait in the memos, for the solver may never ask for those packages.
    fn prefetch(&self) {
        let mut wave = vec![(Key::Workspace, Requirement::any())];
        let mut seen = BTreeSet::new();
        let visit = |(key, requirement): &(Key, Requirement)| {
            let version = self.best(key, &requirement.versions).ok()??;
            self.edges(key, &version).ok()
        };
        while !wave.is_empty() {
            let remote = wave.iter().filter(|(key, _)| !self.is_at_hand(key)).count();
            let edges = self.side_by_side(&wave, remote, visit).into_iter().flatten().flatten();
            let edges =
                edges.filter(|e| e.purpose != Purpose::Optional && seen.insert(e.to.clone()));
            wave = edges.map(|edge| (edge.to, edge.requirement)).collect();
        }
    }

    /// Uses threads only if several of `items` are `remote`, and so may have to wait.
    fn side_by_side<T: Sync, R: Send>(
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

    fn is_at_hand(&self, key: &Key) -> bool {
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
            Ok(vec![Candidate { version, withdrawn: false, retired: false, out_of_reach: false }])
        };
        match key {
            Key::Workspace | Key::Tests(_) => only(only_version()),
            Key::Package(name, Location::Registry(listing)) => {
                let candidate = |release: &Release| Candidate {
                    version: release.version.clone(),
                    withdrawn: release.yanked,
                    retired: false,
                    out_of_reach: false,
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
                    let index = crate::project::without_credentials(index);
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
            let is_offered = !candidate.withdrawn || Some(&version) == locked.as_ref();
            let order = (
                !candidate.out_of_reach,
                !candidate.withdrawn,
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
                let Loaded { project, origin } = &*self.load(key, Some(version))?;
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

    pub fn blame(&self, key: &Key, error: Error) -> Error {
        self.trail().blame(key, error)
    }
}

impl Catalogue for Resolver<'_> {
    type Package = Key;

    fn choose(&self, key: &Key, allowed: &Versions) -> Result<Option<Version>> {
        self.best(key, allowed).map_err(|error| self.blame(key, error))
    }

    fn needs(&self, key: &Key, version: &Version) -> Result<Vec<Need<Key>>> {
        let edges = self.edges(key, version).map_err(|error| self.blame(key, error))?;
        let mut trail = self.trail();
        let mut needs = Vec::new();
        for edge in &edges {
            let optional = edge.purpose == Purpose::Optional;
            if !optional {
                trail.askers.entry(edge.to.clone()).or_insert_with(|| (key.clone(), edge.clone()));
            }
            let versions = match self.tolerated_pin(key, version, edge) {
                Some(pinned) => edge.requirement.versions.union(&Versions::singleton(pinned)),
                None => edge.requirement.versions.clone(),
            };
            needs.push(Need { package: edge.to.clone(), versions, optional });
        }
        trail.edges.entry(key.clone()).or_default().insert(version.clone(), edges);
        Ok(needs)
    }

    /// What has no choice, then what the user asked to move, then what should stay, then the rest.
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
