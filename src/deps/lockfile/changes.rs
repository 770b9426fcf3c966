//! Describes the entries that differ between two locks.

use std::collections::BTreeSet;

use super::{FILE_NAME, LockedNative, LockedPackage, Lockfile};
use crate::terminal::{Ui, Verbosity};

pub struct Change {
    name: String,
    from: Option<String>,
    to: Option<String>,
}

pub fn between(old: &Lockfile, new: &Lockfile) -> Vec<Change> {
    let mut changes = Vec::new();
    for name in BTreeSet::from_iter(old.packages.iter().chain(&new.packages).map(|it| &it.name)) {
        let [before, after] =
            [old, new].map(|lock| Vec::from_iter(lock.packages.iter().filter(|p| p.name == *name)));
        let gone = before.iter().copied().filter(|package| !after.contains(package));
        let mut added = after.iter().copied().filter(|package| !before.contains(package));
        let mut pairs: Vec<_> = gone.map(|package| [Some(package), added.next()]).collect();
        pairs.extend(added.map(|package| [None, Some(package)]));
        for pair in pairs {
            let [from, to] = contrast(pair, brief, in_full);
            changes.push(Change { name: name.to_string(), from, to });
        }
    }
    for name in BTreeSet::from_iter(old.native.keys().chain(new.native.keys())) {
        let pair = [old, new].map(|lock| lock.native.get(name));
        if pair[0] != pair[1] {
            let [from, to] = contrast(pair, |it| it.version.to_string(), with_checksum);
            changes.push(Change { name: name.to_string(), from, to });
        }
    }
    changes
}

/// For a command whose purpose is to change the lock. Returns whether it did.
pub fn announce(ui: &Ui, old: &Lockfile, new: &Lockfile) -> bool {
    let changes = between(old, new);
    for (verb, rest) in changes.iter().map(Change::verb_and_rest) {
        ui.status(&format!("  {verb}"), rest);
    }
    !changes.is_empty()
}

/// For any other command. The user did not ask to update or remove an entry, so this is shown even
/// under `--quiet`.
pub fn announce_unasked(ui: &Ui, old: &Lockfile, new: &Lockfile) {
    let changes = between(old, new);
    for (verb, rest) in changes.iter().filter(|it| it.from.is_some()).map(Change::verb_and_rest) {
        let rest = format!("{rest} in {FILE_NAME}");
        match ui.verbosity {
            Verbosity::Quiet => ui.tell(format_args!("{verb} {rest}")),
            _ => ui.status(&format!("  {verb}"), rest),
        }
    }
}

impl Change {
    fn verb_and_rest(&self) -> (&'static str, String) {
        let name = &self.name;
        match (&self.from, &self.to) {
            (Some(from), Some(to)) => ("Updating", format!("{name} {from} -> {to}")),
            (Some(from), None) => ("Removing", format!("{name} {from}")),
            (None, to) => ("Adding", format!("{name} {}", to.as_deref().unwrap_or_default())),
        }
    }

    pub fn describe(&self) -> String {
        let (verb, rest) = self.verb_and_rest();
        format!("{} {rest}", verb.to_lowercase())
    }
}

/// Describes both entries with `short`, or with `long` if they would look the same.
fn contrast<T>(
    pair: [Option<&T>; 2],
    short: fn(&T) -> String,
    long: fn(&T) -> String,
) -> [Option<String>; 2] {
    match pair.map(|side| side.map(short)) {
        [from, to] if from == to => pair.map(|side| side.map(long)),
        different => different,
    }
}

fn brief(package: &LockedPackage) -> String {
    match &package.version {
        Some(version) => version.to_string(),
        None => format!("{} @ {}", package.reference, package.commit.short()),
    }
}

fn in_full(LockedPackage { url, reference, commit, listing, .. }: &LockedPackage) -> String {
    let index = listing.index.as_ref().map(|index| format!(" (registry {index})"));
    format!("{url} {reference} @ {}{}", commit.short(), index.unwrap_or_default())
}

fn with_checksum(LockedNative { version, checksum, outer_checksum }: &LockedNative) -> String {
    match outer_checksum.as_ref().or(checksum.as_ref()) {
        Some(checksum) => format!("{version} (checksum {checksum})"),
        None => version.to_string(),
    }
}
