//! The pipeline driver: plan, analyse, compile, write the `.app`, and fill `lib/`.
//!
//! Freshness is by content, in two steps. A file skips the front end while its source, what it
//! can see of other files, the options, the tool and OTP are unchanged and its outputs are
//! intact. Otherwise the front end runs, and the Core Erlang that it makes is the key to the
//! `.beam`, in `_build` and then in the store. Only Core that was never compiled starts a VM.

mod analysis;
mod app_file;
mod beams;
mod built;
mod claim;
mod front_end;
mod hex;
mod lib_folder;
mod native;
mod outputs;
mod plan;
mod records;
mod runtime;
mod subject;
mod supervisor;
mod timings;
mod verdict;

use std::path::Path;

use crate::context::Context;
use crate::deps;
use crate::diagnostic::Diagnostic;
use crate::error::Result;
use crate::files;
use crate::ui::count;
use crate::workspace::Workspace;

use analysis::Analysis;
use beams::BeamCompiler;
pub use built::{Built, TestFile};
use front_end::FrontEnd;
use hex::Installation;
pub use hex::bundled_rebar3;
use plan::Plan;
use records::Records;
use runtime::Runtime;
pub use runtime::stdlib_defines;
pub use subject::{LoneFile, Subject};
use timings::Timings;
use verdict::Lints;
pub use verdict::Warnings;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Scope {
    /// What the package needs, and not the package.
    Dependencies,
    #[default]
    Package,
    /// The package, `test/` and the dev-dependencies.
    Tests,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Request {
    pub scope: Scope,
    /// Trust neither `_build` nor the store for the package's own files.
    pub force: bool,
    pub warnings: Warnings,
    /// Say where the time went.
    pub timings: bool,
}

/// Brings the `_build` of the package at `root` up to date.
pub fn build(context: &Context, root: &Path, request: &Request) -> Result<Built> {
    let mut timings = Timings::start();
    let workspace = Workspace::open(context, root)?;
    let (ui, project) = (&context.ui, &workspace.project);
    let mut compiler = BeamCompiler::new(context)?;
    ui.status("Building", format_args!("{} v{}", project.name(), project.manifest.package.version));
    let graph = match request.scope {
        Scope::Dependencies => deps::resolve_what_is_there(context, &workspace)?,
        _ => deps::resolve(context, &workspace)?,
    };
    timings.lap("resolve and fetch");

    let mut plan = Plan::for_package(&graph, request.scope)?;
    native::add_test_copies(&mut plan);
    let front_end = FrontEnd::new(&context.environment)?;
    let runtime = Runtime::load(context, &front_end)?;
    let known = Records::load_all(&plan, request, &front_end, &compiler.erlang);
    timings.lap("find files and read records");
    let mut analysis =
        Analysis::run(&plan, &known, &runtime, &front_end, &|core| compiler.expect(core));
    timings.lap("parse, check and lower");
    let mut diagnostics = verdict::gather(&plan, &analysis, Lints::Hide);
    let mut hex = Installation::survey(&graph, &plan.hex, &compiler.erlang);
    // The verdict waits for Erlang's errors, to report all together, but never for rebar3.
    if !hex.is_complete() || plan.units.iter().all(|unit| unit.native.is_empty()) {
        verdict::pronounce(ui, std::mem::take(&mut diagnostics), request.warnings)?;
    }

    let layout = &project.layout;
    claim::claim(project, &plan)?;
    runtime.install(layout, &mut compiler)?;
    timings.lap("install the runtime");
    hex.complete(context, &compiler.erlang)?;
    timings.lap("compile Hex packages");
    lib_folder::fill(&graph, &plan)?;
    outputs::remove_leftovers(&plan)?;
    timings.lap("tidy _build");
    let clashes = native::clashes(&plan, &hex, &runtime, &compiler.erlang);
    if !clashes.iter().any(Diagnostic::is_error) {
        let program = &analysis.program;
        diagnostics.extend(native::compile(
            &plan,
            program,
            (layout, &hex),
            &mut compiler,
            request.force,
        )?);
    }
    diagnostics.extend(clashes);
    verdict::pronounce(ui, diagnostics, request.warnings)?;
    timings.lap("compile native/");
    let translated = outputs::compile(&plan, &mut analysis, &mut compiler, request.force)?;
    timings.lap("compile Core Erlang");
    outputs::write(&plan, &mut analysis, &known, translated)?;
    app_file::write_all(&plan, &analysis.program, ui)?;
    timings.lap("write outputs");

    let (units, folder) = match plan.root {
        Some(root) => (&plan.units[root..=root], layout.package().ebin()),
        None => (&plan.units[..], layout.lib()),
    };
    let modules =
        count(units.iter().map(|unit| unit.files.len() + unit.native.len()).sum(), "module");
    ui.status("Build complete:", format_args!("{modules} in {}/", project.show(folder)));
    if request.timings {
        timings.report(ui);
    }
    Ok(Built::new(&graph, &plan, analysis.program, compiler.erlang, workspace.locks.clone()))
}

/// Compiles a file that belongs to no package into `build/` beside it.
pub fn build_file(context: &Context, file: &LoneFile, request: &Request) -> Result<()> {
    let ui = &context.ui;
    let _cache = context.store()?.hold(ui);
    let mut compiler = BeamCompiler::new(context)?;
    ui.status("Building", file.shown.display());
    let plan = Plan::for_file(file)?;
    let mut analysis = analyse_afresh(context, &plan)?;
    verdict::pronounce(ui, verdict::gather(&plan, &analysis, Lints::Hide), request.warnings)?;
    for translated in outputs::compile(&plan, &mut analysis, &mut compiler, request.force)? {
        let module = &plan.units[translated.unit].files[translated.file].module;
        let beam = format!("build/{module}.beam");
        files::write_if_changed(&file.location.with_file_name(&beam), &translated.beam)?;
        let shown = file.shown.with_file_name(beam);
        ui.status("Build complete:", format_args!("1 module in {}", shown.display()));
    }
    Ok(())
}

/// Reports every diagnostic of the sources and the tests. It needs no Erlang.
pub fn check(context: &Context, subject: &Subject, warnings: Warnings) -> Result<()> {
    let ui = &context.ui;
    let check_plan = |plan: Plan<'_>| {
        let analysis = analyse_afresh(context, &plan)?;
        verdict::pronounce(ui, verdict::gather(&plan, &analysis, Lints::Show), warnings)?;
        let files = plan.units.iter().filter(|u| u.is_own()).map(|unit| unit.files.len()).sum();
        ui.status("Check complete:", format_args!("no errors in {}", count(files, "file")));
        Ok(())
    };
    match subject {
        Subject::File(file) => check_plan(Plan::for_file(file)?),
        Subject::Package(root) => {
            let workspace = Workspace::open(context, root)?;
            let package = &workspace.project.manifest.package;
            ui.status("Checking", format_args!("{} v{}", package.name, package.version));
            check_plan(Plan::for_package(&deps::resolve(context, &workspace)?, Scope::Tests)?)
        }
    }
}

fn analyse_afresh(context: &Context, plan: &Plan<'_>) -> Result<Analysis> {
    let front_end = FrontEnd::new(&context.environment)?;
    let runtime = Runtime::load(context, &front_end)?;
    let known: Vec<_> = plan.units.iter().map(|_| Records::default()).collect();
    Ok(Analysis::run(plan, &known, &runtime, &front_end, &|_| ()))
}
