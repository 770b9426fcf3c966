//! Decides which files are stale, and runs the front end on those. It writes nothing.

use std::sync::Arc;

use super::indexing::{Indexed, Stamps, index_all};
use super::records::{Lints, Outputs, Reason, Record, Records};
use crate::build::front_end::{self, FrontEnd};
use crate::build::plan::{Plan, UnitPlan};
use crate::build::report::severity::{Severities, ShownBy};
use crate::build::runtime::Runtime;
use crate::diagnostics::{Diagnostic, Result, Source};
use crate::erlang::encode_core;
use crate::language::{FileId, FileName, Program};
use crate::platform::text;
use crate::store::Digest;

pub struct Analysis {
    pub program: Program,
    /// For each unit and file of the plan.
    pub files: Vec<Vec<FileAnalysis>>,
}

pub struct FileAnalysis {
    /// Those that the goal's command shows, each with the severity that the user chose.
    pub diagnostics: Vec<Diagnostic>,
    /// `None` if the file could not be read.
    pub record: Option<Record>,
    /// `None` if the file is fresh.
    pub reason: Option<Reason>,
    /// Core Erlang that `_build` does not hold yet.
    pub core: Option<Core>,
}

pub struct Core {
    pub term: Vec<u8>,
    pub digest: Digest,
    pub text: String,
}

/// What is wanted of each stale file.
#[derive(Clone, Copy)]
pub enum Goal<'a> {
    Check,
    Lint,
    /// The function hears the digest of each new piece of Core Erlang, as soon as it is made.
    Compile(&'a (dyn Fn(Digest) + Sync)),
}

impl Analysis {
    /// `known` has the records of each unit.
    pub fn run(plan: &Plan<'_>, known: &[Records], runtime: &Runtime<'_>, goal: Goal<'_>) -> Self {
        // A file that was trusted by its stamp may be saved before its text is needed. A pass that
        // ignores stamps reads each file once, and so cannot fail that way.
        let mut stamps = Stamps::Trust;
        loop {
            let (program, indexed) = index_all(plan, known, runtime, stamps);
            let front_end = runtime.front_end;
            let pass = Pass { plan, known, front_end, program: &program, indexed: &indexed, goal };
            if let Some(files) = pass.all() {
                return Self { program, files };
            }
            stamps = Stamps::Ignore;
        }
    }
}

/// Each of its methods answers `None` if a file has changed since it was indexed.
struct Pass<'a> {
    plan: &'a Plan<'a>,
    known: &'a [Records],
    front_end: &'a FrontEnd,
    program: &'a Program,
    indexed: &'a [Vec<Result<Indexed>>],
    goal: Goal<'a>,
}

