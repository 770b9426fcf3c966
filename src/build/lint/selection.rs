//! The files that `lint PATH` reports on: the user's own, at or below the path.

use std::fs;
use std::path::{Path, PathBuf};

use crate::build::Subject;
use crate::build::plan::{Plan, SourceFile, UnitPlan};
use crate::diagnostics::{Error, IoResult, Result};
use crate::language::UnitKind;
use crate::project::{Context, manifest};

pub struct Selection {
    /// The path as typed, and the real one. `None` stands for all that the subject has.
    only: Option<(PathBuf, PathBuf)>,
}

impl Selection {
    pub fn new(context: &Context, subject: &Subject, path: Option<&Path>) -> Result<Self> {
        let (Subject::Package(root), Some(path)) = (subject, path) else {
            return Ok(Self { only: None });
        };
        let location = context.environment.current_dir.join(path);
        let real = fs::canonicalize(location).cannot("open", path)?;
        let is_whole = real == *root || real == root.join(manifest::FILE_NAME);
        Ok(Self { only: (!is_whole).then(|| (path.to_owned(), real)) })
    }

    pub fn is_whole(&self) -> bool {
        self.only.is_none()
    }

    pub fn has(&self, unit: &UnitPlan<'_>, file: &SourceFile) -> bool {
        let is_below = |(_, real): &(_, PathBuf)| {
            file.location.starts_with(real)
                || fs::canonicalize(&file.location).is_ok_and(|it| it.starts_with(real))
        };
        unit.is_own() && self.only.as_ref().is_none_or(is_below)
    }

    pub fn files<'p>(&self, plan: &'p Plan<'_>) -> impl Iterator<Item = &'p SourceFile> {
        plan.units.iter().flat_map(|unit| {
            unit.files.iter().filter(|file| self.has(unit, file)).chain(self.erlang_files(unit))
        })
    }

    /// Those that have rules: not grammars, and not tests, which nobody else calls.
    pub fn erlang_files<'p>(&self, unit: &'p UnitPlan<'_>) -> impl Iterator<Item = &'p SourceFile> {
        let has_rules =
            |file: &SourceFile| unit.kind != UnitKind::Tests && file.path.ends_with(".erl");
        unit.native.iter().filter(move |file| has_rules(file) && self.has(unit, file))
    }

    /// For when it has no file. A package may be empty, but such a path is a mistake.
    pub fn refuse_if_narrow(&self) -> Result<()> {
        let Some((typed, _)) = &self.only else { return Ok(()) };
        Err(Error::new(format!("{} holds none of the package's source files", typed.display()))
            .with_help("name the package, or a file or folder in its src/, test/ or native/"))
    }
}
