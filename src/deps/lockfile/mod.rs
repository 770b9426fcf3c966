//! `beamtalk.lock`: what it holds, and how it is written.

pub mod changes;
mod read;

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;
use std::path::PathBuf;

use semver::Version;
use toml_edit::Value;

use super::key::Listing;
use super::sources::hex::Release;
use crate::diagnostics::{Error, Result};
use crate::naming::PackageName;
use crate::platform::{files, text};
use crate::project::workspace::Workspace;
use crate::project::{Commit, Context, HexName, Reference};
use changes::Change;

pub const FILE_NAME: &str = "beamtalk.lock";
const HEADER: &str =
    "# Written by beamtalk. Commit it, and change it with `beamtalk deps update`.\n";

#[derive(Clone, Debug, Default)]
pub struct Lockfile {
    pub packages: BTreeSet<LockedPackage>,
    pub native: BTreeMap<HexName, LockedNative>,
    spelling: Spelling,
}

#[derive(Clone, Debug, PartialEq)]
pub struct LockedNative {
    pub version: Version,
    /// `sha`, in lower case. We write the outer checksum. Other tools write the inner one, or none.
    pub checksum: Option<String>,
    /// `outer_sha`, in lower case, which only other tools write.
    pub outer_checksum: Option<String>,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct LockedPackage {
    pub name: PackageName,
    /// Registry packages only.
    pub version: Option<Version>,
    pub listing: Listing,
    /// With no credentials.
    pub url: String,
    pub reference: Reference,
    pub commit: Commit,
}

/// How a lock that was read spells things. Other tools write keys that we have no use for.
#[derive(Clone, Debug, Default)]
struct Spelling {
    /// The comments at the top.
    header: String,
    packages: BTreeMap<LockedPackage, Keys>,
    native: BTreeMap<HexName, Keys>,
}

/// An entry's keys and values, as TOML.
type Keys = Vec<(String, String)>;

impl Lockfile {
    pub fn path(workspace: &Workspace) -> PathBuf {
        workspace.root().join(FILE_NAME)
    }

    /// An empty one, if there is no file.
    pub fn read(workspace: &Workspace) -> Result<Self> {
        let path = Self::path(workspace);
        if !path.exists() {
            return Ok(Self::default());
        }
        read::parse(&text::read(&path, &workspace.show(&path).display().to_string())?)
    }

    /// Writes `new` in place of this one, if they differ and `--locked` allows it.
    pub fn replace(&self, context: &Context, workspace: &Workspace, new: &Self) -> Result<()> {
        if self.packages == new.packages && self.native == new.native {
            return Ok(());
        }
        if context.locked {
            let changes: Vec<String> =
                changes::between(self, new).iter().map(Change::describe).collect();
            return Err(would_change(&changes.join("\n  ")));
        }
        let path = Self::path(workspace);
        if !files::resolve(&path).starts_with(workspace.root()) {
            return Err(Error::new(format!("{FILE_NAME} is a link that leads out of the package"))
                .with_help("nothing outside is written: replace the link with a file"));
        }
        text::rewrite(&path, &self.text_of(new))
    }

    /// The text of `new`, in which each entry that is also in this lock keeps its keys.
    fn text_of(&self, new: &Self) -> String {
        let Spelling { header, packages, native } = &self.spelling;
        let mut text = if header.is_empty() { HEADER.to_owned() } else { header.clone() };
        let mut table = |name: &str, keys: Keys| {
            let _ = writeln!(text, "\n[[{name}]]");
            for (key, value) in keys {
                let _ = writeln!(text, "{key} = {value}");
            }
        };
        for package in &new.packages {
            table("package", packages.get(package).cloned().unwrap_or_else(|| package.keys()));
        }
        for (name, locked) in &new.native {
            let is_same = self.native.get(name) == Some(locked);
            let kept = native.get(name).filter(|_| is_same).cloned();
            table("native_package", kept.unwrap_or_else(|| locked.keys(name)));
        }
        text
    }
}

impl LockedPackage {
    fn keys(&self) -> Keys {
        keys_from([
            ("name", Some(self.name.to_string())),
            ("version", self.version.as_ref().map(Version::to_string)),
            ("registry", self.listing.index.clone()),
            ("package", self.listing.name.clone()),
            ("url", Some(self.url.clone())),
            ("reference", Some(self.reference.to_locked())),
            ("sha", Some(self.commit.as_str().to_owned())),
        ])
    }
}

impl LockedNative {
    pub fn has_checksum(&self) -> bool {
        self.checksum.is_some() || self.outer_checksum.is_some()
    }

    /// The first of its checksums that `release` does not have.
    pub fn mismatch(&self, release: &Release) -> Option<&String> {
        let (outer, inner) = (release.checksum.as_ref(), release.inner_checksum.as_ref());
        let either = self.checksum.as_ref().filter(|sum| ![outer, inner].contains(&Some(sum)));
        self.outer_checksum.as_ref().filter(|sum| outer != Some(sum)).or(either)
    }

    fn keys(&self, name: &HexName) -> Keys {
        keys_from([
            ("name", Some(name.to_string())),
            ("version", Some(self.version.to_string())),
            ("sha", Some(self.checksum.clone().unwrap_or_default())),
            ("outer_sha", self.outer_checksum.clone()),
        ])
    }
}

fn keys_from<const N: usize>(keys: [(&str, Option<String>); N]) -> Keys {
    let spell = |(key, value): (&str, Option<String>)| {
        Some((key.to_owned(), Value::from(value?).to_string()))
    };
    keys.into_iter().filter_map(spell).collect()
}

/// The error for a change that `--locked` forbids.
pub fn would_change(difference: &str) -> Error {
    Error::new(format!("{FILE_NAME} needs to change, but --locked was given:\n  {difference}"))
        .with_help(format!("run `beamtalk deps fetch` without --locked, and commit {FILE_NAME}"))
}
