//! Turns manifests into one graph of packages on disk, and keeps `beamtalk.lock` in step with it.
//!
//! The `resolver` tells the `solver` what each package needs, fetching from the `sources` whatever
//! is not locked or cached. With an up-to-date lock and a full cache, it only reads files.

pub mod change;
mod conflict;
mod graph;
mod hex_graph;
mod integrity;
mod key;
mod lockfile;
mod memo;
pub mod mistyped;
mod partial;
pub mod plugins;
pub mod report;
mod resolver;
pub mod solver;
pub mod sources;

use crate::diagnostics::Result;
use crate::project::Context;
use crate::project::workspace::Workspace;
use lockfile::{Lockfile, changes};
use resolver::{Resolver, Unlock};

pub use graph::{Graph, Node, Origin, reach};
pub use hex_graph::HexNode;
pub use lockfile::FILE_NAME as LOCKFILE;
pub use partial::resolve_what_is_there;
pub use sources::{Registry, local};

/// The graph, with the lockfile brought up to date.
pub fn resolve(context: &Context, workspace: &Workspace) -> Result<Graph> {
    let old = Lockfile::read(workspace)?;
    let graph = Resolver::new(context, workspace, &old, Unlock::Nothing)?.resolve()?;
    old.replace(context, workspace, &graph.lockfile)?;
    changes::announce_unasked(&context.ui, &old, &graph.lockfile);
    Ok(graph)
}

/// As [`resolve`], and repairs the cache, so that the next build needs no network.
pub fn fetch(context: &Context, workspace: &Workspace) -> Result<Graph> {
    let graph = resolve(context, workspace)?;
    let client = sources::hex::Client::new(context.for_fetching()?);
    graph.hex.iter().flat_map(HexNode::with_plugins).try_for_each(|pin| client.verify(pin))?;
    Ok(graph)
}

/// As [`resolve`], but the lockfile stays as it is.
pub fn resolve_without_writing(context: &Context, workspace: &Workspace) -> Result<Graph> {
    Resolver::new(context, workspace, &Lockfile::read(workspace)?, Unlock::Nothing)?.resolve()
}
