//! `beamtalk.lock`.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;
use std::path::PathBuf;
use std::sync::Arc;

use semver::Version;
use toml_edit::Value;

use super::key::Listing;
use crate::context::Context;
use crate::diagnostic::{Diagnostic, Place};
use crate::document::{self, Table};
use crate::error::{Error, Result};
use crate::git::{Commit, GitUrl, Reference};
use crate::hex::HexName;
use crate::manifest::parse_version;
use crate::naming::PackageName;
use crate::source::{self, Source};
use crate::workspace::Workspace;

pub const FILE_NAME: &str = "beamtalk.lock";
const HEADER: &str =
    "# Written by beamtalk. Commit it, and change it with `beamtalk deps update`.\n";

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Lockfile {
    pub packages: BTreeSet<LockedPackage>,
    pub native: BTreeMap<HexName, LockedNative>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct LockedNative {
    pub version: Version,
    /// In lower case. Other tools leave it empty.
    pub checksum: Option<String>,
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

/// A package that differs between two lockfiles.
pub struct Move {
    pub name: String,
    pub from: Option<String>,
    pub to: Option<String>,
}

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
        Self::parse(&Source::read(&path, &workspace.show(&path).display().to_string())?)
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
            let mut native = BTreeMap::new();
            for table in tables("native-package") {
                let Some((name, locked)) = read_native(&table) else { continue };
                if native.insert(name.clone(), locked.clone()).is_some_and(|other| other != locked)
                {
                    let problem = Diagnostic::error(format!("{name} is locked twice"));
                    table.get("name")?.refuse(problem.with_help("delete one of its two entries"));
                }
            }
            Some(Self {
                packages: tables("package").iter().filter_map(read_package).collect(),
                native,
            })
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
        if self == new {
            return Ok(());
        }
        if context.locked {
            let moves: Vec<String> = self.moves_to(new).iter().map(Move::describe).collect();
            return Err(would_change(&moves.join("\n  ")));
        }
        let path = Self::path(workspace);
        if !crate::files::resolve(&path).starts_with(workspace.root()) {
            return Err(Error::new(format!("{FILE_NAME} is a link that leads out of the package"))
                .with_help("nothing outside is written: replace the link with a file"));
        }
        source::rewrite(&path, &new.to_text())
    }

    pub fn names(&self) -> BTreeSet<&str> {
        self.packages.iter().map(|package| package.name.as_str()).collect()
    }

    pub fn moves_to(&self, new: &Self) -> Vec<Move> {
        let mut moves = Vec::new();
        for name in self.names().union(&new.names()) {
            let [before, after] = [self, new].map(|lockfile| {
                Vec::from_iter(lockfile.packages.iter().filter(|p| p.name.as_str() == *name))
            });
            if before == after {
                continue;
            }
            let [mut from, mut to] = [&before, &after].map(|all| all.first().map(|p| p.brief()));
            if from == to {
                [from, to] = [&before, &after].map(|all| all.last().map(|p| p.in_full()));
            }
            moves.push(Move { name: (*name).to_owned(), from, to });
        }
        for name in self.native.keys().chain(new.native.keys()).collect::<BTreeSet<_>>() {
            let [before, after] = [self, new].map(|lockfile| lockfile.native.get(name));
            let is_same_version = before.map(|p| &p.version) == after.map(|p| &p.version);
            let [from, to] = [before, after].map(|locked| {
                locked.map(|LockedNative { version, checksum }| match checksum {
                    Some(checksum) if is_same_version => format!("{version} (checksum {checksum})"),
                    _ => version.to_string(),
                })
            });
            moves.extend((from != to).then(|| Move { name: name.to_string(), from, to }));
        }
        moves
    }

    fn to_text(&self) -> String {
        let mut text = HEADER.to_owned();
        let mut table = |name: &str, keys: &[(&str, Option<String>)]| {
            let _ = writeln!(text, "\n[[{name}]]");
            for (key, value) in keys.iter().filter_map(|(key, v)| Some((key, v.as_ref()?))) {
                let _ = writeln!(text, "{key} = {}", Value::from(value));
            }
        };
        for package in &self.packages {
            let keys = [
                ("name", Some(package.name.to_string())),
                ("version", package.version.as_ref().map(Version::to_string)),
                ("registry", package.listing.index.clone()),
                ("package", package.listing.name.clone()),
                ("url", Some(package.url.clone())),
                ("reference", Some(package.reference.to_locked())),
                ("sha", Some(package.commit.as_str().to_owned())),
            ];
            table("package", &keys);
        }
        for (name, LockedNative { version, checksum }) in &self.native {
            let keys = [
                ("name", Some(name.to_string())),
                ("version", Some(version.to_string())),
                ("sha", Some(checksum.clone().unwrap_or_default())),
            ];
            table("native_package", &keys);
        }
        text
    }
}

impl LockedPackage {
    fn brief(&self) -> String {
        match &self.version {
            Some(version) => version.to_string(),
            None => format!("{} @ {}", self.reference, self.commit.short()),
        }
    }

    fn in_full(&self) -> String {
        format!("{} {} @ {}", self.url, self.reference, self.commit.short())
    }
}

impl Move {
    pub fn verb_and_rest(&self) -> (&'static str, String) {
        let name = &self.name;
        match (&self.from, &self.to) {
            (Some(from), Some(to)) => ("Updating", format!("{name} {from} -> {to}")),
            (Some(from), None) => ("Removing", format!("{name} {from}")),
            (None, to) => ("Adding", format!("{name} {}", to.as_deref().unwrap_or_default())),
        }
    }

    fn describe(&self) -> String {
        let (verb, rest) = self.verb_and_rest();
        format!("{} {rest}", verb.to_lowercase())
    }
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
    Some(LockedPackage {
        name: required("name")?.parsed(PackageName::parse)?,
        version: table.get("version").and_then(|entry| entry.parsed(parse_version)),
        listing: Listing { index: text("registry"), name: text("package") },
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
            .with_help(r#"write sha = "" to have the repository's filled in"#)),
    };
    let checksum = table.get("sha").and_then(|entry| entry.parsed(checksum)).flatten();
    let version = required("version")?.parsed(parse_version)?;
    let locked = LockedNative { version, checksum };
    Some((required("name")?.parsed(HexName::parse)?, locked))
}
