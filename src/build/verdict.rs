//! Gives each diagnostic the severity that the user chose, and stops the build if any is an error.

use super::analysis::Analysis;
use super::plan::{Plan, Role};
use super::supervisor;
use crate::diagnostic::{Diagnostic, Severity};
use crate::error::Result;
use crate::manifest::{Level, Levels};
use crate::ui::Ui;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Warnings {
    #[default]
    Show,
    Hide,
    /// Treat them as errors.
    Deny,
}

/// What to do with the categories that `[diagnostics]` sets to `lint`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Lints {
    Show,
    Hide,
}

pub fn gather(plan: &Plan<'_>, analysis: &Analysis, lints: Lints) -> Vec<Diagnostic> {
    let mut diagnostics = plan.diagnostics.clone();
    for (unit, files) in plan.units.iter().zip(&analysis.files) {
        let levels = unit.home.as_ref().map(|home| &home.project.manifest.diagnostics);
        let found = files.iter().flat_map(|file| file.diagnostics.iter().cloned());
        // Nobody here can act on the warnings of a package in the cache.
        let found =
            found.filter(|diagnostic| diagnostic.is_error() || unit.role() != Role::Fetched);
        diagnostics.extend(found.filter_map(|diagnostic| configure(diagnostic, levels, lints)));
    }
    // A file with an error may have hidden the supervisor's class.
    if !diagnostics.iter().any(Diagnostic::is_error) {
        diagnostics.extend(supervisor::check(plan, &analysis.program));
    }
    diagnostics
}

pub fn pronounce(ui: &Ui, mut diagnostics: Vec<Diagnostic>, warnings: Warnings) -> Result<()> {
    match warnings {
        Warnings::Show => {}
        Warnings::Hide => diagnostics.retain(Diagnostic::is_error),
        Warnings::Deny => diagnostics
            .iter_mut()
            .filter(|diagnostic| diagnostic.severity == Severity::Warning)
            .for_each(|diagnostic| diagnostic.severity = Severity::Error),
    }
    if diagnostics.iter().any(Diagnostic::is_error) {
        return Err(diagnostics.into());
    }
    ui.report(&diagnostics);
    Ok(())
}

/// Applies `[diagnostics]`. It cannot lower an error, since the file then has no code.
fn configure(diagnostic: Diagnostic, levels: Option<&Levels>, lints: Lints) -> Option<Diagnostic> {
    let level = levels.zip(diagnostic.category.as_deref()).and_then(|(all, key)| all.get(key));
    let severity = match level.filter(|_| !diagnostic.is_error()) {
        None => diagnostic.severity,
        Some(Level::Off) => return None,
        Some(Level::Lint) if lints == Lints::Hide => return None,
        Some(Level::Lint | Level::Hint) => Severity::Hint,
        Some(Level::Warn) => Severity::Warning,
        Some(Level::Error) => Severity::Error,
    };
    Some(Diagnostic { severity, ..diagnostic })
}
