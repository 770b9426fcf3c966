//! `[[target]]`, and `[build] default-target`.

use std::path::PathBuf;

use crate::diagnostics::{Diagnostic, Error, Place, Result, suggest};
use crate::project::Entry;
use crate::project::document::Table;

#[derive(Debug, Default)]
pub struct Targets {
    pub all: Vec<Target>,
    default: Option<String>,
}

#[derive(Debug)]
pub struct Target {
    pub name: String,
    pub entry: Entry,
    pub entry_place: Place,
    pub kind: Option<TargetKind>,
    pub output: Option<PathBuf>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TargetKind {
    Escript,
    Release,
}

impl Targets {
    pub fn read(root: &Table<'_>) -> Self {
        let tables = root.get("target").map(|entry| entry.tables()).unwrap_or_default();
        let mut named = Vec::new();
        let all = tables.iter().filter_map(|table| read_one(table, &mut named)).collect();
        let names: Vec<_> = named.iter().map(|(name, _)| *name).collect();
        let build = root.table("build").inspect(|build| build.expect_keys(&["default-target"]));
        let default = build.and_then(|build| build.get("default-target")).and_then(|entry| {
            entry.parsed(|name| match names.contains(&name) {
                true => Ok(name.to_owned()),
                false => Err(unknown(name, &names)),
            })
        });
        Self { all, default }
    }

    pub fn named(&self, name: &str) -> Result<&Target> {
        let found = self.all.iter().find(|target| target.name == name);
        let names: Vec<_> = self.all.iter().map(|target| target.name.as_str()).collect();
        found.ok_or_else(|| unknown(name, &names).into())
    }

    /// The default target, or the only one.
    pub fn usual(&self) -> Result<Option<&Target>> {
        match (&self.default, &self.all[..]) {
            (Some(name), _) => self.named(name).map(Some),
            (None, [] | [_]) => Ok(self.all.first()),
            (None, several) => {
                let lines = several.iter().map(|it| format!("\n  {} ({})", it.name, it.entry));
                let lines: String = lines.collect();
                Err(Error::new(format!("this package has several targets:{lines}"))
                    .with_help("choose one with --target NAME, or set `default-target` in [build]"))
            }
        }
    }
}

fn unknown(name: &str, names: &[&str]) -> Diagnostic {
    Diagnostic::error(format!("there is no target named '{name}'")).with_help(match names {
        [] => "add a [[target]] with that `name`, and an `entry`".to_owned(),
        _ => suggest::one_of(name, names),
    })
}

/// `named` collects each name with its place, even that of a target with other problems.
fn read_one<'a>(table: &Table<'a>, named: &mut Vec<(&'a str, Place)>) -> Option<Target> {
    table.expect_keys(&["name", "entry", "kind", "output"]);
    let name = table.require("name", r#"name = "server""#).and_then(|entry| {
        entry.parsed(|name| {
            let is_plain = |c: char| c.is_ascii_alphanumeric() || "_-".contains(c);
            if name.is_empty() || !name.chars().all(is_plain) {
                Err(Diagnostic::error(format!("'{name}' is not a valid name for a target"))
                    .with_help("use letters, digits, `_` and `-`"))
            } else if let Some((_, first)) = named.iter().find(|(other, _)| *other == name) {
                Err(Diagnostic::error(format!("two targets are named '{name}'"))
                    .with_label(first.clone(), "the first is named here")
                    .with_help("rename one of them"))
            } else {
                named.push((name, entry.place()));
                Ok(name)
            }
        })
    });
    let kind = table.get("kind").and_then(|entry| {
        entry.parsed(|kind| match kind {
            "escript" => Ok(TargetKind::Escript),
            "release" => Ok(TargetKind::Release),
            _ => Err(Diagnostic::error(format!("'{kind}' is not a kind of target"))
                .with_help(suggest::one_of(kind, &["escript", "release"]))),
        })
    });
    let output = table.get("output").and_then(|entry| {
        entry.parsed(|path| match path.starts_with('/') || path.split('/').any(|it| it == "..") {
            true => Err(Diagnostic::error(format!("'{path}' is outside the package"))
                .with_help("write a path below it; `-o` can name any other")),
            false => Ok(PathBuf::from(path)),
        })
    });
    let written = table.require("entry", r#"entry = "Main run""#)?;
    let entry = written.parsed(|text| Entry::parse(text).map_err(Diagnostic::error))?;
    Some(Target { name: name?.to_owned(), entry, entry_place: written.place(), kind, output })
}
