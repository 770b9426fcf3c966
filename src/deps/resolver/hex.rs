//! Answers the solver's questions about Hex packages.

use std::collections::{BTreeMap, HashMap};
use std::sync::{Arc, Mutex, PoisonError};

use semver::Version;

use super::{Candidate, Resolver, Tarballs, Unlock};
use crate::context::Context;
use crate::deps::key::{Edge, Key, Purpose};
use crate::deps::lockfile::{self, LockedNative};
use crate::deps::memo::Memo;
use crate::diagnostic::Diagnostic;
use crate::error::{Error, Result};
use crate::hex::{Client, Contents, Dependency, HexName, Pin, Plugin, Release};
use crate::requirement::{Requirement, comparable};

pub struct HexState<'a> {
    client: Client<'a>,
    latest: Memo<HexName, Arc<Vec<Release>>>,
    chosen: Memo<(HexName, Version), Arc<Release>>,
    contents: Memo<Pin, Contents>,
    plugins: Mutex<HashMap<(HexName, Version), Vec<Plugin>>>,
}

impl<'a> HexState<'a> {
    pub fn new(context: &'a Context) -> Result<Self> {
        Ok(Self {
            client: Client::new(context)?,
            latest: Memo::default(),
            chosen: Memo::default(),
            contents: Memo::default(),
            plugins: Mutex::default(),
        })
    }
}

