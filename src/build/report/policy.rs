//! `[visibility]`: using a class whose tag the dependency's `allow` lacks.

use crate::build::freshness::analysis::Analysis;
use crate::build::plan::Plan;
use crate::diagnostics::{Diagnostic, Place, Severity};
use crate::language::{UnitKind, Use};
use crate::platform::text;
use crate::project::manifest;

const ALWAYS_ALLOWED: [&str; 2] = ["pub", "ext"];

/// Warnings in the user's own package, and errors in its dependencies.
pub fn violations(plan: &Plan<'_>, analysis: &Analysis) -> Vec<Diagnostic> {
    let mut violations = Vec::new();
    for (unit, files) in plan.units.iter().zip(&analysis.files) {
        let Some(user) = unit.home.as_ref().map(|home| home.project) else { continue };
        let for_tests =
            user.manifest.dev_dependencies.iter().filter(|_| unit.kind == UnitKind::Tests);
        let entries = user.manifest.dependencies.iter().chain(for_tests);
        let is_allowed = |package: &str, tag: &str| {
            let entries = entries.clone().filter(|entry| entry.name.as_str() == package);
            ALWAYS_ALLOWED.contains(&tag)
                || entries.flat_map(|entry| &entry.trust.allowed_tags).any(|it| it == tag)
        };
        for (file, analysis) in unit.files.iter().zip(files) {
            let mut text = None;
            for Use { span, class, package, path } in analysis.record.iter().flat_map(|it| &it.uses)
            {
                let owner = plan.homes().find(|(other, _)| other.package == *package);
                let tags =
                    owner.iter().flat_map(|(_, it)| it.project.manifest.visibility.tags_of(path));
                for tag in tags.filter(|tag| !is_allowed(package, tag)) {
                    let text =
                        text.get_or_insert_with(|| text::read(&file.location, &file.shown).ok());
                    let name = user.name();
                    let message =
                        format!("{name} uses `{class}` of {package}, which is tagged `{tag}`");
                    let add = format!(
                        "add `allow = [\"{tag}\"]` to {package} in {}",
                        user.show(manifest::FILE_NAME)
                    );
                    let (severity, help) = match unit.is_own() {
                        true => (Severity::Warning, add),
                        false => (Severity::Error, format!("{add}, or build with --ignore-policy")),
                    };
                    let place = text.as_ref().map(|it| Place::new(it, span.range()));
                    violations.push(Diagnostic {
                        place,
                        ..Diagnostic::new(severity, message).with_help(help)
                    });
                }
            }
        }
    }
    violations
}
