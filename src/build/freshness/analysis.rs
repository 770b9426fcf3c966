//! Decides which files are stale, and runs the front end on those. It writes nothing.

use std::sync::Arc;

use super::records::{Reason, Record, Records};
use crate::build::front_end::{self, FrontEnd};
use crate::build::plan::{Plan, SourceFile, UnitPlan};
use crate::build::runtime::Runtime;
use crate::diagnostics::{Diagnostic, Result, Source};
use crate::language::{self, Interface, Program};
use crate::platform::text;
use crate::store::{Digest, Stamp};

pub struct Analysis {
    pub program: Program,
    /// For each unit and file of the plan.
    pub files: Vec<Vec<FileAnalysis>>,
}

pub struct FileAnalysis {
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

/// A file's identity and interface, which every other file may depend on.
struct Survey {
    stamp: Option<Stamp>,
    digest: Digest,
    interface: Arc<Interface>,
    /// `None` if the stamp made reading needless.
    source: Option<Arc<Source>>,
}

#[derive(Clone, Copy, PartialEq)]
enum Stamps {
    Trust,
    Ignore,
}

/// Hears the digest of each new piece of Core Erlang, as soon as it is made.
pub type Listener<'a> = &'a (dyn Fn(Digest) + Sync);

impl Analysis {
    /// Trusts no earlier build.
    pub fn afresh(plan: &Plan<'_>, runtime: &Runtime<'_>, front_end: &FrontEnd) -> Self {
        let known: Vec<_> = plan.units.iter().map(|_| Records::default()).collect();
        Self::run(plan, &known, runtime, front_end, &|_| ())
    }

    pub fn run(
        plan: &Plan<'_>,
        known: &[Records],
        runtime: &Runtime<'_>,
        front_end: &FrontEnd,
        on_core: Listener<'_>,
    ) -> Self {
        // A file that was trusted by its stamp may be saved before its text is needed. A pass that
        // ignores stamps reads each file once, and so cannot fail that way.
        let mut stamps = Stamps::Trust;
        loop {
            if let Some(analysis) = Self::attempt(plan, known, runtime, front_end, on_core, stamps)
            {
                return analysis;
            }
            stamps = Stamps::Ignore;
        }
    }

    fn attempt(
        plan: &Plan<'_>,
        known: &[Records],
        runtime: &Runtime<'_>,
        front_end: &FrontEnd,
        on_core: Listener<'_>,
        stamps: Stamps,
    ) -> Option<Self> {
        let surveys = front_end.map(&plan.units, |index, unit| {
            let record = |file: &SourceFile| known[index].by_path.get(&file.path);
            front_end.map(&unit.files, |_, file| survey(file, record(file), stamps))
        });
        let units = plan.units.iter().zip(&surveys).map(|(unit, surveys)| describe(unit, surveys));
        let program = Program::new(units.chain([runtime.stdlib_unit()]).collect());
        let files = front_end.map(&plan.units, |index, unit| {
            let (known, context) = (&known[index], program.context_hash(index));
            let pass = UnitPass { front_end, program: &program, index, unit, known, context };
            let files = front_end.map(&surveys[index], |file, survey| match survey {
                Ok(survey) => pass.analyse(file, survey).inspect(|analysis| {
                    analysis.core.iter().for_each(|core| on_core(core.digest));
                }),
                Err(error) => Some(FileAnalysis {
                    diagnostics: error.diagnostics.clone(),
                    record: None,
                    reason: None,
                    core: None,
                }),
            });
            files.into_iter().collect::<Option<_>>()
        });
        Some(Self { files: files.into_iter().collect::<Option<_>>()?, program })
    }
}

fn survey(file: &SourceFile, record: Option<&Record>, stamps: Stamps) -> Result<Survey> {
    // Stamped before it is read, so a save in between leaves a stamp that no longer matches.
    let stamp = Stamp::of(&file.location).filter(Stamp::is_settled);
    if let Some(record) = record
        && stamps == Stamps::Trust
        && stamp.is_some()
        && stamp == record.stamp
    {
        let interface = record.interface.clone();
        return Ok(Survey { stamp, digest: record.source, interface, source: None });
    }
    let source = text::read(&file.location, &file.shown)?;
    let digest = Digest::of(source.text.as_bytes());
    let interface = match record {
        Some(record) if record.source == digest => record.interface.clone(),
        _ => language::interface(&source.text).into(),
    };
    Ok(Survey { stamp, digest, interface, source: Some(source) })
}

fn describe(unit: &UnitPlan<'_>, surveys: &[Result<Survey>]) -> language::Unit {
    let files = unit.files.iter().zip(surveys).map(|(file, survey)| language::File {
        path: file.path.clone(),
        module: file.module.clone(),
        interface: survey.as_ref().map(|survey| survey.interface.clone()).unwrap_or_default(),
    });
    language::Unit {
        package: unit.package.clone(),
        kind: unit.kind,
        dependencies: unit.dependencies.clone(),
        strict_deps: unit.home.as_ref().is_some_and(|h| h.project.manifest.package.strict_deps),
        files: files.collect(),
    }
}

struct UnitPass<'a> {
    front_end: &'a FrontEnd,
    program: &'a Program,
    index: usize,
    unit: &'a UnitPlan<'a>,
    known: &'a Records,
    context: [u8; 32],
}

