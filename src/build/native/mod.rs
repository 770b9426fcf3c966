//! Compiles the Erlang in each package's `native/`.
//!
//! A module's key covers its source, the files that the preprocessor read for it, and its
//! behaviours. What a parse transform reads is known only once it has run, so a module that uses
//! one is never stored, and is checked against what the transform read last time.

mod clashes;
mod discovery;
mod encoding;
mod header;
mod module;
mod prerequisites;
mod problems;
mod records;
mod scan;
mod schedule;

use super::foreign::Installation;
use super::output::beams::BeamCompiler;
use super::plan::Plan;
use crate::diagnostics::{Diagnostic, Result};
use crate::language::Program;
use crate::project::Layout;
use module::Module;
use scan::Scans;
use schedule::Schedule;

pub use clashes::find as clashes;
pub use discovery::discover;
pub use header::CLASSES_HEADER;
pub use module::own_include_folders;
pub use problems::place;

/// Scans every module. One with tests inside is added to the plan's tests, to be compiled twice.
pub fn scan(
    plan: &mut Plan<'_>,
    program: &Program,
    layout: &Layout,
    compiler: &mut BeamCompiler<'_>,
) -> Result<Scans> {
    header::write_all(plan, program)?;
    let mut scans = Scans::default();
    scans.add(&Module::all(plan, layout), layout, compiler)?;
    let Some((root, tests)) = plan.root.zip(plan.tests) else { return Ok(scans) };
    let [plain, for_tests] =
        [root, tests].map(|unit| Module::in_unit(plan, unit, &plan.units[root].native, layout));
    scans.add(&for_tests, layout, compiler)?;
    let has_tests = |(plain, for_tests): &(&Module<'_>, &Module<'_>)| {
        scans.of(for_tests).uses_eunit || scans.of(for_tests).forms != scans.of(plain).forms
    };
    let copies = plain.iter().zip(&for_tests).filter(has_tests).map(|(it, _)| it.file.clone());
    let copies: Vec<_> = copies.collect();
    plan.units[tests].native.extend(copies);
    plan.units[tests].native.sort_by(|one, other| one.path.cmp(&other.path));
    Ok(scans)
}

/// Writes the modules that compile, and answers the errors and warnings of all.
pub fn compile(
    plan: &Plan<'_>,
    mut scans: Scans,
    (layout, hex): (&Layout, &Installation<'_>),
    compiler: &mut BeamCompiler<'_>,
    force: bool,
) -> Result<Vec<Diagnostic>> {
    let modules = Module::all(plan, layout);
    let misnamed = modules.iter().filter_map(|it| problems::misnaming(it, scans.of(it)));
    let misnamed: Vec<_> = misnamed.collect();
    if !misnamed.is_empty() {
        return Ok(misnamed);
    }
    let mut records = std::mem::take(&mut scans.records);
    let messages = Schedule::new(plan, hex, &modules, &scans, &mut records).run(compiler, force)?;
    for (&unit, records) in &mut records {
        records.save(&plan.units[unit]);
    }
    Ok(problems::of_all(plan, hex, &modules, &scans, &messages))
}
