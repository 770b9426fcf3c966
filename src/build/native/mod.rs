//! Compiles the Erlang in each package's `native/`.
//!
//! A module's key covers its source, its headers, and the modules that the compiler loads for it.
//! All are known from the text alone, so a fresh or stored module needs no VM.

mod clashes;
mod discovery;
mod header;
mod module;
mod outline;
mod prerequisites;
mod records;

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;

use super::beams::{BeamCompiler, Sighting, Task};
use super::hex::Installation;
use super::plan::{Plan, Role};
use super::records::Reason;
use crate::beam::{Job, Message};
use crate::compiler::{Program, UnitKind};
use crate::diagnostic::Diagnostic;
use crate::error::Result;
use crate::files;
use crate::project::Layout;
use crate::store::Written;

pub use clashes::find as clashes;
pub use discovery::{add_test_copies, discover};
use module::Module;
use prerequisites::Prerequisites;
use records::{Record, Records};

/// Writes the modules that compile, and answers the errors and warnings of all.
pub fn compile(
    plan: &Plan<'_>,
    program: &Program,
    (layout, hex): (&Layout, &Installation<'_>),
    compiler: &mut BeamCompiler<'_>,
    force: bool,
) -> Result<Vec<Diagnostic>> {
    header::write_all(plan, program)?;
    let (mut modules, mut records) = (Vec::new(), BTreeMap::new());
    for (index, unit) in plan.units.iter().enumerate().filter(|(_, u)| !u.native.is_empty()) {
        let Some(home) = &unit.home else { continue };
        let known = records.entry(index).or_insert(Records::load(&home.output));
        for file in &unit.native {
            modules.push(Module::survey((index, unit.kind, home), file, layout, known)?);
        }
    }
    let misnamed: Vec<_> = modules.iter().filter_map(Module::misnaming).collect();
    if !misnamed.is_empty() {
        return Ok(misnamed);
    }
    let needs = prerequisites::of_all(&modules, hex);
    let mut pass =
        Pass { plan, hex, modules: &modules, needs, records, messages: BTreeMap::new(), force };
    pass.run(compiler)?;
    for (&index, records) in &mut pass.records {
        let unit = &plan.units[index];
        let Some(home) = &unit.home else { continue };
        records.save(&home.output, |module| unit.native.iter().any(|f| f.module == module));
    }
    // A header's fault is met by each module that includes it, and a module's by both its copies.
    let mut seen = BTreeSet::new();
    let messages = pass.messages.iter().flat_map(|(&at, all)| all.iter().map(move |m| (at, m)));
    let located = messages.filter_map(|(at, message)| modules[at].locate(message, plan));
    Ok(located.filter(|diagnostic| seen.insert(diagnostic.identity())).collect())
}

struct Pass<'a> {
    plan: &'a Plan<'a>,
    hex: &'a Installation<'a>,
    modules: &'a [Module<'a>],
    needs: Vec<Prerequisites>,
    /// By unit.
    records: BTreeMap<usize, Records>,
    /// By module.
    messages: BTreeMap<usize, Vec<Message>>,
    force: bool,
}

