//! The packages that were chosen, and who needs whom.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;
use std::path::PathBuf;
use std::sync::Arc;

use semver::Version;

use super::hex_graph::{self, HexNode};
use super::integrity;
use super::key::{Edge, Key, Listing};
use super::lockfile::{LockedPackage, Lockfile};
use super::resolver::{Resolver, SolverLog};
use crate::diagnostics::{Diagnostic, Result};
use crate::naming::PackageName;
use crate::project::{Commit, GitUrl, Project, Reference};

#[derive(Default)]
pub struct Graph {
    /// Each comes after its `dependencies`.
    pub packages: Vec<Node>,
    /// The package that is being built, in the graph that [`Self::of_member`] gives.
    pub root: usize,
    pub hex: Vec<HexNode>,
    /// False if members or path dependencies were left out.
    pub is_whole: bool,
    pub warnings: Vec<Diagnostic>,
    pub(super) lockfile: Lockfile,
    /// The path dependencies that were left out.
    pub(super) skipped: BTreeSet<PackageName>,
}

#[derive(Clone)]
pub struct Node {
    pub project: Arc<Project>,
    pub origin: Origin,
    pub dependencies: Vec<usize>,
    /// Only for the workspace's own packages.
    pub dev_dependencies: Vec<usize>,
    /// Indexes `Graph::hex`.
    pub native: Vec<usize>,
}

#[derive(Clone, Debug)]
pub enum Origin {
    Workspace,
    /// Relative to the workspace.
    Path(PathBuf),
    Fetched(GitPin),
    /// A path dependency of a fetched package, at this place in its repository.
    InsideFetched(PathBuf),
}

#[derive(Clone, Debug)]
pub struct GitPin {
    /// Registry packages only.
    pub version: Option<Version>,
    pub(super) listing: Listing,
    pub url: GitUrl,
    pub reference: Reference,
    pub commit: Commit,
}

impl Origin {
    /// Whether its files are in the cache, where the user neither reads nor edits them.
    pub fn is_fetched(&self) -> bool {
        matches!(self, Self::Fetched(_) | Self::InsideFetched(_))
    }

    pub(super) fn url(&self) -> Option<&GitUrl> {
        if let Self::Fetched(pin) = self { Some(&pin.url) } else { None }
    }
}

impl fmt::Display for Origin {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Workspace => out.write_str("this workspace"),
            Self::Path(path) => write!(out, "path: {}", path.display()),
            Self::InsideFetched(path) => write!(out, "path: {}, in its repository", path.display()),
            Self::Fetched(GitPin { version, url, reference, commit, .. }) => {
                let kind = if version.is_some() { "registry" } else { "git" };
                write!(out, "{kind}: {url} {reference} @ {}", commit.short())
            }
        }
    }
}

impl Node {
    pub(super) fn new(project: Arc<Project>, origin: Origin, dependencies: Vec<usize>) -> Self {
        Self { project, origin, dependencies, dev_dependencies: Vec::new(), native: Vec::new() }
    }

    /// The version in the registry, or else the one in its manifest.
    pub fn version(&self) -> &Version {
        match &self.origin {
            Origin::Fetched(GitPin { version: Some(version), .. }) => version,
            _ => &self.project.manifest.package.version,
        }
    }
}

impl Graph {
    /// A package that needs no other.
    pub fn alone(project: Project) -> Self {
        let packages = vec![Node::new(Arc::new(project), Origin::Workspace, Vec::new())];
        Self { packages, is_whole: true, ..Self::default() }
    }

    pub fn index_of(&self, member: &Project) -> usize {
        self.packages
            .iter()
            .position(|node| node.project.name() == member.name())
            .unwrap_or_default()
    }

    /// `members`, and all that they and their tests need.
    pub fn needed_by(&self, members: &[usize]) -> BTreeSet<usize> {
        let for_tests = members.iter().flat_map(|&at| &self.packages[at].dev_dependencies);
        self.closure(members.iter().chain(for_tests).copied())
    }

