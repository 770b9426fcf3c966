//! Gives each diagnostic the severity that the user chose, and stops the build if any is an error.

mod editions;
pub mod entries;
pub mod policy;
pub mod severity;
pub mod timings;

use std::collections::HashSet;

use self::severity::{Severities, ShownBy};
use super::freshness::analysis::Analysis;
use super::plan::{Plan, UnitPlan};
use crate::diagnostics::{Category, Diagnostic, Identity, Result, Severity};
use crate::project::Context;
use crate::terminal::Ui;

/// These may be about code that only arrives at run time, or that still works. They stay warnings
/// under `--warnings-as-errors`, unless `[diagnostics]` names them.
const SPARED: [Category; 4] = [
    Category::UnresolvedClass,
    Category::UnresolvedFfi,
    Category::ArityMismatch,
    Category::Deprecation,
];

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Warnings {
    #[default]
    Show,
    Hide,
    /// Treat them as errors.
    Deny,
}

pub fn gather(context: &Context, plan: &Plan<'_>, analysis: &Analysis) -> Vec<Diagnostic> {
    let mut diagnostics = plan.diagnostics.clone();
    diagnostics.extend(analysis.files.iter().flatten().flat_map(|file| file.diagnostics.clone()));
    diagnostics.extend(editions::warnings(plan, &analysis.program));
    // A file with an error may have hidden the supervisor's class.
    if !diagnostics.iter().any(Diagnostic::is_error) {
        diagnostics.extend(entries::check(plan, &analysis.program));
    }
    if !context.ignores_policy {
        diagnostics.extend(policy::violations(plan, analysis));
    }
    diagnostics
}

/// Shows each problem once, though several members may need the package that has it.
pub struct Reporter<'a> {
    ui: &'a Ui,
    warnings: Warnings,
    seen: HashSet<Identity>,
}

impl<'a> Reporter<'a> {
    pub fn new(ui: &'a Ui, warnings: Warnings) -> Self {
        Self { ui, warnings, seen: HashSet::new() }
    }

    /// Shows the diagnostics, or fails with them if one is an error.
    pub fn report(&mut self, mut diagnostics: Vec<Diagnostic>) -> Result<()> {
        match self.warnings {
            Warnings::Show => {}
            Warnings::Hide => diagnostics.retain(Diagnostic::is_error),
            Warnings::Deny => diagnostics
                .iter_mut()
                .filter(|diagnostic| {
                    diagnostic.severity == Severity::Warning && !is_spared(diagnostic)
                })
                .for_each(|diagnostic| diagnostic.severity = Severity::Error),
        }
        let has_failed = diagnostics.iter().any(Diagnostic::is_error);
        diagnostics.retain(|diagnostic| self.seen.insert(diagnostic.identity()));
        if has_failed {
            return Err(diagnostics.into());
        }
        self.ui.report(&diagnostics);
        Ok(())
    }
}

fn is_spared(diagnostic: &Diagnostic) -> bool {
    !diagnostic.is_configured && diagnostic.category.is_some_and(|it| SPARED.contains(&it))
}

/// Applies the `[diagnostics]` of `unit` to something that only a build finds.
pub fn configure_for(diagnostic: Diagnostic, unit: &UnitPlan<'_>) -> Option<Diagnostic> {
    Severities::new(unit, ShownBy::Build).apply(diagnostic)
}
