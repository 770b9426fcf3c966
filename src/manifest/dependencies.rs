//! `[dependencies]`, `[dev-dependencies]` and `[patch]`, whose entries have one form, and
//! `[native.dependencies]`.

use std::path::PathBuf;

use crate::diagnostic::{Diagnostic, Place};
use crate::document::{Entry, Table};
use crate::git::{GitUrl, Reference};
use crate::hex::HexName;
use crate::naming::PackageName;
use crate::requirement::Requirement;

/// The keys that say where a package comes from.
pub(super) const SOURCE_KEYS: &[&str] = &["version", "path", "git"];
pub(super) const REFERENCE_KEYS: &[&str] = &["tag", "branch", "rev", "commit"];

#[derive(Clone, Debug)]
pub struct Dependency {
    pub name: PackageName,
    pub wanted: Wanted,
    pub requirement: Requirement,
    pub place: Place,
}

#[derive(Clone, Debug)]
pub enum Wanted {
    Path(PathBuf),
    Git(GitUrl, Reference),
    Registry,
}

/// A Hex package.
#[derive(Clone, Debug)]
pub struct NativeDependency {
    pub name: HexName,
    pub requirement: Requirement,
    pub place: Place,
}

pub fn read_native(root: &Table<'_>) -> Vec<NativeDependency> {
    let native = root.table("native").inspect(|native| native.expect_keys(&["dependencies"]));
    let Some(table) = native.and_then(|native| native.table("dependencies")) else {
        return Vec::new();
    };
    let read_one = |entry: Entry<'_>| {
        let name = HexName::parse(entry.written).map_err(|bad| entry.refuse_key(bad)).ok();
        let requirement = if entry.item.is_table_like() {
            let details = entry.table()?;
            if let Some(source) = only_one(&details, &["path", "git"]) {
                let problem = Diagnostic::error("a native dependency comes from Hex alone");
                source
                    .refuse_key(problem.with_help("give a version, or copy its Erlang to native/"));
                return None;
            }
            details.expect_keys(&["version"]);
            details.require("version", r#"version = "~> 1.0""#)?.parsed(Requirement::parse)
        } else {
            entry.parsed(Requirement::parse)
        };
        Some(NativeDependency { name: name?, requirement: requirement?, place: entry.key_place() })
    };
    table.entries().filter_map(read_one).collect()
}

pub fn read(root: &Table<'_>, key: &str) -> Vec<Dependency> {
    let Some(table) = root.table(key) else { return Vec::new() };
    table.entries().filter_map(|entry| read_one(&entry)).collect()
}

fn read_one(entry: &Entry<'_>) -> Option<Dependency> {
    let name = PackageName::parse(entry.written).map_err(|bad| entry.refuse_key(bad.into())).ok();
    let (wanted, requirement) = if entry.item.is_table_like() {
        let table = entry.table()?;
        table.expect_keys(&[SOURCE_KEYS, REFERENCE_KEYS].concat());
        let requirement = match table.get("version") {
            Some(version) => version.parsed(Requirement::parse),
            None => Some(Requirement::any()),
        };
        (read_source(entry, &table)?, requirement?)
    } else {
        (Wanted::Registry, entry.parsed(Requirement::parse)?)
    };
    Some(Dependency { name: name?, wanted, requirement, place: entry.key_place() })
}

fn read_source(entry: &Entry<'_>, table: &Table<'_>) -> Option<Wanted> {
    let reference = only_one(table, REFERENCE_KEYS);
    let source = only_one(table, &["path", "git"]);
    if let Some(reference) = &reference
        && source.as_ref().is_none_or(|source| source.key != "git")
    {
        let problem = Diagnostic::error(format!("`{}` needs a `git` URL", reference.key));
        reference.refuse_key(problem.with_help(r#"add `git = "URL"`, or remove this key"#));
        return None;
    }
    match source {
        Some(path) if path.key == "path" => Some(Wanted::Path(path.string()?.into())),
        Some(git) => {
            let reference = match reference {
                Some(entry) => entry.parsed(|name| Reference::new(&entry.key, name)),
                None => Some(Reference::DefaultBranch),
            };
            Some(Wanted::Git(git.parsed(GitUrl::parse)?, reference?))
        }
        None if table.get("version").is_some() => Some(Wanted::Registry),
        None => {
            let message = format!("`{}` does not say where the package comes from", entry.written);
            entry.refuse(Diagnostic::error(message).with_help("add `version`, `path` or `git`"));
            None
        }
    }
}

/// The entry under whichever of `keys` is present. A second one is an error.
fn only_one<'a>(table: &Table<'a>, keys: &[&str]) -> Option<Entry<'a>> {
    let mut present = table.entries().filter(|entry| keys.contains(&entry.key.as_str()));
    let first = present.next()?;
    for other in present {
        let message = format!("a dependency cannot have both `{}` and `{}`", first.key, other.key);
        other.refuse_key(Diagnostic::error(message).with_help("keep one of them"));
    }
    Some(first)
}
