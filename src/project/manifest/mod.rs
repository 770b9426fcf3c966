//! `beamtalk.toml`: parsed with spans, so that every problem has a place.

mod dependencies;
pub mod edit;
mod levels;
mod package;
mod patterns;
mod targets;

use std::sync::Arc;

use super::document::{self, Entry, Table};
use crate::diagnostics::{Diagnostic, Place, Result, Source};
use crate::naming;

pub use dependencies::{Dependency, NativeDependency, Wanted, parse_listed_name};
pub use levels::{Level, Levels};
pub use package::{PackageMetadata, parse_version};
pub use patterns::{Pattern, Patterns, Sources, Visibility};
pub use targets::{Target, TargetKind, Targets};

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

/// All that a manifest with no `[package]` may have.
const WORKSPACE_TABLES: &[&str] = &["workspace", "patch", "registry", "scripts", "tool"];

#[derive(Debug)]
pub struct Manifest {
    /// False for a `[workspace]` that stands alone, whose `package` is only a placeholder.
    pub is_package: bool,
    pub package: PackageMetadata,
    pub application: Option<Application>,
    pub dependencies: Vec<Dependency>,
    pub dev_dependencies: Vec<Dependency>,
    pub native_dependencies: Vec<NativeDependency>,
    pub patches: Vec<Dependency>,
    /// `[registry] url`.
    pub registry: Option<String>,
    /// `[workspace] members`.
    pub members: Option<Patterns>,
    pub sources: Sources,
    pub targets: Targets,
    pub scripts: Vec<Script>,
    pub visibility: Visibility,
    pub diagnostics: Levels,
    pub warnings: Vec<Diagnostic>,
}

#[derive(Debug)]
pub struct Script {
    pub name: String,
    pub command: String,
    pub place: Place,
}

/// The `[application]` table.
#[derive(Debug)]
pub struct Application {
    pub supervisor: String,
    pub supervisor_place: Place,
}

impl Manifest {
    /// Fails with every problem in the file, not only the first. Later files override earlier ones.
    pub fn parse(sources: &[Arc<Source>]) -> Result<Self> {
        let (manifest, warnings) = document::read_layers(sources, Self::read)?;
        Ok(Self { warnings, ..manifest })
    }

    pub fn script(&self, name: &str) -> Option<&Script> {
        self.scripts.iter().find(|script| script.name == name)
    }

    /// `[dependencies]`, then `[dev-dependencies]`, then `[patch]`.
    pub fn all_dependencies(&self) -> impl Iterator<Item = &Dependency> {
        self.dependencies.iter().chain(&self.dev_dependencies).chain(&self.patches)
    }

    fn read(root: &Table<'_>) -> Option<Self> {
        root.expect_keys(TABLES);
        let is_package = root.get("package").is_some() || root.get("workspace").is_none();
        let needs_package = |key: &&&str| !is_package && !WORKSPACE_TABLES.contains(key);
        for entry in TABLES.iter().filter(needs_package).filter_map(|key| root.get(key)) {
            let problem = Diagnostic::error(format!("[{}] needs a [package]", entry.name));
            entry.refuse_key(problem.with_help("move it to a member, or add a [package] here"));
        }
        Some(Self {
            is_package,
            members: root.table("workspace").map(|table| {
                table.expect_keys(&["members"]);
                Patterns::at(&table, "members").unwrap_or_default()
            }),
            sources: root.table("sources").map(|table| Sources::read(&table)).unwrap_or_default(),
            targets: Targets::read(root),
            scripts: root
                .table("scripts")
                .iter()
                .flat_map(Table::entries)
                .filter_map(read_script)
                .collect(),
            visibility: root.table("visibility").map(|t| Visibility::read(&t)).unwrap_or_default(),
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
            package: if is_package { package::read(root)? } else { PackageMetadata::placeholder() },
        })
    }
}

fn read_script(entry: Entry<'_>) -> Option<Script> {
    let command = entry.string()?.to_owned();
    Some(Script { name: entry.written.to_owned(), command, place: entry.key_place() })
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

#[cfg(test)]
mod tests;
