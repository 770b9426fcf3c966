//! Reads the text of a lock, ours or another tool's.

use std::collections::BTreeMap;
use std::sync::Arc;

use serde::Deserialize;
use toml::Spanned;

use super::{FILE_NAME, Keys, LockedNative, LockedPackage, Lockfile};
use crate::deps::key::Listing;
use crate::diagnostics::{Diagnostic, Place, Result, Source};
use crate::naming::PackageName;
use crate::project::document::{self, Entry, Table};
use crate::project::manifest::parse_version;
use crate::project::{Commit, GitUrl, HexName, Reference, without_credentials};

/// A `[[package]]`.
#[derive(Deserialize)]
struct PackageEntry {
    name: Spanned<String>,
    version: Option<Spanned<String>>,
    registry: Option<String>,
    package: Option<String>,
    url: Spanned<String>,
    reference: Spanned<String>,
    sha: Spanned<String>,
}

/// A `[[native_package]]`.
#[derive(Deserialize)]
struct NativeEntry {
    name: Spanned<String>,
    version: Spanned<String>,
    sha: Option<Spanned<String>>,
    #[serde(alias = "outer-sha")]
    outer_sha: Option<Spanned<String>>,
}

pub fn parse(source: &Arc<Source>) -> Result<Lockfile> {
    if let Some(line) = source.text.lines().position(document::is_conflict_marker) {
        let help = "take either side, as with `git checkout --ours beamtalk.lock`, then run \
                    `beamtalk deps fetch`: it adds what is missing and keeps the other pins";
        let problem = Diagnostic::error(format!("{FILE_NAME} has a merge conflict"));
        return Err(problem.at(Place::at_position(source, line + 1, 1)).with_help(help).into());
    }
    let (mut lock, _) =
        document::read(source, |root| Some(read_entries(root))).map_err(|error| {
            let own = error.diagnostics.last().and_then(|last| last.help.clone());
            let own = own.map(|help| help + "\nor ").unwrap_or_default();
            error.with_help(format!(
                "{own}restore {FILE_NAME} from version control, or delete it to resolve afresh"
            ))
        })?;
    let comments = source.text.lines().take_while(|line| line.starts_with('#'));
    lock.spelling.header.extend(comments.flat_map(|line| [line, "\n"]));
    Ok(lock)
}

fn read_entries(root: &Table<'_>) -> Lockfile {
    let tables = |key| root.get(key).map(|entry| entry.tables()).unwrap_or_default();
    let mut lock = Lockfile::default();
    for table in tables("package") {
        let Some(package) = read_package(&table) else { continue };
        lock.spelling.packages.insert(package.clone(), keys_as_written(&table));
        lock.packages.insert(package);
    }
    let mut places = BTreeMap::new();
    for table in tables("native-package") {
        let Some(((name, locked), entry)) = read_native(&table).zip(table.get("name")) else {
            continue;
        };
        let earlier = places.insert(name.clone(), entry.place());
        if let Some(earlier) = earlier.filter(|_| lock.native.get(&name) != Some(&locked)) {
            entry.refuse(
                Diagnostic::error(format!("{name} is locked twice"))
                    .with_label(earlier, "also locked here")
                    .with_help("delete one of its two entries"),
            );
        }
        lock.spelling.native.insert(name.clone(), keys_as_written(&table));
        lock.native.insert(name, locked);
    }
    lock
}

fn read_package(table: &Table<'_>) -> Option<LockedPackage> {
    let entry: PackageEntry = table.deserialize(
        "a [[package]] has `name`, `url`, `reference` and `sha`, with values in double quotes",
    )?;
    let name = table.parse_field(&entry.name, PackageName::parse);
    let version = entry.version.and_then(|version| table.parse_field(&version, parse_version));
    let url = table.parse_field(&entry.url, GitUrl::parse);
    let reference = table.parse_field(&entry.reference, Reference::from_locked);
    let commit = table.parse_field(&entry.sha, parse_commit);
    let index = entry.registry.filter(|url| !url.is_empty()).map(|url| without_credentials(&url));
    Some(LockedPackage {
        name: name?,
        version,
        listing: Listing { index, name: entry.package },
        url: url?.to_string(),
        reference: reference?,
        commit: commit?,
    })
}

