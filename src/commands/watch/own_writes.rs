//! Tells what a build wrote from what the user saved meanwhile. No event names the writer.
//!
//! Resolving and each `prebuild` script are steps that may write. A file that changes during one
//! is taken as that step's own if it also changed the last time. Any other may be an edit, so the
//! command is repeated. Sources are read after these steps, so even a wrong guess loses no edit
//! to them.

use std::collections::{BTreeSet, HashMap};
use std::path::{Path, PathBuf};

/// A script may write other files each time.
const MAX_REPEATS: u32 = 3;

#[derive(Default)]
pub struct OwnWrites {
    /// What changed during the last run of each step.
    last: HashMap<PathBuf, BTreeSet<PathBuf>>,
    /// Since the last change that was surely the user's.
    repeats: u32,
}

impl OwnWrites {
    /// For what changed outside any step.
    pub fn note_edits(&mut self, changed: &BTreeSet<PathBuf>) {
        if !changed.is_empty() {
            self.repeats = 0;
        }
    }

    /// For what changed during `step`. Answers whether to repeat the command.
    pub fn may_hide_an_edit(&mut self, step: &Path, changed: &BTreeSet<PathBuf>) -> bool {
        let last = self.last.insert(step.to_owned(), changed.clone()).unwrap_or_default();
        // Manifests are read before the steps, so a wrong guess would lose the edit.
        let is_own = |path: &PathBuf| {
            last.contains(path) && path.extension().is_none_or(|it| it != "toml" && it != "lock")
        };
        !changed.iter().all(is_own) && self.may_repeat()
    }

    /// Counts a repeat, if one is left.
    pub fn may_repeat(&mut self) -> bool {
        self.repeats = self.repeats.saturating_add(1);
        self.repeats <= MAX_REPEATS
    }
}
