//! The `[diagnostics]` table.

use std::collections::BTreeMap;

use crate::diagnostics::{Category, Diagnostic, suggest};
use crate::project::document::Table;

const LEVELS: [(&str, Level); 5] = [
    ("off", Level::Off),
    ("lint", Level::Lint),
    ("hint", Level::Hint),
    ("warn", Level::Warn),
    ("error", Level::Error),
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Level {
    Off,
    /// Shown by `check`, and not by `build`.
    Lint,
    Hint,
    Warn,
    Error,
}

/// The level that a package has chosen for each category of diagnostic.
#[derive(Clone, Debug, Default)]
pub struct Levels(BTreeMap<Category, Level>);

impl Levels {
    pub fn get(&self, category: Category) -> Option<Level> {
        self.0.get(&category).copied()
    }

    pub(super) fn read(table: &Table<'_>) -> Self {
        table.expect_keys(&[Category::NAMES, Category::UNCHECKED].concat());
        let mut entries = BTreeMap::new();
        for entry in table.entries() {
            let Some(category) = Category::parse(entry.written) else { continue };
            match entries.get(&category) {
                Some(first) => entry.refuse_as_repeat_of(first),
                None => drop(entries.insert(category, entry)),
            }
        }
        let levels = entries
            .iter()
            .filter_map(|(&category, entry)| Some((category, entry.parsed(parse_level)?)));
        Self(levels.collect())
    }
}

fn parse_level(text: &str) -> Result<Level, Diagnostic> {
    LEVELS.iter().find(|(name, _)| *name == text).map(|(_, level)| *level).ok_or_else(|| {
        Diagnostic::error(format!("'{text}' is not a diagnostic level"))
            .with_help(suggest::one_of(text, &LEVELS.map(|(name, _)| name)))
    })
}