fn read_native(table: &Table<'_>) -> Option<(HexName, LockedNative)> {
    let entry: NativeEntry = table.deserialize(
        "a [[native_package]] has `name`, `version` and `sha`, with values in double quotes",
    )?;
    let name = table.parse_field(&entry.name, HexName::parse);
    let version = table.parse_field(&entry.version, parse_version);
    let [checksum, outer_checksum] =
        [entry.sha, entry.outer_sha].map(|sum| table.parse_field(&sum?, parse_checksum).flatten());
    Some((name?, LockedNative { version: version?, checksum, outer_checksum }))
}

fn parse_commit(text: &str) -> Result<Commit, Diagnostic> {
    Commit::parse(text).ok_or_else(|| {
        Diagnostic::error(format!("'{text}' is not a full commit hash"))
            .with_help("write all of its hexadecimal digits")
    })
}

fn parse_checksum(text: &str) -> Result<Option<String>, Diagnostic> {
    match text.len() {
        0 => Ok(None),
        64 if text.bytes().all(|byte| byte.is_ascii_hexdigit()) => Ok(Some(text.to_lowercase())),
        _ => Err(Diagnostic::error("a checksum is 64 hexadecimal digits")
            .with_help(r#"write "" to have the repository's filled in"#)),
    }
}

fn keys_as_written(table: &Table<'_>) -> Keys {
    let text = |place: Place| place.source.text[place.span].to_owned();
    let values = table.entries().filter(Entry::is_assignment);
    values.map(|entry| (text(entry.key_place()), text(entry.place()))).collect()
}

#[cfg(test)]
mod tests {
    use insta::assert_snapshot;

    use super::*;
    use crate::terminal::render_plainly;

    fn problems(text: &str) -> String {
        let error = parse(&Source::new(FILE_NAME, text)).unwrap_err();
        Vec::from_iter(error.diagnostics.iter().map(render_plainly)).join("\n")
    }

    #[test]
    fn each_bad_entry_is_shown_at_its_place() {
        let text = "[[package]]\nname = 'a'\n\n[[native_package]]\nname = 'b'\nversion = 1\n";
        assert_snapshot!(problems(text), @r"
        error: in `package`: missing field `url`
           ,-[beamtalk.lock:1:1]
         1 | [[package]]
           : ^^^^^^^^^^^
           `----
          help: a [[package]] has `name`, `url`, `reference` and `sha`, with values in double quotes

        error: in `native_package.version`: invalid type: integer `1`, expected a string
           ,-[beamtalk.lock:6:11]
         6 | version = 1
           :           ^
           `----
          help: a [[native_package]] has `name`, `version` and `sha`, with values in double quotes
                or restore beamtalk.lock from version control, or delete it to resolve afresh
        ");
    }

    #[test]
    fn a_package_that_is_locked_twice_shows_both_entries() {
        let entry = |version| format!("[[native_package]]\nname = 'b'\nversion = '{version}'\n");
        assert_snapshot!(problems(&(entry("1.0.0") + &entry("2.0.0"))), @r"
        error: b is locked twice
           ,-[beamtalk.lock:5:8]
         5 | name = 'b'
           :        ^^^
           `----
           ,-[beamtalk.lock:2:8]
         2 | name = 'b'
           :        ^|^
           :         `-- also locked here
           `----
          help: delete one of its two entries
                or restore beamtalk.lock from version control, or delete it to resolve afresh
        ");
    }

    #[test]
    fn the_keys_of_other_tools_open_and_are_kept_as_written() {
        let sum = "ab".repeat(32);
        let keys = format!(
            "name = 'b'\nversion = '1.0.0'\nouter-sha = '{sum}'\n\
             at = 2024-01-02\nneeds = [[1], {{ a = 2 }}]\n\"by whom\" = {{ tool = 'x' }}\n"
        );
        let text = format!("# Theirs\nformat = 2\n[[native-package]]\n{keys}");
        let lock = parse(&Source::new(FILE_NAME, text)).unwrap();
        assert_eq!(lock.native[&HexName::parse("b").unwrap()].outer_checksum, Some(sum));
        assert_eq!(lock.text_of(&lock), format!("# Theirs\n\n[[native_package]]\n{keys}"));
    }
}
