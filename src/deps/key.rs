//! What the solver chooses versions of, and the requirements between them.

use std::fmt;
use std::path::PathBuf;

use crate::diagnostics::Place;
use crate::naming::PackageName;
use crate::project::requirement::Requirement;
use crate::project::{GitUrl, HexName, Reference};

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Key {
    /// Where solving starts.
    Workspace,
    /// The `[dev-dependencies]` of this package.
    Tests(PackageName),
    /// One name from two sources is two keys, and an error if both end up in the graph.
    Package(PackageName, Location),
    Hex(HexName),
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Location {
    Folder(PathBuf),
    Git(GitUrl, Reference),
    Registry(Listing),
}

/// An entry of an index. Both are `None` for a package under its own name in the workspace's index.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Listing {
    /// As the lock has it: a URL with no credentials, or a path from the workspace.
    pub index: Option<String>,
    pub name: Option<String>,
}

impl Key {
    /// Whether its source offers a choice of versions.
    pub fn has_releases(&self) -> bool {
        matches!(self, Self::Package(_, Location::Registry(_)) | Self::Hex(_))
    }
}

impl fmt::Display for Key {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Workspace => formatter.write_str("the workspace"),
            Self::Tests(name) => write!(formatter, "{name} (dev)"),
            Self::Package(name, _) => name.fmt(formatter),
            Self::Hex(name) => name.fmt(formatter),
        }
    }
}

#[derive(Clone, Debug)]
pub struct Edge {
    pub to: Key,
    pub requirement: Requirement,
    /// The line of a manifest that asks for it.
    pub place: Option<Place>,
    pub purpose: Purpose,
    /// The hash that the package must have.
    pub sha256: Option<(String, Place)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Purpose {
    Required,
    /// It applies only if something else needs the package.
    Optional,
}

impl Edge {
    pub fn required(to: Key, requirement: Requirement, place: Option<Place>) -> Self {
        Self { to, requirement, place, purpose: Purpose::Required, sha256: None }
    }
}
