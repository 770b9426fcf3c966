//! Chooses the rebar3 plugins of one Hex package.
//!
//! A plugin never ships, so it is solved apart from the graph and from other packages' plugins.
//! Its requirements can then neither conflict with theirs nor move them.

use std::collections::BTreeMap;
use std::fmt;
use std::sync::Arc;

use semver::Version;

use super::memo::Memo;
use super::solver::{self, Catalogue, Need, Outcome};
use super::sources::hex::{Client, Pin, Plugin, Release, Usage};
use crate::diagnostics::{Error, Result};
use crate::project::HexName;
use crate::project::requirement::{Requirement, Versions, comparable};

/// How to choose the version of one package.
pub enum Preference {
    /// This one if it fits. The cached record is used if it has a fitting version.
    Cached(Option<Version>),
    /// The newest, from the repository if that answers.
    Newest,
    /// The newest, or a failure.
    Updated,
}

/// `wanted` and all that they need, each after its dependencies, with their tarballs in the cache.
pub fn choose(
    client: &Client<'_>,
    owner: &Pin,
    wanted: &[Plugin],
    prefer: &dyn Fn(&HexName) -> Preference,
) -> Result<Vec<(Pin, Release)>> {
    let mut catalogue =
        PluginCatalogue { client, wanted: wanted.to_vec(), prefer, records: Memo::default() };
    let chosen = loop {
        let chosen = catalogue.solve();
        // A plugin's own build may need plugins, which only its tarball names.
        let more = chosen.and_then(|chosen| {
            let contents = chosen.iter().map(|(pin, _)| Ok(client.contents(pin)?.plugins));
            Ok((contents.collect::<Result<Vec<_>>>()?.concat(), chosen))
        });
        let (mut more, chosen) = more.map_err(|error| name_owner(error, owner, wanted))?;
        more.retain(|plugin| plugin.usage == Usage::Hooked && !catalogue.wanted.contains(plugin));
        if more.is_empty() {
            break chosen;
        }
        catalogue.wanted.splice(..0, more);
    };
    Ok(chosen)
}

fn name_owner(mut error: Error, owner: &Pin, wanted: &[Plugin]) -> Error {
    let names: Vec<_> = wanted.iter().map(|plugin| plugin.package.as_str()).collect();
    for diagnostic in error.diagnostics.iter_mut().take(1) {
        diagnostic.message += &format!("\n{owner} requires the rebar3 plugin {}", names.join(", "));
    }
    error
}

struct PluginCatalogue<'a> {
    client: &'a Client<'a>,
    wanted: Vec<Plugin>,
    prefer: &'a dyn Fn(&HexName) -> Preference,
    /// By name, and by whether the cache may answer.
    records: Memo<(HexName, bool), Arc<Vec<Release>>>,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Node {
    Owner,
    Package(HexName),
}

impl fmt::Display for Node {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Owner => formatter.write_str("the package"),
            Self::Package(name) => name.fmt(formatter),
        }
    }
}

impl PluginCatalogue<'_> {
    fn solve(&self) -> Result<Vec<(Pin, Release)>> {
        match solver::solve(self, Node::Owner, Version::new(0, 0, 0))? {
            Outcome::Solved(mut versions) => {
                let mut chosen = Vec::new();
                self.add_after_its_needs(&Node::Owner, &mut versions, &mut chosen)?;
                Ok(chosen)
            }
            Outcome::Conflict(links) => {
                let needs =
                    links.iter().map(|link| format!("what {} requires of {}", link.from, link.to));
                Err(Error::new(format!(
                    "no releases meet {}",
                    Vec::from_iter(needs).join(", and ")
                ))
                .with_help("choose another version of the package, and tell its authors"))
            }
        }
    }

    fn add_after_its_needs(
        &self,
        node: &Node,
        waiting: &mut BTreeMap<Node, Version>,
        chosen: &mut Vec<(Pin, Release)>,
    ) -> Result<()> {
        let Some(version) = waiting.remove(node) else { return Ok(()) };
        for need in self.needs(node, &version)? {
            self.add_after_its_needs(&need.package, waiting, chosen)?;
        }
        if let Node::Package(name) = node {
            let release = self.release(name, &version)?;
            chosen.push((Pin::of(name, &release)?, release));
        }
        Ok(())
    }

    /// The releases of `name`, from the cache if it may answer and has one that `fits`.
    fn releases(
        &self,
        name: &HexName,
        fits: impl Fn(&Version) -> bool,
    ) -> Result<Arc<Vec<Release>>> {
        let preference = (self.prefer)(name);
        if matches!(preference, Preference::Cached(_)) {
            let read = || Ok(self.client.cached_releases(name)?.unwrap_or_default().into());
            let cached = self.records.get(&(name.clone(), true), read)?;
            if cached.iter().any(|release| fits(&comparable(&release.version))) {
                return Ok(cached);
            }
        }
        let fetch = || self.client.releases(name, matches!(preference, Preference::Updated));
        self.records.get(&(name.clone(), false), || Ok(Arc::new(fetch()?)))
    }

    fn release(&self, name: &HexName, version: &Version) -> Result<Release> {
        let releases = self.releases(name, |other| other == version)?;
        let release = releases.iter().find(|release| comparable(&release.version) == *version);
        release.cloned().ok_or_else(|| {
            Error::new(format!("Hex has no release {version} of {name}, which the lock names"))
                .with_help(format!("move to another with `beamtalk deps update {name}`"))
        })
    }
}

impl Catalogue for PluginCatalogue<'_> {
    type Package = Node;

    fn choose(&self, node: &Node, allowed: &Versions) -> Result<Option<Version>> {
        let Node::Package(name) = node else { return Ok(Some(Version::new(0, 0, 0))) };
        if let Preference::Cached(Some(version)) = (self.prefer)(name)
            && allowed.contains(&comparable(&version))
        {
            return Ok(Some(comparable(&version)));
        }
        let releases = self.releases(name, |version| allowed.contains(version))?;
        let ranked = releases.iter().map(|release| {
            let Release { version, retirement, .. } = release;
            let is_available = self.client.can_get(release);
            ((is_available, version.pre.is_empty(), retirement.is_none()), comparable(version))
        });
        Ok(ranked.filter(|(_, version)| allowed.contains(version)).max().map(|(_, it)| it))
    }

    fn needs(&self, node: &Node, version: &Version) -> Result<Vec<Need<Node>>> {
        let need = |name: HexName, requirement: Option<&str>, optional| {
            let requirement = requirement.and_then(|text| Requirement::parse(text).ok());
            let versions = requirement.unwrap_or_else(Requirement::any).versions;
            Need { package: Node::Package(name), versions, optional }
        };
        let Node::Package(name) = node else {
            let wanted = self.wanted.iter();
            let needs = wanted.map(|it| need(it.package.clone(), it.requirement.as_deref(), false));
            return Ok(needs.collect());
        };
        let dependencies = self.release(name, version)?.dependencies.into_iter();
        dependencies
            .map(|it| Ok(need(HexName::parse(&it.package)?, Some(&it.requirement), it.optional)))
            .collect()
    }

    fn rank(&self, _: &Node) -> u8 {
        0
    }
}
