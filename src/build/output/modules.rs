//! Compiles what the analysis found stale, and makes `ebin/` and `core/` match the sources.

use std::collections::HashSet;

use super::beams::{self, BeamCompiler, Task};
use crate::build::freshness::analysis::{Analysis, FileAnalysis};
use crate::build::freshness::records::{Outputs, Records};
use crate::build::plan::Plan;
use crate::diagnostics::Result;
use crate::platform::files;
use crate::store::{Digest, Written};

/// The new outputs of one file of the plan.
pub struct Translated {
    pub unit: usize,
    pub file: usize,
    pub beam: Vec<u8>,
    core: Digest,
    core_text: String,
}

/// Takes the new Core Erlang out of `analysis`, and compiles it.
pub fn compile(
    plan: &Plan<'_>,
    analysis: &mut Analysis,
    compiler: &mut BeamCompiler<'_>,
    force: bool,
) -> Result<Vec<Translated>> {
    let (mut tasks, mut stale) = (Vec::new(), Vec::new());
    for (unit, files) in analysis.files.iter_mut().enumerate() {
        for (file, FileAnalysis { core, reason, .. }) in files.iter_mut().enumerate() {
            if let Some((core, reason)) = core.take().zip(*reason) {
                tasks.push(Task::core(core.term));
                let (core, core_text) = (core.digest, core.text);
                stale.push((Translated { unit, file, beam: Vec::new(), core, core_text }, reason));
            }
        }
    }
    let ui = compiler.ui;
    let source_of = |translated: &Translated| &plan.units[translated.unit].files[translated.file];
    let compilations = compiler.compile(tasks, force, |id, origin| {
        let (translated, reason) = &stale[id];
        let file = source_of(translated);
        origin.announce(ui, file.label(), &file.module, *reason);
    })?;
    let (mut compiled, mut refusals) = (Vec::new(), Vec::new());
    for ((translated, _), compilation) in stale.into_iter().zip(compilations) {
        match beams::core_beam(compilation, &source_of(&translated).shown) {
            Ok(beam) => compiled.push(Translated { beam, ..translated }),
            Err(refusal) => refusals.push(refusal),
        }
    }
    if refusals.is_empty() { Ok(compiled) } else { Err(refusals.into()) }
}

pub fn write(
    plan: &Plan<'_>,
    analysis: &mut Analysis,
    known: &[Records],
    translated: Vec<Translated>,
) -> Result<()> {
    for Translated { unit, file, beam, core, core_text } in translated {
        let (home, module) = (&plan.units[unit].home, &plan.units[unit].files[file].module);
        if let Some((home, record)) = home.as_ref().zip(analysis.files[unit][file].record.as_mut())
        {
            record.outputs = Some(Outputs {
                core,
                beam_file: Written::to(&home.output.beam_file(module), &beam)?,
                core_file: Written::to(&home.output.core_file(module), core_text.as_bytes())?,
            });
        }
    }
    for ((unit, files), known) in plan.units.iter().zip(&analysis.files).zip(known) {
        known.save(unit, files)?;
    }
    Ok(())
}

/// Removes the outputs of sources that are gone, and whatever an interrupted build left.
pub fn remove_leftovers(plan: &Plan<'_>) -> Result<()> {
    for (unit, home) in plan.homes() {
        let output = &home.output;
        let classes = unit.files.iter().map(|file| file.module.as_str());
        let native = unit.native.iter().map(|file| file.module.as_str());
        let kept: HashSet<_> = classes
            .flat_map(|module| [output.beam_file(module), output.core_file(module)])
            .chain(native.flat_map(|module| home.native_beam_files(unit.kind, module)))
            .chain([output.app_file(&home.application)])
            .collect();
        for folder in [output.ebin(), output.core(), output.native_ebin(), output.generated()] {
            files::remove_all_but(&folder, &kept)?;
        }
    }
    Ok(())
}