impl UnitPass<'_> {
    /// `None` if the file has changed since its survey.
    fn analyse(&self, index: usize, survey: &Survey) -> Option<FileAnalysis> {
        let file = &self.unit.files[index];
        let old = self.known.by_path.get(&file.path);
        let outputs = old.and_then(|old| old.outputs.clone()).filter(|outputs| {
            self.unit.home.as_ref().is_some_and(|h| outputs.are_intact(&h.output, &file.module))
        });
        let reason = match old {
            None => Some(self.known.why_missing),
            Some(old) if old.source != survey.digest => Some(Reason::Source),
            Some(old) if old.context != self.context => Some(Reason::Context),
            Some(_) => outputs.is_none().then_some(Reason::Outputs),
        };
        let mut record = Record {
            stamp: survey.stamp,
            source: survey.digest,
            interface: survey.interface.clone(),
            context: self.context,
            diagnostics: old.map(|old| old.diagnostics.clone()).unwrap_or_default(),
            uses: old.map(|old| old.uses.clone()).unwrap_or_default(),
            outputs,
        };
        if reason.is_none() && record.diagnostics.is_empty() {
            let record = Some(record);
            return Some(FileAnalysis { diagnostics: Vec::new(), record, reason, core: None });
        }
        let source = survey.source.clone().or_else(|| {
            let source = text::read(&file.location, &file.shown).ok()?;
            (Digest::of(source.text.as_bytes()) == survey.digest).then_some(source)
        })?;
        let core = reason.and_then(|_| self.translate(index, &source, &mut record));
        let diagnostics =
            record.diagnostics.iter().map(|d| front_end::locate(d, &source)).collect();
        Some(FileAnalysis { diagnostics, record: Some(record), reason, core })
    }

    /// Runs the front end. The recorded outputs stay only if the Core Erlang comes out the same.
    fn translate(&self, index: usize, source: &Source, record: &mut Record) -> Option<Core> {
        let compiled = self.front_end.compile(self.program, self.index, index, source);
        (record.diagnostics, record.uses) = (compiled.diagnostics, compiled.uses);
        let old_outputs = record.outputs.take();
        let module = compiled.module?;
        let term = module.to_external_term();
        let digest = Digest::of(&term);
        record.outputs = old_outputs.filter(|outputs| outputs.core == digest);
        record.outputs.is_none().then(|| Core { term, digest, text: module.to_text() })
    }
}
