//! `beamtalk.toml`: parsed with spans, so that every complaint has a caret.

mod levels;
mod package;
mod reader;
mod unsupported;

use std::sync::Arc;

use toml_edit::{Document, TomlError};

use crate::diagnostic::{Diagnostic, Place};
use crate::error::Result;
use crate::naming;
use crate::source::Source;

pub use levels::{Level, Levels};
pub use package::Package;
use reader::{Reader, Table};

pub const FILE_NAME: &str = "beamtalk.toml";

const TABLES: &[&str] = &[
    "package",
    "application",
    "dependencies",
    "dev-dependencies",
    "patch",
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
        let document =
            Document::parse(source.text.as_str()).map_err(|error| syntax_error(source, &error))?;
        let reader = Reader::new(source);
        let root = reader.root(document.as_table());
        root.expect_keys(TABLES);
        let package = package::read(&root);
        let application = root.table("application").and_then(|table| read_application(&table));
        let diagnostics = root.table("diagnostics").map(|t| Levels::read(&t)).unwrap_or_default();
        unsupported::check(&root);
        let problems = reader.into_problems();
        match package {
            Some(package) if !problems.iter().any(Diagnostic::is_error) => {
                Ok(Self { package, application, diagnostics, warnings: problems })
            }
            _ => Err(problems.into()),
        }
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

fn syntax_error(source: &Arc<Source>, error: &TomlError) -> Diagnostic {
    let place = Place::new(source, error.span().unwrap_or_default());
    let line = source.text.lines().nth(place.line_and_column().0 - 1).unwrap_or_default();
    let help = if ["<<<<<<<", "=======", ">>>>>>>"].iter().any(|mark| line.starts_with(mark)) {
        "this is a merge conflict: keep one side and remove the markers"
    } else if line.starts_with("```") {
        "this line is a Markdown code fence: remove it"
    } else if line.contains(['“', '”', '‘', '’']) {
        "this line has smart quotes: use straight ones (\")"
    } else if line.contains(|c: char| c.is_whitespace() && !c.is_ascii()) {
        "this line has a no-break or other special space: use a plain one"
    } else {
        "a manifest is TOML: `[table]` headers, and `key = \"value\"` lines with each key once"
    };
    Diagnostic::error(format!("invalid TOML: {}", error.message())).at(place).with_help(help)
}