impl Resolver<'_> {
    fn latest(&self, name: &HexName) -> Result<Arc<Vec<Release>>> {
        if self.is_unpinned_plugin(name)
            && let Some(releases) = self.hex.client.cached_releases(name)?
        {
            return Ok(Arc::new(releases));
        }
        let must_be_new = self.is_unlocked(name.as_str());
        self.hex.latest.get(name, || self.hex.client.releases(name, must_be_new).map(Arc::new))
    }

    pub(super) fn hex_candidates(&self, name: &HexName) -> Result<Vec<Candidate>> {
        let candidate = |release: &Release| Candidate {
            version: release.version.clone(),
            withdrawn: false,
            retired: release.retirement.is_some(),
            out_of_reach: !self.hex.client.can_get(release),
        };
        Ok(self.latest(name)?.iter().map(candidate).collect())
    }

    /// The lock's entry, if it names this version and is to stay.
    fn held(&self, name: &HexName, version: &Version) -> Option<&LockedNative> {
        let locked = self.lock.native.get(name).filter(|_| !self.is_unlocked(name.as_str()));
        locked.filter(|locked| comparable(&locked.version) == *version)
    }

    /// A locked release that the cache knows needs no request.
    pub fn hex_release(&self, name: &HexName, version: &Version) -> Result<Arc<Release>> {
        let find = |all: &[Release]| {
            all.iter().find(|release| comparable(&release.version) == *version).cloned()
        };
        self.hex.chosen.get(&(name.clone(), version.clone()), || {
            if let Some(locked) = self.held(name, version)
                && let Some(release) = self.hex.client.cached_releases(name)?.and_then(|r| find(&r))
                && locked.mismatch(&release).is_none()
            {
                return Ok(Arc::new(release));
            }
            find(&self.latest(name)?).map(Arc::new).ok_or_else(|| {
                Error::new(format!("Hex has no release {version} of {name}, which the lock names"))
                    .with_help(format!("move to another with `beamtalk deps update {name}`"))
            })
        })
    }

    pub(super) fn hex_edges(&self, name: &HexName, version: &Version) -> Result<Vec<Edge>> {
        let edge = |dependency: &Dependency| {
            if let Some(repository) = dependency.other_repository() {
                let needed = &dependency.package;
                let message =
                    format!("{name} {version} needs {needed} from the repository {repository}");
                return Err(
                    Error::new(message).with_help("only hexpm and its mirrors are supported")
                );
            }
            let unreadable = |problem: Diagnostic| {
                Error::new(format!("in the record of {name} {version}: {}", problem.message))
                    .with_help("choose another version, and tell the package's authors")
            };
            Ok(Edge {
                to: Key::Hex(HexName::parse(&dependency.package).map_err(unreadable)?),
                requirement: Requirement::parse(&dependency.requirement).map_err(unreadable)?,
                place: None,
                sha256: None,
                purpose: if dependency.optional { Purpose::Optional } else { Purpose::Required },
            })
        };
        let release = self.hex_release(name, version)?;
        let usable = |d: &&Dependency| !d.optional || d.other_repository().is_none();
        let mut edges =
            release.dependencies.iter().filter(usable).map(edge).collect::<Result<Vec<_>>>()?;
        let plugins = self.hex.plugins.lock().unwrap_or_else(PoisonError::into_inner);
        for Plugin { package, requirement } in
            plugins.get(&(name.clone(), version.clone())).into_iter().flatten()
        {
            let requirement = requirement.as_deref().and_then(|text| Requirement::parse(text).ok());
            let requirement = requirement.unwrap_or_else(Requirement::any);
            let to = Key::Hex(package.clone());
            edges.push(Edge { purpose: Purpose::Plugin, ..Edge::required(to, requirement, None) });
        }
        Ok(edges)
    }

    /// Other tools write locks in which one Hex package is outside what another requires. Such a
    /// pin stands until either is updated.
    pub fn tolerated_pin(&self, from: &Key, version: &Version, edge: &Edge) -> Option<Version> {
        let (Key::Hex(parent), Key::Hex(child)) = (from, &edge.to) else { return None };
        let pinned = comparable(&self.lock.native.get(child)?.version);
        self.held(parent, version).and(self.held(child, &pinned))?;
        (!edge.requirement.admits(&pinned)).then_some(pinned)
    }

    pub fn hex_pin(&self, name: &HexName, version: &Version) -> Result<Pin> {
        let release = self.hex_release(name, version)?;
        let checksum = release.checksum.clone().ok_or_else(|| {
            Error::new(format!("the repository gives no outer checksum for {name} {version}"))
                .with_help("use a mirror with current records")
        })?;
        // Only an update of this very package says that the user trusts new bytes.
        let is_named = matches!(self.unlock, Unlock::These(_)) && self.is_unlocked(name.as_str());
        let locked =
            self.lock.native.get(name).filter(|l| l.version == release.version && !is_named);
        match locked.and_then(|locked| locked.mismatch(&release)) {
            Some(locked) => Err(Error::new(format!(
                "the checksum of {name} {version} differs from the one in {}\n  \
                 locked     {locked}\n  repository {checksum}",
                lockfile::FILE_NAME
            ))
            .with_help(format!(
                "nothing of it was unpacked; if you trust the repository's, run \
                 `beamtalk deps update {name}`"
            ))),
            None => Ok(Pin { name: name.clone(), version: release.version.clone(), checksum }),
        }
    }

    /// The lock's entry for this very release, unless its checksums are being replaced.
    pub fn locked_entry(&self, pin: &Pin, release: &Release) -> Option<&LockedNative> {
        let locked = self.lock.native.get(&pin.name);
        locked.filter(|locked| locked.version == pin.version && locked.mismatch(release).is_none())
    }

    /// Other tools lock no rebar3 plugins, so `--locked` lets those be missing. The solver hears
    /// of plugins only after all else was found in the lock: what is missing then is for them.
    pub fn is_unpinned_plugin(&self, name: &HexName) -> bool {
        self.context.locked
            && !self.lock.native.contains_key(name)
            && !self.is_unlocked(name.as_str())
            && !self.hex.plugins.lock().unwrap_or_else(PoisonError::into_inner).is_empty()
    }

    pub fn hex_contents(&self, pin: &Pin) -> Result<Contents> {
        self.hex.contents.get(pin, || self.hex.client.contents(pin))
    }

    /// Answers whether the chosen tarballs need plugins not known before.
    pub(super) fn discover_plugins(
        &self,
        versions: &BTreeMap<Key, Version>,
        tarballs: Tarballs,
    ) -> Result<bool> {
        let blame = |name: &HexName, error| self.blame(&Key::Hex(name.clone()), error);
        let mut pins = Vec::new();
        for (key, version) in versions {
            if let Key::Hex(name) = key {
                pins.push(self.hex_pin(name, version).map_err(|error| blame(name, error))?);
            }
        }
        let is_cached = |pin: &Pin| self.hex.client.cached_contents(pin).is_some();
        pins.retain(|pin| tarballs == Tarballs::Fetch || is_cached(pin));
        let remote = pins.iter().filter(|pin| !is_cached(pin));
        let fetched = self.side_by_side(&pins, remote.count(), |pin| self.hex_contents(pin));
        let mut known = self.hex.plugins.lock().unwrap_or_else(PoisonError::into_inner);
        let before = known.len();
        for (pin, contents) in pins.into_iter().zip(fetched) {
            let plugins = contents.map_err(|error| blame(&pin.name, error))?.plugins;
            if !plugins.is_empty() {
                known.insert((pin.name, comparable(&pin.version)), plugins);
            }
        }
        Ok(known.len() > before)
    }
}
