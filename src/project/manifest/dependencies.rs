//! `[dependencies]`, `[dev-dependencies]` and `[patch]`, whose entries have one form, and
//! `[native.dependencies]`.

use std::path::PathBuf;

use super::package::parse_edition;
use crate::diagnostics::{Diagnostic, Place};
use crate::language::syntax::Edition;
use crate::naming::PackageName;
use crate::project::document::{Entry, Table};
use crate::project::requirement::Requirement;
use crate::project::{GitUrl, HexName, Reference};

/// The keys that say where a package comes from.
pub(super) const SOURCE_KEYS: &[&str] = &["version", "path", "git", "local"];
pub(super) const INDEX_KEYS: &[&str] = &["registry", "package"];
const TRUST_KEYS: &[&str] = &["sha256", "allow", "allow-scripts"];
pub(super) const REFERENCE_KEYS: &[&str] = &["tag", "branch", "rev", "commit"];

#[derive(Clone, Debug)]
pub struct Dependency {
    pub name: PackageName,
    pub wanted: Wanted,
    pub requirement: Requirement,
    pub place: Place,
    pub trust: Trust,
    /// For a package whose own manifest names none.
    pub edition: Option<(Edition, Place)>,
}

#[derive(Clone, Debug, Default)]
pub struct Trust {
    /// As `deps hash` prints it.
    pub sha256: Option<(String, Place)>,
    /// The `[visibility]` tags whose classes may be used.
    pub allowed_tags: Vec<String>,
    pub allows_scripts: bool,
}

#[derive(Clone, Debug)]
pub enum Wanted {
    Path(PathBuf),
    Git(GitUrl, Reference),
    Registry {
        /// `None` for the workspace's.
        index: Option<GitUrl>,
        /// What the index calls it, if not by its own name. Lower case, with `-` for `_`.
        listed_as: Option<String>,
    },
    /// At the folder or URL that the user has registered for its name.
    Local,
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
        let requirement = if entry.is_table() {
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
    let mut edition = None;
    let (wanted, requirement, trust) = if entry.is_table() {
        // A --config file that names another source replaces the whole entry.
        let table = entry.table()?.replaced_by_layer_with(&["path", "git", "local"]);
        table.expect_keys(
            &[SOURCE_KEYS, REFERENCE_KEYS, INDEX_KEYS, TRUST_KEYS, &["edition"]].concat(),
        );
        edition = table.get("edition").and_then(|it| Some((it.parsed(parse_edition)?, it.place())));
        let trust = read_trust(&table);
        let requirement = match table.get("version") {
            Some(version) => version.parsed(Requirement::parse),
            None => Some(Requirement::any()),
        };
        (read_source(entry, &table)?, requirement?, trust)
    } else {
        let wanted = Wanted::Registry { index: None, listed_as: None };
        (wanted, entry.parsed(Requirement::parse)?, Trust::default())
    };
    Some(Dependency { name: name?, wanted, requirement, place: entry.key_place(), trust, edition })
}

fn read_trust(table: &Table<'_>) -> Trust {
    let digest = |text: &str| {
        let lowered = text.to_ascii_lowercase();
        let digits = lowered.strip_prefix("sha256:").unwrap_or(&lowered);
        match digits.len() == 64 && digits.bytes().all(|byte| byte.is_ascii_hexdigit()) {
            true => Ok(format!("sha256:{digits}")),
            false => Err(Diagnostic::error("a digest is `sha256:` and 64 hexadecimal digits")
                .with_help("`beamtalk deps hash PATH` prints it")),
        }
    };
    let tags = table.get("allow").and_then(|entry| entry.strings()).unwrap_or_default();
    Trust {
        sha256: table.get("sha256").and_then(|entry| Some((entry.parsed(digest)?, entry.place()))),
        allowed_tags: tags.into_iter().map(str::to_owned).collect(),
        allows_scripts: table.get("allow-scripts").and_then(|entry| entry.boolean()) == Some(true),
    }
}

pub fn parse_listed_name(text: &str) -> Result<String, Diagnostic> {
    let is_name = |part: &str| {
        !part.is_empty() && part.chars().all(|c| c.is_ascii_alphanumeric() || "_-".contains(c))
    };
    match text.split('/').all(is_name) && text.matches('/').count() < 2 {
        true => Ok(text.to_ascii_lowercase().replace('_', "-")),
        false => Err(Diagnostic::error(format!("'{text}' is not a name in an index"))
            .with_help(r#"write "group/name", in letters, digits, `_` and `-`"#)),
    }
}

fn read_source(entry: &Entry<'_>, table: &Table<'_>) -> Option<Wanted> {
    let reference = only_one(table, REFERENCE_KEYS);
    let source = only_one(table, &["path", "git", "local"]);
    let source = source.filter(|entry| entry.key != "local" || entry.boolean() != Some(false));
    if let Some((source, entry)) = source.as_ref().zip(INDEX_KEYS.iter().find_map(|k| table.get(k)))
    {
        refuse_both(source, &entry);
    }
    if let Some(reference) = &reference
        && source.as_ref().is_none_or(|source| source.key != "git")
    {
        let problem = Diagnostic::error(format!("`{}` needs a `git` URL", reference.key));
        reference.refuse_key(problem.with_help(r#"add `git = "URL"`, or remove this key"#));
        return None;
    }
    match source {
        Some(path) if path.key == "path" => Some(Wanted::Path(path.string()?.into())),
        Some(local) if local.key == "local" => Some(Wanted::Local),
        Some(git) => {
            let reference = match reference {
                Some(entry) => entry.parsed(|name| Reference::new(&entry.key, name)),
                None => Some(Reference::DefaultBranch),
            };
            Some(Wanted::Git(git.parsed(GitUrl::parse)?, reference?))
        }
        None if table.get("version").is_some() => Some(Wanted::Registry {
            index: table.get("registry").and_then(|entry| entry.parsed(GitUrl::parse)),
            listed_as: table.get("package").and_then(|entry| entry.parsed(parse_listed_name)),
        }),
        None => {
            let message = format!("`{}` does not say where the package comes from", entry.written);
            entry.refuse(
                Diagnostic::error(message)
                    .with_help("add `version`, `path`, `git` or `local = true`"),
            );
            None
        }
    }
}

/// The entry under whichever of `keys` is present. A second one is an error.
fn only_one<'a>(table: &Table<'a>, keys: &[&str]) -> Option<Entry<'a>> {
    let mut present = table.entries().filter(|entry| keys.contains(&entry.key.as_str()));
    let first = present.next()?;
    present.for_each(|other| refuse_both(&first, &other));
    Some(first)
}

fn refuse_both(first: &Entry<'_>, other: &Entry<'_>) {
    other.refuse_key(
        Diagnostic::error(format!(
            "a dependency cannot have both `{}` and `{}`",
            first.key, other.key
        ))
        .with_label(first.key_place(), format!("`{}` is given here", first.key))
        .with_help("keep one of them"),
    );
}
