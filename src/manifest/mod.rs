//! `beamtalk.toml`: parsed with spans, so that every complaint has a caret.

mod dependencies;
pub mod edit;
mod levels;
mod package;
mod unsupported;

use std::sync::Arc;

use crate::diagnostic::{Diagnostic, Place};
use crate::document::{self, Table};
use crate::error::Result;
use crate::naming;
use crate::source::Source;

pub use dependencies::{Dependency, NativeDependency, Wanted};
pub use levels::{Level, Levels};
pub use package::{Package, parse_version};

pub const FILE_NAME: &str = "beamtalk.toml";

const TABLES: &[&str] = &[
    "package",
    "application",
    "dependencies",
    "dev-dependencies",
    "patch",
    "registry",
    "native",
    "sources",
    "target",
    "build",
    "scripts",
    "visibility",
    "workspace",
    "diagnostics",
    "tool",
];

#[derive(Debug)]
pub struct Manifest {
    pub package: Package,
    pub application: Option<Application>,
    pub dependencies: Vec<Dependency>,
    pub dev_dependencies: Vec<Dependency>,
    pub native_dependencies: Vec<NativeDependency>,
    pub patches: Vec<Dependency>,
    /// `[registry] url`.
    pub registry: Option<String>,
    pub diagnostics: Levels,
    pub warnings: Vec<Diagnostic>,
}

/// The `[application]` table.
#[derive(Debug)]
pub struct Application {
    pub supervisor: String,
    pub supervisor_place: Place,
}

impl Manifest {
    /// Fails with every problem in the file, not only the first.
    pub fn parse(source: &Arc<Source>) -> Result<Self> {
        let (manifest, warnings) = document::read(source, Self::read)?;
        Ok(Self { warnings, ..manifest })
    }

    fn read(root: &Table<'_>) -> Option<Self> {
        root.expect_keys(TABLES);
        unsupported::check(root);
        Some(Self {
            application: root.table("application").and_then(|table| read_application(&table)),
            dependencies: dependencies::read(root, "dependencies"),
            dev_dependencies: dependencies::read(root, "dev-dependencies"),
            native_dependencies: dependencies::read_native(root),
            patches: dependencies::read(root, "patch"),
            registry: root.table("registry").and_then(|table| {
                table.expect_keys(&["url"]);
                Some(table.get("url")?.string()?.to_owned())
            }),
            diagnostics: root.table("diagnostics").map(|t| Levels::read(&t)).unwrap_or_default(),
            warnings: Vec::new(),
            // Last, so that the other tables report their problems even if this one has some.
            package: package::read(root)?,
        })
    }
}

fn read_application(table: &Table<'_>) -> Option<Application> {
    table.expect_keys(&["supervisor"]);
    let example = r#"supervisor = "AppSupervisor""#;
    let entry = table.require("supervisor", example)?;
    let supervisor = entry.string()?;
    if !naming::is_class_name(supervisor) {
        entry.refuse(
            Diagnostic::error(format!("'{supervisor}' is not a class name"))
                .with_help(format!("name a class of this package, as in `{example}`")),
        );
    }
    Some(Application { supervisor: supervisor.to_owned(), supervisor_place: entry.place() })
}
