//! Compiles the stale modules in waves, each after the modules that the compiler loads for it.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::PathBuf;

use super::module::Module;
use super::prerequisites::{self, Prerequisites};
use super::records::{Record, Records};
use super::scan::Scans;
use crate::build::foreign::Installation;
use crate::build::freshness::observation::Observation;
use crate::build::freshness::records::Reason;
use crate::build::output::beams::{BeamCompiler, Task};
use crate::build::plan::{Plan, Role};
use crate::diagnostics::Result;
use crate::erlang::{Answer, ErlangJob, Job, Message};
use crate::language::UnitKind;
use crate::platform::files;
use crate::store::{Digest, Written};

/// A transform may call a module that itself needs a transform, which only a further round shows.
const MAX_ROUNDS: usize = 8;

pub struct Schedule<'a> {
    plan: &'a Plan<'a>,
    hex: &'a Installation<'a>,
    modules: &'a [Module<'a>],
    scans: &'a Scans,
    needs: Vec<Prerequisites>,
    /// By unit.
    records: &'a mut BTreeMap<usize, Records>,
    /// By module: the hash of its code, if that is up to date.
    beams: BTreeMap<usize, Digest>,
    messages: BTreeMap<usize, Vec<Message>>,
}

impl<'a> Schedule<'a> {
    pub fn new(
        plan: &'a Plan<'a>,
        hex: &'a Installation<'a>,
        modules: &'a [Module<'a>],
        scans: &'a Scans,
        records: &'a mut BTreeMap<usize, Records>,
    ) -> Self {
        let needs = prerequisites::of_all(modules, scans, hex);
        let (beams, messages) = Default::default();
        Self { plan, hex, modules, scans, needs, records, beams, messages }
    }

    /// Answers the compiler's messages, by module.
    pub fn run(
        mut self,
        compiler: &mut BeamCompiler<'_>,
        force: bool,
    ) -> Result<BTreeMap<usize, Vec<Message>>> {
        let all = 0..self.modules.len();
        let mut may_be_stale = self.round(all.clone().collect(), compiler, force)?;
        for _ in 1..MAX_ROUNDS {
            if may_be_stale {
                let dependent = all.clone().filter(|&index| !self.needs[index].are_empty());
                may_be_stale = self.round(dependent.collect(), compiler, false)?;
            }
        }
        Ok(self.messages)
    }

    /// Answers whether a transform made new code, which another transform may have needed.
    fn round(
        &mut self,
        mut waiting: BTreeSet<usize>,
        compiler: &mut BeamCompiler<'_>,
        force: bool,
    ) -> Result<bool> {
        let (mut has_transformed, before) = (false, self.beams.clone());
        while !waiting.is_empty() {
            let wave = self.next_wave(&waiting);
            let mut stale = Vec::new();
            for &index in &wave {
                // A module whose prerequisite failed would only repeat that failure.
                let has_failed = |it: &usize| !self.beams.contains_key(it) && !waiting.contains(it);
                if self.needs[index].modules.iter().any(has_failed) {
                    self.beams.remove(&index);
                } else if let Err(reason) = self.keep_if_fresh(index, compiler, force) {
                    stale.push((index, reason));
                }
            }
            waiting.retain(|index| !wave.contains(index));
            self.compile(&stale, compiler, force)?;
            has_transformed |= stale.iter().any(|(index, _)| {
                self.needs[*index].has_transform && self.beams.get(index) != before.get(index)
            });
        }
        Ok(has_transformed)
    }

    /// Modules with no transform go first, so that a transform finds whichever of them it calls.
    fn next_wave(&self, waiting: &BTreeSet<usize>) -> BTreeSet<usize> {
        let ready = waiting.iter().filter(|&&at| self.needs[at].modules.is_disjoint(waiting));
        let (transformed, plain): (BTreeSet<_>, _) =
            ready.partition(|&&at| self.needs[at].has_transform);
        // In a cycle the compiler itself says what is missing.
        [plain, transformed].into_iter().find(|it| !it.is_empty()).unwrap_or(waiting.clone())
    }

    fn keep_if_fresh(
        &mut self,
        index: usize,
        compiler: &BeamCompiler<'_>,
        force: bool,
    ) -> Result<(), Reason> {
        let (module, input) = (&self.modules[index], self.input(index));
        let Records { observer, by_module, .. } = self.records.entry(module.unit).or_default();
        let is_intact = |record: &Record| {
            record.beams.iter().zip(module.beam_files()).all(|(beam, path)| beam.is_intact(&path))
        };
        let mut holds = |reads| observer.confirm(reads, compiler.environment).is_some();
        let record = match by_module.get(&module.file.module) {
            _ if force && module.home.role == Role::Own => Err(Reason::Forced),
            None => Err(Reason::New),
            Some(it) if it.otp != compiler.erlang.version => Err(Reason::Otp),
            Some(it) if it.source != self.scans.of(module).reads[0].digest => Err(Reason::Source),
            Some(it) if it.input != input => Err(Reason::Prerequisite),
            Some(it) if !holds(&it.transform_reads) => Err(Reason::TransformInput),
            Some(it) if !is_intact(it) => Err(Reason::Outputs),
            Some(it) => Ok(it),
        }?;
        self.beams.extend(record.beams.first().map(|beam| (index, beam.digest())));
        self.messages.insert(index, record.messages.clone());
        Ok(())
    }

    fn input(&self, index: usize) -> Digest {
        let (module, needs) = (&self.modules[index], &self.needs[index]);
        let read = self.scans.of(module).inputs().filter_map(|read| read.digest);
        let loaded = needs.modules.iter().filter_map(|at| self.beams.get(at));
        module.input(read.chain(loaded.chain(&needs.packages).copied()))
    }

    fn compile(
        &mut self,
        stale: &[(usize, Reason)],
        compiler: &mut BeamCompiler<'_>,
        force: bool,
    ) -> Result<()> {
        let ui = compiler.ui;
        let inputs: Vec<_> = stale.iter().map(|&(index, _)| self.input(index)).collect();
        let tasks = stale.iter().zip(&inputs).map(|(&(index, _), &input)| self.task(index, input));
        let answers = compiler.compile(tasks.collect(), force, |id, origin| {
            let (index, reason) = stale[id];
            if !self.messages.contains_key(&index) {
                let file = self.modules[index].file;
                origin.announce(ui, &file.path, &file.module, reason);
            }
        })?;
        // All are observed before any is written, since a transform may have loaded the old code.
        let observe = |(&(index, _), answer): (&(usize, Reason), &Answer)| {
            let observer = &mut self.records.entry(self.modules[index].unit).or_default().observer;
            let known = &self.scans.of(&self.modules[index]).reads;
            let is_new = |read: &&_| known.iter().all(|it| it.read != **read);
            let generated = self.modules[index].generated();
            let reads = answer.reads.iter().filter(is_new).filter(|it| !it.is_at(&generated));
            observer.observe_all(reads.cloned(), compiler.environment)
        };
        let reads: Vec<_> = stale.iter().zip(&answers).map(observe).collect();
        for (id, (answer, transform_reads)) in answers.into_iter().zip(reads).enumerate() {
            let module = &self.modules[stale[id].0];
            let record = Record {
                source: self.scans.of(module).reads[0].digest,
                otp: compiler.erlang.version.clone(),
                input: inputs[id],
                transform_reads,
                messages: answer.messages,
                beams: Vec::new(),
            };
            self.write(stale[id].0, answer.output, record)?;
        }
        Ok(())
    }

    fn write(&mut self, index: usize, beam: Option<Vec<u8>>, mut record: Record) -> Result<()> {
        let module = &self.modules[index];
        // The Erlang made from a grammar is removed, as a module from the store comes without it.
        files::remove(&module.generated())?;
        self.messages.insert(index, record.messages.clone());
        self.beams.remove(&index);
        let records = self.records.entry(module.unit).or_default();
        records.have_changed = true;
        records.by_module.remove(&module.file.module);
        let Some(beam) = beam else { return Ok(()) };
        self.beams.insert(index, Digest::of(&beam));
        let copies = module.beam_files().into_iter().map(|path| Written::to(&path, &beam));
        record.beams = copies.collect::<Result<_>>()?;
        if self.scans.of(module).inputs().all(Observation::is_untouched) {
            records.by_module.insert(module.file.module.clone(), record);
        }
        Ok(())
    }

    fn task(&self, index: usize, input: Digest) -> Task {
        let (module, needs) = (&self.modules[index], &self.needs[index]);
        let scan = self.scans.of(module);
        let job = ErlangJob {
            code_path: if needs.are_empty() { Vec::new() } else { self.code_path(module.kind) },
            folder: needs.has_transform.then(|| module.home.project.root.clone()),
            reads_variables: scan.reads_variables(),
            ..module.job()
        };
        Task {
            input: (!needs.has_transform).then_some(input),
            weight: fs::metadata(&job.path).map_or(0, |it| it.len() as usize),
            job: Job::Erlang(job),
            reads: scan.inputs().cloned().collect(),
        }
    }

    fn code_path(&self, kind: UnitKind) -> Vec<PathBuf> {
        let units = self.plan.homes().filter(|(unit, _)| {
            !unit.native.is_empty() && (unit.kind != UnitKind::Tests || kind == UnitKind::Tests)
        });
        units.map(|(_, home)| home.output.ebin()).chain(self.hex.code_path()).collect()
    }
}
