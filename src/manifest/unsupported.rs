//! Tables of the manifest format that this version knows but cannot honour. None passes in silence.

use crate::VERSION;
use crate::diagnostic::Diagnostic;
use crate::document::{Entry, Table};

/// Without these the build would be wrong, so they are errors.
const CHANGE_THE_BUILD: &[&str] = &["sources", "workspace"];
/// The build is right without these, so they are warnings.
const LEAVE_THE_BUILD: &[&str] = &["target", "build", "scripts", "visibility"];

pub fn check(root: &Table<'_>) {
    for entry in CHANGE_THE_BUILD.iter().filter_map(|key| root.get(key)) {
        if let Some(first) = entry.table().and_then(|table| table.entries().next()) {
            refuse(&first, &format!("[{}]", entry.name));
        }
    }
    for entry in LEAVE_THE_BUILD.iter().filter_map(|key| root.get(key)) {
        let prebuild = (entry.key == "scripts").then(|| entry.table()?.get("prebuild")).flatten();
        if let Some(prebuild) = prebuild {
            refuse(&prebuild, "a `prebuild` script");
        } else if entry.item.as_table_like().is_none_or(|table| !table.is_empty()) {
            entry.refuse_key(
                Diagnostic::warning(format!(
                    "[{}] has no effect in beamtalk {VERSION}",
                    entry.name
                ))
                .with_help("the package builds without it"),
            );
        }
    }
}

fn refuse(entry: &Entry<'_>, feature: &str) {
    entry.refuse_key(
        Diagnostic::error(format!("beamtalk {VERSION} does not support {feature}"))
            .with_help("remove it, or build with a version that supports it"),
    );
}