impl Pass<'_> {
    /// Compiles in waves, each module after its prerequisites.
    fn run(&mut self, compiler: &mut BeamCompiler<'_>) -> Result<()> {
        let mut waiting = BTreeMap::new();
        for index in 0..self.modules.len() {
            match self.fresh_record(index, &compiler.erlang.version) {
                Ok(record) => drop(self.messages.insert(index, record.messages.clone())),
                Err(reason) => drop(waiting.insert(index, reason)),
            }
        }
        let mut failed = BTreeSet::new();
        while !waiting.is_empty() {
            let ready = |needed: fn(&Prerequisites) -> &BTreeSet<usize>| {
                let is_ready =
                    |&at: &usize| needed(&self.needs[at]).iter().all(|n| !waiting.contains_key(n));
                let wave: Vec<usize> = waiting.keys().copied().filter(is_ready).collect();
                (!wave.is_empty()).then_some(wave)
            };
            // In a cycle the compiler itself says what is missing.
            let wave = ready(|needs| &needs.all).or_else(|| ready(|needs| &needs.direct));
            let wave = wave.unwrap_or_else(|| waiting.keys().copied().collect());
            let mut stale = Vec::new();
            for (index, reason) in wave.iter().filter_map(|index| waiting.remove_entry(index)) {
                match self.needs[index].all.is_disjoint(&failed) {
                    true => stale.push((index, reason)),
                    false => drop(failed.insert(index)),
                }
            }
            failed.extend(self.compile(&stale, compiler)?);
        }
        Ok(())
    }

    fn fresh_record(&self, index: usize, otp: &str) -> Result<&Record, Reason> {
        let module = &self.modules[index];
        let is_intact = |record: &Record| {
            record.beams.iter().zip(module.beam_files()).all(|(beam, path)| beam.is_intact(&path))
        };
        match self.records[&module.unit].by_module.get(&module.file.module) {
            _ if self.force && module.home.role == Role::Own => Err(Reason::Forced),
            None => Err(Reason::New),
            Some(record) if record.otp != otp => Err(Reason::Otp),
            Some(record) if record.source != module.reads[0].digest => Err(Reason::Source),
            Some(record) if record.input != self.needs[index].input => Err(Reason::Prerequisite),
            Some(record) if !is_intact(record) => Err(Reason::Outputs),
            Some(record) => Ok(record),
        }
    }

    /// Answers the modules that failed.
    fn compile(
        &mut self,
        stale: &[(usize, Reason)],
        compiler: &mut BeamCompiler<'_>,
    ) -> Result<Vec<usize>> {
        let ui = compiler.ui;
        let tasks = stale.iter().map(|&(index, _)| self.task(index)).collect();
        let compilations = compiler.compile(tasks, self.force, |id, origin| {
            let (file, reason) = (self.modules[stale[id].0].file, stale[id].1);
            origin.announce(ui, &file.path, &file.module, reason);
        })?;
        let mut failed = Vec::new();
        for (&(index, _), compilation) in stale.iter().zip(compilations) {
            let module = &self.modules[index];
            // It would be there only if the store lacked the module.
            files::remove(&module.home.output.generated_source(&module.file.module))?;
            let holds = self.reads(index).iter().all(Sighting::still_holds);
            self.messages.insert(index, compilation.messages.clone());
            let records = self.records.entry(module.unit).or_default();
            records.have_changed = true;
            records.by_module.remove(&module.file.module);
            let Some(beam) = compilation.beam else {
                failed.push(index);
                continue;
            };
            let beams = module.beam_files().into_iter().map(|path| Written::to(&path, &beam));
            let record = Record {
                source: module.reads[0].digest,
                otp: compiler.erlang.version.clone(),
                input: self.needs[index].input,
                messages: compilation.messages,
                beams: beams.collect::<Result<_>>()?,
            };
            if holds {
                records.by_module.insert(module.file.module.clone(), record);
            }
        }
        Ok(failed)
    }

    fn task(&self, index: usize) -> Task {
        let (module, needs) = (&self.modules[index], &self.needs[index]);
        let needs_fresh_vm = needs.loads_user_code || module.reads_environment();
        let code_path = if needs_fresh_vm { self.code_path(module.kind) } else { vec![] };
        let job = Job::Erlang(module.job(code_path));
        Task { input: needs.input, weight: module.size(), job, reads: self.reads(index) }
    }

    fn reads(&self, index: usize) -> Vec<Sighting> {
        let modules = self.needs[index].all.iter().chain([&index]);
        modules.flat_map(|&at| self.modules[at].reads.clone()).collect()
    }

    fn code_path(&self, kind: UnitKind) -> Vec<PathBuf> {
        let units = self.plan.homes().filter(|(unit, _)| {
            !unit.native.is_empty() && (unit.kind != UnitKind::Tests || kind == UnitKind::Tests)
        });
        units.map(|(_, home)| home.output.ebin()).chain(self.hex.code_path()).collect()
    }
}
