//! Whether a command shows a diagnostic, and with what severity, by its package's `[diagnostics]`.

use crate::build::plan::{Role, UnitPlan};
use crate::diagnostics::{Category, Diagnostic, Severity};
use crate::project::manifest::{Level, Levels};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum ShownBy {
    /// Any command that builds.
    Build,
    Check,
    Lint,
}

pub struct Severities<'a> {
    levels: Option<&'a Levels>,
    role: Role,
    shown_by: ShownBy,
}

impl<'a> Severities<'a> {
    pub fn new(unit: &UnitPlan<'a>, shown_by: ShownBy) -> Self {
        let levels = unit.home.as_ref().map(|home| &home.project.manifest.diagnostics);
        Self { levels, role: unit.role(), shown_by }
    }

    /// `None` if it is hidden. An error is never lowered, since its file has no code.
    pub fn apply<P>(&self, diagnostic: Diagnostic<P>) -> Option<Diagnostic<P>> {
        if diagnostic.is_error() {
            return Some(diagnostic);
        }
        let level =
            diagnostic.category.and_then(|category| self.level(category, diagnostic.severity));
        let severity = self.choose(diagnostic.severity, level)?;
        Some(Diagnostic { severity, is_configured: level.is_some(), ..diagnostic })
    }

    pub fn shows_lints_of(&self, category: Category) -> bool {
        self.choose(Severity::Lint, self.level(category, Severity::Lint)).is_some()
    }

    /// A package that makes the checker strict has not asked for the lints of those categories.
    fn level(&self, category: Category, default: Severity) -> Option<Level> {
        let may_raise = default != Severity::Lint
            || matches!(category, Category::Lint | Category::DeadAssignment);
        self.levels?.get(category).filter(|level| may_raise || *level == Level::Off)
    }

    fn choose(&self, default: Severity, level: Option<Level>) -> Option<Severity> {
        match (level, self.shown_by) {
            // A dependency's findings are for its own authors.
            _ if self.role != Role::Own => None,
            (None, ShownBy::Build | ShownBy::Check) if default == Severity::Lint => None,
            (None, _) => Some(default),
            (Some(Level::Off), _) | (Some(Level::Lint), ShownBy::Build) => None,
            (Some(Level::Lint), ShownBy::Lint) => Some(Severity::Lint),
            (Some(Level::Lint | Level::Hint), _) => Some(Severity::Hint),
            (Some(Level::Warn), _) => Some(Severity::Warning),
            (Some(Level::Error), _) => Some(Severity::Error),
        }
    }
}
