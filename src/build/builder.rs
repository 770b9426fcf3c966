//! The steps of a build, and what the members of a workspace share while they take them.

use std::sync::Arc;

use super::foreign::Installation;
use super::freshness::analysis::{Analysis, Goal};
use super::freshness::records::Records;
use super::freshness::scan::{Scan, Scanner};
use super::front_end::FrontEnd;
use super::output::beams::BeamCompiler;
use super::output::{app_file, lib_folder, modules, ownership};
use super::plan::Plan;
use super::report::timings::Timings;
use super::report::{self, Reporter};
use super::runtime::Runtime;
use super::{Built, Loose, Request, native};
use crate::deps::Graph;
use crate::diagnostics::{Diagnostic, Result};
use crate::project::workspace::Workspace;
use crate::project::{Context, Project};
use crate::terminal::count;

pub struct Builder<'a> {
    context: &'a Context,
    request: &'a Request,
    front_end: &'a FrontEnd,
    runtime: Arc<Runtime<'a>>,
    compiler: BeamCompiler<'a>,
    reporter: Reporter<'a>,
    timings: Timings,
}

impl<'a> Builder<'a> {
    pub fn new(
        context: &'a Context,
        front_end: &'a FrontEnd,
        request: &'a Request,
    ) -> Result<Self> {
        let mut timings = Timings::start();
        let (compiler, runtime) = (BeamCompiler::new(context)?, Runtime::load(context, front_end)?);
        runtime.erlang_reader.share(&compiler.erlang, &compiler.worker);
        let runtime = Arc::new(runtime);
        timings.lap("load the standard library");
        let reporter = Reporter::new(&context.ui, request.warnings);
        Ok(Self { context, request, front_end, runtime, compiler, reporter, timings })
    }

    pub fn prepare(&mut self, workspace: &Workspace, members: &[Arc<Project>]) -> Result<Graph> {
        let mut graph = super::prepare(self.context, workspace, members, self.request.scope)?;
        if let Some(profile) = self.request.profile {
            for node in &mut graph.packages {
                let layout = node.project.layout.with_profile(profile);
                Arc::make_mut(&mut node.project).layout = layout;
            }
        }
        self.timings.lap("resolve, fetch and run scripts");
        Ok(graph)
    }

    pub fn build(&mut self, graph: &Graph) -> Result<Built> {
        self.announce(graph);
        let (runtime, compiler) = (Arc::clone(&self.runtime), &self.compiler);
        let scan = self.scanner(&runtime).scan(graph, &|core| compiler.expect(core));
        self.finish(graph, scan?)
    }

    pub fn build_each(&mut self, graphs: &[Graph]) -> Vec<Result<()>> {
        let Some((first, rest)) = graphs.split_first() else { return Vec::new() };
        let mut outcomes = vec![self.build(first).map(drop)];
        if !rest.is_empty() {
            let runtime = Arc::clone(&self.runtime);
            self.scanner(&runtime).each(rest, |graph, scan| {
                self.announce(graph);
                outcomes.push(scan.and_then(|scan| self.finish(graph, scan)).map(drop));
            });
        }
        outcomes
    }

    fn scanner<'s>(&self, runtime: &'s Runtime<'a>) -> Scanner<'s> {
        let erlang = self.compiler.erlang.clone();
        Scanner { request: self.request, front_end: self.front_end, runtime, erlang }
    }

    fn announce(&self, graph: &Graph) {
        let package = &graph.packages[graph.root].project.manifest.package;
        self.context.ui.status("Building", format_args!("{} v{}", package.name, package.version));
    }

    fn finish(&mut self, graph: &Graph, scan: Scan<'_>) -> Result<Built> {
        let Self { context, request, runtime, compiler, reporter, timings, .. } = self;
        let Scan { mut plan, known, mut analysis, is_set_up } = scan;
        let (ui, project) = (&context.ui, &graph.packages[graph.root].project);
        let layout = &project.layout;
        timings.lap("find, parse, check and lower");
        let mut diagnostics = report::gather(context, &plan, &analysis);
        let mut hex = Installation::scan(graph, &plan.hex, &compiler.erlang, &context.environment);
        // Errors are held back to be shown with those of `native/`, unless Hex packages would have
        // to be compiled first.
        if !hex.is_complete() || plan.units.iter().all(|unit| unit.native.is_empty()) {
            reporter.report(std::mem::take(&mut diagnostics))?;
        }

        if !is_set_up {
            ownership::prepare_build_folder(project, &plan)?;
            if !runtime.is_installed(layout, &compiler.erlang) {
                runtime.install(layout, compiler)?;
            }
        }
        timings.lap("install the runtime");
        hex.complete(context, &compiler.erlang)?;
        timings.lap("compile Hex packages");
        lib_folder::fill(graph, &plan)?;
        let scans = native::scan(&mut plan, &analysis.program, layout, compiler)?;
        modules::remove_leftovers(&plan)?;
        timings.lap("tidy _build and scan native/");
        let clashes = native::clashes(&plan, &hex, runtime, &compiler.erlang);
        if !clashes.iter().any(Diagnostic::is_error) {
            let force = request.force;
            diagnostics.extend(native::compile(&plan, scans, (layout, &hex), compiler, force)?);
        }
        diagnostics.extend(clashes);
        reporter.report(diagnostics)?;
        timings.lap("compile native/");
        let translated = modules::compile(&plan, &mut analysis, compiler, request.force)?;
        timings.lap("compile Core Erlang");
        modules::write(&plan, &mut analysis, &known, translated)?;
        app_file::write_all(&plan, &analysis.program, ui)?;
        timings.lap("write outputs");

        let (units, folder) = match plan.root {
            Some(root) => (&plan.units[root..=root], layout.package().ebin()),
            None => (&plan.units[..], layout.lib()),
        };
        let modules = units.iter().map(|unit| unit.files.len() + unit.native.len()).sum();
        let (modules, folder) = (count(modules, "module"), project.show(folder));
        ui.status("Build complete:", format_args!("{modules} in {folder}/"));
        let built = Built::new(graph, &plan, analysis.program, compiler.erlang.clone(), runtime);
        Ok(Built { unrelocatable: hex.unrelocatable(), ..built })
    }

    pub fn build_loose(&mut self, loose: &Loose) -> Result<()> {
        let Self { context, request, runtime, compiler, reporter, .. } = self;
        context.ui.status("Building", loose.shown().display());
        let plan = Plan::for_loose(loose)?;
        let mut analysis =
            Analysis::run(&plan, &Records::none(&plan), runtime, Goal::Compile(&|_| ()));
        reporter.report(report::gather(context, &plan, &analysis))?;
        let compiled = modules::compile(&plan, &mut analysis, compiler, request.force)?;
        loose.write(&plan, &compiled, &context.ui)
    }

    pub fn report_timings(&self) {
        if self.request.timings {
            self.timings.report(&self.context.ui);
        }
    }
}
