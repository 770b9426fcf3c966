//! `beamtalk.lock`.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;
use std::path::PathBuf;
use std::sync::Arc;

use semver::Version;
use toml_edit::Value;

use super::key::Listing;
use super::moves::{self, Move};
use super::sources::hex::Release;
use crate::diagnostics::{Diagnostic, Error, Place, Result, Source};
use crate::naming::PackageName;
use crate::platform::text;
use crate::project::Commit;
use crate::project::document::{self, Table};
use crate::project::manifest::parse_version;
use crate::project::workspace::Workspace;
use crate::project::{Context, GitUrl, HexName, Reference, without_credentials};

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
        Self::parse(&text::read(&path, &workspace.show(&path).display().to_string())?)
    }

    fn parse(source: &Arc<Source>) -> Result<Self> {
        let repair = "take either side, as with `git checkout --ours beamtalk.lock`, then run \
                      `beamtalk deps fetch`: it adds what is missing and keeps the other pins";
        if let Some(line) = source.text.lines().position(document::is_conflict_marker) {
            let problem = Diagnostic::error(format!("{FILE_NAME} has a merge conflict"));
            return Err(problem
                .at(Place::at_position(source, line + 1, 1))
                .with_help(repair)
                .into());
        }
        let read = document::read(source, |root| {
            let tables = |key| root.get(key).map(|entry| entry.tables()).unwrap_or_default();
            let mut lock = Self::default();
            let comments = source.text.lines().take_while(|line| line.starts_with('#'));
            lock.spelling.header.extend(comments.flat_map(|line| [line, "\n"]));
            for table in tables("package") {
                let Some(package) = read_package(&table) else { continue };
                lock.spelling.packages.insert(package.clone(), keys_as_written(&table));
                lock.packages.insert(package);
            }
            for table in tables("native-package") {
                let Some((name, locked)) = read_native(&table) else { continue };
                if lock.native.get(&name).is_some_and(|other| *other != locked) {
                    let problem = Diagnostic::error(format!("{name} is locked twice"));
                    table.get("name")?.refuse(problem.with_help("delete one of its two entries"));
                }
                lock.spelling.native.insert(name.clone(), keys_as_written(&table));
                lock.native.insert(name, locked);
            }
            Some(lock)
        });
        read.map(|(lockfile, _)| lockfile).map_err(|error| {
            let own = error.diagnostics.last().and_then(|last| last.help.clone());
            let own = own.map(|help| help + "\nor ").unwrap_or_default();
            error.with_help(format!(
                "{own}restore {FILE_NAME} from version control, or delete it to resolve afresh"
            ))
        })
    }

    /// Writes `new` in place of this one, if they differ and `--locked` allows it.
    pub fn replace(&self, context: &Context, workspace: &Workspace, new: &Self) -> Result<()> {
        if self.packages == new.packages && self.native == new.native {
            return Ok(());
        }
        if context.locked {
            let moves: Vec<String> = moves::between(self, new).iter().map(Move::describe).collect();
            return Err(would_change(&moves.join("\n  ")));
        }
        let path = Self::path(workspace);
        if !crate::platform::files::resolve(&path).starts_with(workspace.root()) {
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

fn keys_as_written(table: &Table<'_>) -> Keys {
    let text = |place: Place| place.source.text[place.span].to_owned();
    let values = table.entries().filter(|entry| entry.item.is_value());
    values.map(|entry| (text(entry.key_place()), text(entry.place()))).collect()
}

/// The refusal under `--locked`.
pub fn would_change(difference: &str) -> Error {
    Error::new(format!("{FILE_NAME} needs to change, but --locked was given:\n  {difference}"))
        .with_help(format!("run `beamtalk deps fetch` without --locked, and commit {FILE_NAME}"))
}

fn read_package(table: &Table<'_>) -> Option<LockedPackage> {
    let required = |key: &str| table.require(key, key);
    let commit = |text: &str| {
        Commit::parse(text).ok_or(Diagnostic::error(format!("'{text}' is not a full commit hash")))
    };
    let text = |key| table.get(key)?.string().map(str::to_owned);
    let index = text("registry").filter(|url| !url.is_empty()).map(|url| without_credentials(&url));
    Some(LockedPackage {
        name: required("name")?.parsed(PackageName::parse)?,
        version: table.get("version").and_then(|entry| entry.parsed(parse_version)),
        listing: Listing { index, name: text("package") },
        url: required("url")?.parsed(GitUrl::parse)?.to_string(),
        reference: required("reference")?.parsed(Reference::from_locked)?,
        commit: required("sha")?.parsed(commit)?,
    })
}

fn read_native(table: &Table<'_>) -> Option<(HexName, LockedNative)> {
    let required = |key: &str| table.require(key, key);
    let checksum = |text: &str| match text.len() {
        0 => Ok(None),
        64 if text.bytes().all(|byte| byte.is_ascii_hexdigit()) => Ok(Some(text.to_lowercase())),
        _ => Err(Diagnostic::error("a checksum is 64 hexadecimal digits")
            .with_help(r#"write "" to have the repository's filled in"#)),
    };
    let [checksum, outer_checksum] =
        ["sha", "outer-sha"].map(|key| table.get(key)?.parsed(checksum).flatten());
    let version = required("version")?.parsed(parse_version)?;
    let locked = LockedNative { version, checksum, outer_checksum };
    Some((required("name")?.parsed(HexName::parse)?, locked))
}
