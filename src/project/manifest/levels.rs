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
        table.expect_keys(Category::NAMES);
        let levels = Category::ALL.iter().filter_map(|&category| {
            let entry = table.get(category.name())?;
            let text = entry.string()?;
            let level = LEVELS.iter().find(|(name, _)| *name == text);
            if level.is_none() {
                entry.refuse(
                    Diagnostic::error(format!("'{text}' is not a diagnostic level"))
                        .with_help(suggest::one_of(text, &LEVELS.map(|(name, _)| name))),
                );
            }
            Some((category, level?.1))
        });
        Self(levels.collect())
    }
}
