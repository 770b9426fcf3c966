//! `build --deps-only`, for which only the root manifest and the lock may have been copied so far.
//!
//! A locked package that no present manifest requires must belong to an absent package. It is
//! fetched and built anyway, so that it is in the store when the other files are copied.

use std::path::Path;
use std::sync::Arc;

use super::graph::{Graph, Node, Origin};
use super::key::{Edge, Key, Location};
use super::lockfile::{LockedPackage, Lockfile, changes};
use super::resolver::{Resolver, Unlock};
use crate::diagnostics::Result;
use crate::project::requirement::Requirement;
use crate::project::workspace::Workspace;
use crate::project::{Context, GitUrl};

/// As [`super::resolve`], but the lock is written only if no package can be absent from the graph.
pub fn resolve_what_is_there(context: &Context, workspace: &Workspace) -> Result<Graph> {
    let lock = Lockfile::read(workspace)?;
    let resolver =
        Resolver::new(context, workspace, &lock, Unlock::Nothing)?.skipping_missing_paths();
    let mut graph = resolver.resolve()?;
    for name in &graph.skipped {
        context.ui.status("  Skipping", format_args!("{name}: its path is missing"));
    }
    let has_unreached_pins = lock.packages.iter().any(|it| !graph.has_package(it))
        || lock.native.keys().any(|name| !graph.lockfile.native.contains_key(name));
    // A glob does not say how many members there should be.
    if has_unreached_pins && (!graph.is_whole || workspace.has_member_globs()) {
        let packages = lock.packages.iter().filter(|it| !graph.has_package(it));
        let packages = packages.filter_map(|it| key_of(context, workspace, it));
        let keys = packages.chain(lock.native.keys().cloned().map(Key::Hex));
        let edges = keys.map(|key| Edge::required(key, Requirement::any(), None));
        graph = resolver.with_extra(edges.collect()).resolve()?;
        graph.is_whole = false;
    }
    if graph.is_whole {
        lock.replace(context, workspace, &graph.lockfile)?;
        changes::announce_unasked(&context.ui, &lock, &graph.lockfile);
    }
    Ok(graph)
}

/// `None` if its repository is a folder that is missing.
fn key_of(context: &Context, workspace: &Workspace, locked: &LockedPackage) -> Option<Key> {
    let LockedPackage { name, listing, reference, .. } = locked.clone();
    let url = GitUrl::parse(&locked.url).ok()?.relative_to_folder(workspace.root());
    if url.is_path() && !Path::new(url.address()).exists() {
        context.ui.status("  Skipping", format_args!("{name}: its repository {url} is missing"));
        return None;
    }
    let location = match locked.version {
        Some(_) => Location::Registry(listing),
        None => Location::Git(url, reference),
    };
    Some(Key::Package(name, location))
}

impl Graph {
    fn has_package(&self, locked: &LockedPackage) -> bool {
        self.packages.iter().any(|node| *node.project.name() == locked.name)
    }

    /// The packages that no present member needs, as dependencies of the workspace's root.
    pub fn of_absent_packages(&self, workspace: &Workspace) -> Option<Self> {
        let members = Vec::from_iter(workspace.members.iter().map(|it| self.index_of(it)));
        let needed = self.needed_by(&members);
        // A package with a script is skipped, since the manifest that allows the script is absent.
        let has_script =
            |at: &usize| self.packages[*at].project.manifest.script("prebuild").is_some();
        let packages = (0..self.packages.len())
            .filter(|at| !needed.contains(at) && !self.closure([*at]).iter().any(has_script));
        let mut root =
            Node::new(Arc::clone(&workspace.project), Origin::Workspace, packages.collect());
        let taken = self.hex_of(needed);
        // Plugins are built as part of the packages that use them.
        let plugins: Vec<_> = self.hex.iter().flat_map(|node| &node.plugins).collect();
        let is_left = |at: &usize| !taken.contains(at) && !plugins.contains(&&self.hex[*at].pin);
        root.native = (0..self.hex.len()).filter(is_left).collect();
        if root.dependencies.is_empty() && root.native.is_empty() {
            return None;
        }
        let packages = self.packages.iter().cloned().chain([root]).collect();
        let (hex, warnings) = (self.hex.clone(), self.warnings.clone());
        Some(Self { packages, hex, warnings, ..Self::default() }.seen_from(self.packages.len()))
    }
}