    /// The part that one member of the workspace sees.
    pub fn of_member(&self, member: &Project) -> Self {
        self.seen_from(self.index_of(member))
    }

    pub(super) fn seen_from(&self, root: usize) -> Self {
        let kept = Vec::from_iter(self.needed_by(&[root]));
        let direct = kept.iter().flat_map(|&index| self.packages[index].native.clone());
        let hex = Vec::from_iter(reach(direct, |index| self.hex[index].dependencies.clone()));
        let among = |kept: &[usize], old: &[usize]| -> Vec<usize> {
            old.iter().filter_map(|index| kept.binary_search(index).ok()).collect()
        };
        let packages = kept.iter().map(|&index| {
            let node = &self.packages[index];
            Node {
                dependencies: among(&kept, &node.dependencies),
                dev_dependencies: among(
                    &kept,
                    if index == root { &node.dev_dependencies } else { &[] },
                ),
                native: among(&hex, &node.native),
                ..node.clone()
            }
        });
        let hex_nodes = hex.iter().map(|&index| {
            let node = &self.hex[index];
            HexNode {
                dependencies: among(&hex, &node.dependencies),
                optional: among(&hex, &node.optional),
                ..node.clone()
            }
        });
        Self {
            packages: packages.collect(),
            root: kept.binary_search(&root).unwrap_or_default(),
            hex: hex_nodes.collect(),
            is_whole: self.is_whole,
            warnings: self.warnings.clone(),
            ..Self::default()
        }
    }

    /// `starts`, and everything that they need to run.
    pub fn closure(&self, starts: impl IntoIterator<Item = usize>) -> BTreeSet<usize> {
        reach(starts, |index| self.packages[index].dependencies.clone())
    }

    pub(super) fn assemble(
        resolver: &Resolver<'_>,
        versions: &BTreeMap<Key, Version>,
    ) -> Result<Self> {
        let log = std::mem::take(&mut *resolver.log());
        let mut assembler = Assembler {
            resolver,
            log: &log,
            versions,
            graph: Self {
                is_whole: log.skipped.is_empty() && resolver.has_every_member(),
                ..Self::default()
            },
            placed: BTreeMap::new(),
            path: Vec::new(),
        };
        for Edge { to, .. } in assembler.edges(&Key::Workspace) {
            if let Key::Tests(name) = to {
                let needed = assembler.place_all(to)?;
                let (index, _) = assembler.placed[name.as_str()];
                assembler.graph.packages[index].dev_dependencies = needed;
            } else if let Key::Package(..) = to {
                assembler.place(to, None)?;
            }
        }
        hex_graph::assemble(&mut assembler.graph, resolver, &log, versions)?;
        assembler.warn();
        assembler.graph.skipped = log.skipped.clone();
        Ok(assembler.graph)
    }
}

/// `starts`, and whatever `next` leads to from them.
pub fn reach(
    starts: impl IntoIterator<Item = usize>,
    next: impl Fn(usize) -> Vec<usize>,
) -> BTreeSet<usize> {
    let (mut reached, mut waiting) = (BTreeSet::new(), Vec::from_iter(starts));
    while let Some(index) = waiting.pop() {
        if reached.insert(index) {
            waiting.extend(next(index));
        }
    }
    reached
}

struct Assembler<'a> {
    resolver: &'a Resolver<'a>,
    log: &'a SolverLog,
    versions: &'a BTreeMap<Key, Version>,
    graph: Graph,
    /// By name: where it is in the graph, and the key that put it there.
    placed: BTreeMap<String, (usize, &'a Key)>,
    /// The packages whose dependencies are being placed.
    path: Vec<Arc<Project>>,
}