impl Pass<'_> {
    fn all(&self) -> Option<Vec<Vec<FileAnalysis>>> {
        let units = self.front_end.map(self.indexed, |unit, files| {
            let files = self.front_end.map(files, |file, indexed| match indexed {
                Ok(indexed) => self.analyse(FileId { unit, file }, indexed),
                Err(error) => {
                    let diagnostics = error.diagnostics.clone();
                    Some(FileAnalysis { diagnostics, record: None, reason: None, core: None })
                }
            });
            files.into_iter().collect()
        });
        units.into_iter().collect()
    }

    fn analyse(&self, id: FileId, indexed: &Indexed) -> Option<FileAnalysis> {
        let (unit, known) = (&self.plan.units[id.unit], &self.known[id.unit]);
        let file = &unit.files[id.file];
        let old = known.by_path.get(&file.path);
        let outputs = old.and_then(|old| old.outputs.clone()).filter(|outputs| {
            unit.home.as_ref().is_some_and(|home| outputs.are_intact(&home.output, &file.module))
        });
        let unchanged = old.filter(|old| old.source == indexed.digest);
        let confirmed = unchanged.and_then(|old| self.program.confirm(id, &old.dependencies));
        let reason = match old {
            None => Some(known.why_missing),
            Some(_) if unchanged.is_none() => Some(Reason::Source),
            Some(_) if confirmed.is_none() => Some(Reason::Context),
            Some(_) if matches!(self.goal, Goal::Check | Goal::Lint) => None,
            Some(_) => outputs.is_none().then_some(Reason::Outputs),
        };
        let (record, core) = match old.zip(confirmed).filter(|_| reason.is_none()) {
            Some((old, dependencies)) => {
                (Record { stamp: indexed.stamp, dependencies, ..old.clone() }, None)
            }
            None => self.run_front_end(id, indexed, outputs)?,
        };
        let diagnostics = self.diagnostics(id, &record)?;
        Some(FileAnalysis { diagnostics, record: Some(record), reason, core })
    }

    /// It reads the file only if there is something to show.
    fn diagnostics(&self, id: FileId, record: &Record) -> Option<Vec<Diagnostic>> {
        let shown_by = match self.goal {
            Goal::Compile(_) => ShownBy::Build,
            Goal::Check => ShownBy::Check,
            Goal::Lint => ShownBy::Lint,
        };
        let severities = Severities::new(&self.plan.units[id.unit], shown_by);
        let lints = record.lints.decode_if(|category| severities.shows_lints_of(category));
        let all = record.findings.iter().cloned().chain(lints);
        let mut shown: Vec<_> = all.filter_map(|finding| severities.apply(finding)).collect();
        if shown.is_empty() {
            return Some(Vec::new());
        }
        shown.sort_by_key(|finding| finding.span().start);
        let source = self.source(id)?;
        let locate = |finding| front_end::locate(finding, &source, |name| self.named(name));
        Some(shown.iter().map(locate).collect())
    }

    /// The old outputs stay only if the Core Erlang comes out the same.
    fn run_front_end(
        &self,
        id: FileId,
        indexed: &Indexed,
        old_outputs: Option<Outputs>,
    ) -> Option<(Record, Option<Core>)> {
        let source = self.source(id)?;
        let outcome = match self.goal {
            Goal::Check | Goal::Lint => self.program.check(id, &source.text),
            Goal::Compile(_) => self.front_end.compile(self.program, id, &source),
        };
        let mut record = Record {
            stamp: indexed.stamp,
            source: indexed.digest,
            index: indexed.index.clone(),
            dependencies: outcome.dependencies,
            findings: outcome.findings,
            lints: Lints::new(&outcome.lints),
            uses: outcome.uses,
            outputs: None,
        };
        let (Some(module), Goal::Compile(announce)) = (outcome.module, self.goal) else {
            return Some((record, None));
        };
        let term = encode_core(&module);
        let digest = Digest::of(&term);
        record.outputs = old_outputs.filter(|outputs| outputs.core == digest);
        let core = record.outputs.is_none().then(|| {
            announce(digest);
            // Every stale file's are in memory at once, so they keep no spare room.
            Core { term: term.as_slice().into(), digest, text: module.to_text().as_str().into() }
        });
        Some((record, core))
    }

    fn source(&self, FileId { unit, file }: FileId) -> Option<Arc<Source>> {
        let indexed = self.indexed[unit][file].as_ref().ok()?;
        let file = &self.plan.units[unit].files[file];
        indexed.source.clone().or_else(|| {
            let source = text::read(&file.location, &file.shown).ok()?;
            (Digest::of(source.text.as_bytes()) == indexed.digest).then_some(source)
        })
    }

    fn named(&self, FileName { package, path }: &FileName) -> Option<Arc<Source>> {
        let mut units = self.plan.units.iter().enumerate().filter(|(_, it)| it.package == *package);
        let mut native = units.clone().flat_map(|(_, unit)| &unit.native);
        if let Some(file) = native.find(|file| file.path == *path) {
            return text::read(&file.location, &file.shown).ok();
        }
        self.source(units.find_map(|(unit, UnitPlan { files, .. })| {
            Some(FileId { unit, file: files.iter().position(|file| file.path == *path)? })
        })?)
    }
}
