//! Answers the solver's questions about Hex packages.

use std::collections::BTreeMap;
use std::sync::Arc;

use semver::Version;

use super::{Candidate, Resolver, Unlock};
use crate::deps::graph::Graph;
use crate::deps::key::{Edge, Key, Purpose};
use crate::deps::lockfile::{self, LockedNative};
use crate::deps::memo::Memo;
use crate::deps::plugins::{self, Preference};
use crate::deps::sources::hex::{Client, Contents, Dependency, Pin, Plugin, Release, Usage};
use crate::diagnostics::{Error, Result};
use crate::project::requirement::{Requirement, comparable};
use crate::project::{FetchContext, HexName};

pub struct HexState<'a> {
    client: Client<'a>,
    latest: Memo<HexName, Arc<Vec<Release>>>,
    chosen: Memo<(HexName, Version), Arc<Release>>,
    contents: Memo<Pin, Contents>,
}

impl<'a> HexState<'a> {
    pub fn new(context: FetchContext<'a>) -> Self {
        Self {
            client: Client::new(context),
            latest: Memo::default(),
            chosen: Memo::default(),
            contents: Memo::default(),
        }
    }
}

impl Resolver<'_> {
    fn latest(&self, name: &HexName) -> Result<Arc<Vec<Release>>> {
        let must_be_new = self.is_unlocked(name.as_str());
        self.hex.latest.get(name, || Ok(Arc::new(self.hex.client.releases(name, must_be_new)?)))
    }

    pub(super) fn hex_candidates(&self, name: &HexName) -> Result<Vec<Candidate>> {
        let candidate = |release: &Release| Candidate {
            version: release.version.clone(),
            yanked: false,
            retired: release.retirement.is_some(),
            unavailable: !self.hex.client.can_get(release),
        };
        Ok(self.latest(name)?.iter().map(candidate).collect())
    }

    /// The lock's entry, if it names this version and is not being updated.
    fn kept_entry(&self, name: &HexName, version: &Version) -> Option<&LockedNative> {
        let locked = self.lock.native.get(name).filter(|_| !self.is_unlocked(name.as_str()));
        locked.filter(|locked| comparable(&locked.version) == *version)
    }

    /// A locked release that the cache knows needs no request.
    pub fn hex_release(&self, name: &HexName, version: &Version) -> Result<Arc<Release>> {
        let find = |all: &[Release]| {
            all.iter().find(|release| comparable(&release.version) == *version).cloned()
        };
        self.hex.chosen.get(&(name.clone(), version.clone()), || {
            if let Some(locked) = self.kept_entry(name, version)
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
            let unreadable = |problem: String| {
                Error::new(format!("in the record of {name} {version}: {problem}"))
                    .with_help("choose another version, and tell the package's authors")
            };
            Ok(Edge {
                to: Key::Hex(
                    HexName::parse(&dependency.package).map_err(|it| unreadable(it.message))?,
                ),
                requirement: Requirement::parse(&dependency.requirement)
                    .map_err(|it| unreadable(it.to_string()))?,
                place: None,
                sha256: None,
                purpose: if dependency.optional { Purpose::Optional } else { Purpose::Required },
            })
        };
        let release = self.hex_release(name, version)?;
        let usable = |d: &&Dependency| !d.optional || d.other_repository().is_none();
        release.dependencies.iter().filter(usable).map(edge).collect()
    }

    /// Other tools write locks in which one Hex package is outside what another requires. That
    /// version is accepted until either package is updated.
    pub fn tolerated_pin(&self, from: &Key, version: &Version, edge: &Edge) -> Option<Version> {
        let (Key::Hex(parent), Key::Hex(child)) = (from, &edge.to) else { return None };
        let pinned = comparable(&self.lock.native.get(child)?.version);
        self.kept_entry(parent, version).and(self.kept_entry(child, &pinned))?;
        (!edge.requirement.admits(&pinned)).then_some(pinned)
    }

    pub fn hex_pin(&self, name: &HexName, version: &Version) -> Result<Pin> {
        let release = self.hex_release(name, version)?;
        self.as_locked(Pin::of(name, &release)?, &release)
    }

    /// Refuses a release whose bytes are not those that the lock names.
    fn as_locked(&self, pin: Pin, release: &Release) -> Result<Pin> {
        let Pin { name, version, checksum } = &pin;
        // Only an update of this very package says that the user trusts new bytes.
        let is_named = matches!(self.unlock, Unlock::These(_)) && self.is_unlocked(name.as_str());
        let locked =
            self.lock.native.get(name).filter(|l| l.version == release.version && !is_named);
        match locked.and_then(|locked| locked.mismatch(release)) {
            Some(locked) => Err(Error::new(format!(
                "the checksum of {name} {version} differs from the one in {}\n  \
                 locked     {locked}\n  repository {checksum}",
                lockfile::FILE_NAME
            ))
            .with_help(format!(
                "nothing of it was unpacked; if you trust the repository's, run \
                 `beamtalk deps update {name}`"
            ))),
            None => Ok(pin),
        }
    }

    /// The lock's entry for this very release, unless its checksums are being replaced.
    pub fn locked_entry(&self, pin: &Pin, release: &Release) -> Option<&LockedNative> {
        let locked = self.lock.native.get(&pin.name);
        locked.filter(|locked| locked.version == pin.version && locked.mismatch(release).is_none())
    }

    pub fn hex_contents(&self, pin: &Pin) -> Result<Contents> {
        self.hex.contents.get(pin, || Ok(self.hex.client.contents(pin)?))
    }

    pub(super) fn fetch_tarballs(&self, versions: &BTreeMap<Key, Version>) -> Result<()> {
        let with_chain = |name: &HexName, error| self.with_chain(&Key::Hex(name.clone()), error);
        let mut pins = Vec::new();
        for (key, version) in versions {
            if let Key::Hex(name) = key {
                pins.push(self.hex_pin(name, version).map_err(|error| with_chain(name, error))?);
            }
        }
        let remote = pins.iter().filter(|pin| self.hex.client.cached_contents(pin).is_none());
        let fetched = self.in_parallel(&pins, remote.count(), |pin| self.hex_contents(pin));
        let mut outcomes = pins.iter().zip(fetched);
        outcomes
            .try_for_each(|(pin, it)| it.map(drop).map_err(|error| with_chain(&pin.name, error)))
    }

    /// The plugins of `owner` that belong in the lock. `taken` is the new lock so far.
    pub fn hex_plugins(
        &self,
        owner: &Pin,
        taken: &BTreeMap<HexName, LockedNative>,
    ) -> Result<Vec<(Pin, Release)>> {
        let prefer = |name: &HexName| {
            let is_unlocked = self.is_unlocked(name.as_str());
            match taken.get(name).or(self.lock.native.get(name).filter(|_| !is_unlocked)) {
                Some(locked) => Preference::Cached(Some(locked.version.clone())),
                None if is_unlocked => Preference::Updated,
                None if self.context.locked => Preference::Cached(None),
                None => Preference::Newest,
            }
        };
        let choose = |wanted: &[Plugin]| plugins::choose(&self.hex.client, owner, wanted, &prefer);
        let is_certain =
            |it: &Plugin| it.usage == Usage::Hooked || self.lock.native.contains_key(&it.package);
        let (certain, mut guessed): (Vec<_>, Vec<_>) =
            self.hex_contents(owner)?.plugins.into_iter().partition(is_certain);
        // Plugins guessed from a script are tried only when the package is first locked, so that a
        // wrong guess does not cost every later command a request.
        let is_new = self.kept_entry(&owner.name, &comparable(&owner.version)).is_none();
        guessed.retain(|plugin| is_new && plugin.usage == Usage::Scripted);
        let chosen = match (&certain[..], &guessed[..]) {
            ([], []) => Ok(Vec::new()),
            (_, []) => choose(&certain),
            _ => choose(&[&certain[..], &guessed].concat()).or_else(|_| choose(&certain)),
        };
        chosen?.into_iter().map(|(pin, it)| Ok((self.as_locked(pin, &it)?, it))).collect()
    }

    /// The versions that the plugins of `graph` would move to.
    pub fn updated_plugins(&self, graph: &Graph) -> Result<BTreeMap<HexName, Version>> {
        let owners = graph.hex.iter().filter(|node| !node.plugins.is_empty());
        let chosen = owners.map(|node| self.hex_plugins(&node.pin, &BTreeMap::new()));
        let chosen = chosen.collect::<Result<Vec<_>>>()?.into_iter().flatten();
        Ok(chosen.map(|(pin, _)| (pin.name, pin.version)).collect())
    }
}