impl<'a> Assembler<'a> {
    fn edges(&self, key: &Key) -> &'a [Edge] {
        let by_version = self.log.edges.get(key).zip(self.versions.get(key));
        by_version.and_then(|(all, version)| all.get(version)).map_or(&[], Vec::as_slice)
    }

    fn place_all(&mut self, key: &Key) -> Result<Vec<usize>> {
        let mut edges: Vec<&Edge> = self.edges(key).iter().collect();
        edges.retain(|edge| !matches!(edge.to, Key::Hex(_)));
        edges.sort_by_key(|edge| &edge.to);
        edges.into_iter().map(|edge| self.place(&edge.to, Some(edge))).collect()
    }

    fn place(&mut self, key: &'a Key, edge: Option<&Edge>) -> Result<usize> {
        let loaded = self.resolver.load(key, self.versions.get(key))?;
        let (project, name) = (&loaded.project, loaded.project.name());
        let refuse = |problem: Diagnostic| {
            Err(Diagnostic { place: edge.and_then(|edge| edge.place.clone()), ..problem }.into())
        };
        if self.path.iter().any(|ancestor| ancestor.name() == name) {
            let names: Vec<_> = self.path.iter().map(|project| project.name().as_str()).collect();
            let message = format!("the dependencies form a cycle: {} → {name}", names.join(" → "));
            let help = "move what they share into a package of its own";
            return refuse(Diagnostic::error(message).with_help(help));
        }
        if let Some((expected, place)) = edge.and_then(|edge| edge.sha256.as_ref()) {
            integrity::verify(project, &loaded.origin, expected, place)?;
        }
        if let Origin::Fetched(pin) = &loaded.origin {
            self.lock(project, pin);
        }
        if let Some(&(index, first)) = self.placed.get(name.as_str()) {
            let other = &self.graph.packages[index];
            if other.project.root == project.root {
                return Ok(index);
            }
            let [one, two] = [first, key].map(|key| self.log.chain_to(key));
            let sources = format!("  {one} ({})\n  {two} ({})", other.origin, loaded.origin);
            let message =
                format!("the package {name} comes from two different sources:\n{sources}");
            let help =
                format!("make them agree, or choose one for all with `{name} = …` under [patch]");
            let mut problem = Diagnostic::error(message).with_help(help);
            if let Some(place) = self.log.place_of(first) {
                problem = problem.with_label(place, "the other source is given here");
            }
            return refuse(problem);
        }
        self.path.push(Arc::clone(project));
        let dependencies = self.place_all(key)?;
        self.path.pop();
        let (project, origin) = (Arc::clone(project), loaded.origin.clone());
        let index = self.graph.packages.len();
        self.graph.packages.push(Node::new(project, origin, dependencies));
        self.placed.insert(name.to_string(), (index, key));
        Ok(index)
    }

    fn lock(&mut self, project: &Project, pin: &GitPin) {
        let GitPin { version, listing, url, reference, commit } = pin.clone();
        let name = project.name().clone();
        let locked = self.resolver.locked_release(&name, &listing).filter(|_| version.is_some());
        // The lock's own spelling of the index stays.
        let listing = locked.map_or(listing, |locked| locked.listing.clone());
        let entry =
            LockedPackage { name, version, listing, url: url.to_string(), reference, commit };
        self.graph.lockfile.packages.insert(entry);
    }

    fn warn(&mut self) {
        let warnings = &mut self.graph.warnings;
        warnings.extend(self.resolver.workspace.warnings());
        for patch in &self.resolver.workspace.project.manifest.patches {
            if self.graph.is_whole && !self.placed.contains_key(patch.name.as_str()) {
                let message = format!("nothing depends on {}, so its patch is unused", patch.name);
                let warning =
                    Diagnostic::warning(message).with_help("remove it, or check the name");
                warnings.push(warning.at(patch.place.clone()));
            }
        }
        for (key, version) in self.versions.iter().filter(|(_, version)| !version.pre.is_empty()) {
            let Some(Edge { requirement, place, .. }) = self.log.edge_to(key) else { continue };
            if key.has_releases()
                && !requirement.names_a_pre_release()
                && self.resolver.locked_version(key) != Some(version)
            {
                let message = format!("only pre-releases of {key} fit, so {version} is used");
                let help = format!(r#"to ask for a pre-release, name it: "~> {version}""#);
                let warning = Diagnostic::warning(message).with_help(help);
                warnings.push(Diagnostic { place: place.clone(), ..warning });
            }
        }
    }
}
