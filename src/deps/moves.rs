//! The pins that differ between two locks, in words.

use std::collections::BTreeSet;

use super::lockfile::{LockedNative, LockedPackage, Lockfile};
use crate::terminal::{Ui, Verbosity};

pub struct Move {
    name: String,
    from: Option<String>,
    to: Option<String>,
}

pub fn between(old: &Lockfile, new: &Lockfile) -> Vec<Move> {
    let mut moves = Vec::new();
    for name in BTreeSet::from_iter(old.packages.iter().chain(&new.packages).map(|it| &it.name)) {
        let [before, after] =
            [old, new].map(|lock| Vec::from_iter(lock.packages.iter().filter(|p| p.name == *name)));
        let gone = before.iter().copied().filter(|package| !after.contains(package));
        let mut added = after.iter().copied().filter(|package| !before.contains(package));
        let mut pairs: Vec<_> = gone.map(|package| [Some(package), added.next()]).collect();
        pairs.extend(added.map(|package| [None, Some(package)]));
        for pair in pairs {
            let [from, to] = contrast(pair, brief, in_full);
            moves.push(Move { name: name.to_string(), from, to });
        }
    }
    for name in BTreeSet::from_iter(old.native.keys().chain(new.native.keys())) {
        let pair = [old, new].map(|lock| lock.native.get(name));
        if pair[0] != pair[1] {
            let [from, to] = contrast(pair, |it| it.version.to_string(), with_checksum);
            moves.push(Move { name: name.to_string(), from, to });
        }
    }
    moves
}

/// For a command whose purpose is to change the lock. Answers whether it did.
pub fn announce(ui: &Ui, old: &Lockfile, new: &Lockfile) -> bool {
    let moves = between(old, new);
    for (verb, rest) in moves.iter().map(Move::verb_and_rest) {
        ui.status(&format!("  {verb}"), rest);
    }
    !moves.is_empty()
}

/// For any other command. Nobody asked it to move or drop a pin, so `--quiet` does not hide that.
pub fn announce_unasked(ui: &Ui, old: &Lockfile, new: &Lockfile) {
    let moves = between(old, new);
    for (verb, rest) in moves.iter().filter(|it| it.from.is_some()).map(Move::verb_and_rest) {
        let rest = format!("{rest} in {}", super::LOCKFILE);
        match ui.verbosity {
            Verbosity::Quiet => ui.tell(format_args!("{verb} {rest}")),
            _ => ui.status(&format!("  {verb}"), rest),
        }
    }
}

impl Move {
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

/// Both sides in `short`, unless that makes them look the same.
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
