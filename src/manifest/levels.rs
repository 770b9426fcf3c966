//! The `[diagnostics]` table.

use std::collections::BTreeMap;

use crate::diagnostic::Diagnostic;
use crate::document::Table;
use crate::suggest;

const CATEGORIES: &[&str] = &[
    "actor-new",
    "arity-mismatch",
    "dead-assignment",
    "deprecation",
    "dnu",
    "empty-body",
    "extension-conflict",
    "inheritance",
    "lint",
    "sendability",
    "shadowed-class",
    "transitive-dependency",
    "type",
    "type-annotation",
    "unresolved-class",
    "unresolved-ffi",
    "unused",
    "visibility",
];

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
pub struct Levels(BTreeMap<String, Level>);

impl Levels {
    pub fn get(&self, category: &str) -> Option<Level> {
        self.0.get(category).copied()
    }

    pub(super) fn read(table: &Table<'_>) -> Self {
        table.expect_keys(CATEGORIES);
        let levels = CATEGORIES.iter().filter_map(|category| {
            let entry = table.get(category)?;
            let text = entry.string()?;
            let level = LEVELS.iter().find(|(name, _)| *name == text);
            if level.is_none() {
                entry.refuse(
                    Diagnostic::error(format!("'{text}' is not a diagnostic level"))
                        .with_help(suggest::one_of(text, &LEVELS.map(|(name, _)| name))),
                );
            }
            Some((entry.key, level?.1))
        });
        Self(levels.collect())
    }
}
