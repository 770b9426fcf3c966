//! Joins the interfaces of a plan's files in a `Program`, reading only the files that changed.

use std::sync::Arc;

use super::records::{Record, Records};
use crate::build::erlang_calls::{Catalog, Mentions};
use crate::build::plan::{Plan, SourceFile, UnitPlan};
use crate::build::runtime::Runtime;
use crate::diagnostics::{Result, Source};
use crate::language::{self, FileIndex, Program};
use crate::platform::text;
use crate::store::{Digest, Stamp};

/// A file's identity and interface, which every other file may depend on.
pub struct Indexed {
    pub stamp: Option<Stamp>,
    pub digest: Digest,
    pub index: Arc<FileIndex>,
    /// `None` if the stamp made reading needless.
    pub source: Option<Arc<Source>>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Stamps {
    Trust,
    Ignore,
}

/// The interfaces of the plan's files, with nothing checked.
pub fn index_only(plan: &Plan<'_>, runtime: &Runtime<'_>) -> Program {
    index_sources(plan, &Records::none(plan), runtime, Stamps::Ignore).0
}

/// With the Erlang modules that the files mention.
pub fn index_all(
    plan: &Plan<'_>,
    known: &[Records],
    runtime: &Runtime<'_>,
    stamps: Stamps,
) -> (Program, Vec<Vec<Result<Indexed>>>) {
    let (program, indexed) = index_sources(plan, known, runtime, stamps);
    let mentions: Mentions<'_> = program.units()[..plan.units.len()]
        .iter()
        .flat_map(|unit| {
            let modules = unit.files.iter().flat_map(|file| &file.index.erlang_modules);
            modules.map(|module| (module.as_str(), unit.kind.into()))
        })
        .collect();
    if mentions.is_empty() {
        return (program, indexed);
    }
    let modules = runtime.erlang_reader.read(&Catalog::of(plan, runtime), &mentions);
    (program.with_erlang(modules), indexed)
}

fn index_sources(
    plan: &Plan<'_>,
    known: &[Records],
    runtime: &Runtime<'_>,
    stamps: Stamps,
) -> (Program, Vec<Vec<Result<Indexed>>>) {
    let front_end = runtime.front_end;
    let indexed = front_end.map(&plan.units, |at, unit| {
        front_end.map(&unit.files, |_, file| index(file, known[at].by_path.get(&file.path), stamps))
    });
    let units = plan.units.iter().zip(&indexed).map(|(unit, files)| describe(unit, files));
    (Program::new(units.chain([runtime.stdlib_unit()]).collect()), indexed)
}

fn index(file: &SourceFile, record: Option<&Record>, stamps: Stamps) -> Result<Indexed> {
    // Stamped before it is read, so a save in between leaves a stamp that no longer matches.
    let stamp = Stamp::of(&file.location).filter(Stamp::is_settled);
    if let Some(record) = record
        && stamps == Stamps::Trust
        && stamp.is_some()
        && stamp == record.stamp
    {
        let index = record.index.clone();
        return Ok(Indexed { stamp, digest: record.source, index, source: None });
    }
    let source = text::read(&file.location, &file.shown)?;
    let digest = Digest::of(source.text.as_bytes());
    let index = match record {
        Some(record) if record.source == digest => record.index.clone(),
        _ => FileIndex::of(&source.text).into(),
    };
    Ok(Indexed { stamp, digest, index, source: Some(source) })
}

fn describe(unit: &UnitPlan<'_>, indexed: &[Result<Indexed>]) -> language::Unit {
    let files = unit.files.iter().zip(indexed).map(|(file, indexed)| language::File {
        path: file.path.clone(),
        module: file.module.clone(),
        index: indexed.as_ref().map(|indexed| indexed.index.clone()).unwrap_or_default(),
    });
    language::Unit {
        package: unit.package.clone(),
        kind: unit.kind,
        dependencies: unit.dependencies.clone(),
        strict_deps: unit.home.as_ref().is_some_and(|h| h.project.manifest.package.strict_deps),
        edition: unit.edition.unwrap_or(language::syntax::Edition::Original),
        files: files.collect(),
    }
}
