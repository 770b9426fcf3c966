//! `check` and `check-policy`, which need no Erlang.

use std::collections::BTreeMap;

use super::freshness::analysis::{Analysis, Goal};
use super::freshness::records::Records;
use super::front_end::FrontEnd;
use super::plan::Plan;
use super::report::{self, Reporter, policy};
use super::runtime::Runtime;
use super::{Scope, Subject, Warnings, gather_errors, prepare};
use crate::diagnostics::{Diagnostic, Error, Result, Severity};
use crate::project::Context;
use crate::project::workspace::Workspace;
use crate::store::Store;
use crate::terminal::{MessageFormat, count, printable};

/// Reports every diagnostic of the sources and the tests.
pub fn check(context: &Context, subject: &Subject, warnings: Warnings) -> Result<()> {
    let mut reporter = Reporter::new(&context.ui, warnings);
    each_plan(context, subject, |plan, analyser| {
        reporter.report(report::gather(context, plan, &analyser.run(plan, Goal::Check)))?;
        let files = plan.units.iter().filter(|u| u.is_own()).map(|unit| unit.files.len()).sum();
        context.ui.status("Check complete:", format_args!("no errors in {}", count(files, "file")));
        Ok(())
    })
}

/// Lists every violation in the graph, and fails if there is one.
pub fn check_policy(context: &Context) -> Result<()> {
    let (ui, mut violations) = (&context.ui, BTreeMap::new());
    let mut reporter = Reporter::new(ui, Warnings::Hide);
    let analysed =
        each_plan(context, &Subject::Package(context.project_root()?), |plan, analyser| {
            let analysis = &analyser.run(plan, Goal::Check);
            violations.extend(
                policy::violations(plan, analysis).into_iter().map(|it| (it.identity(), it)),
            );
            // A file that does not parse may hide some.
            let found = analysis.files.iter().flatten().flat_map(|it| &it.diagnostics);
            reporter.report(found.filter(|it| !it.is_configured).cloned().collect())
        });
    for violation in violations.values() {
        match violation.place.as_ref().filter(|_| ui.format == MessageFormat::Human) {
            Some(place) => {
                let ((line, column), file) = (place.line_and_column(), &place.source.name);
                ui.output(printable(&format!("{file}:{line}:{column}: {}", violation.message)));
            }
            None => ui.report(&[Diagnostic { severity: Severity::Error, ..violation.clone() }]),
        }
    }
    analysed?;
    if violations.is_empty() {
        ui.status("Check complete:", "no violations");
        return Ok(());
    }
    Err(Error::new(format!("{} of policy", count(violations.len(), "violation")))
        .with_help("list each tag in that dependency's `allow`, or stop using the class"))
}

/// Checks the plans of one command, and keeps the records of what it found.
pub(super) struct Analyser<'a> {
    context: &'a Context,
    store: &'a Store,
    runtime: &'a Runtime<'a>,
}

impl Analyser<'_> {
    pub fn run(&self, plan: &Plan<'_>, goal: Goal<'_>) -> Analysis {
        let Self { context, store, runtime } = self;
        let known = runtime.front_end.map(&plan.units, |_, unit| Records::of_check(store, unit));
        let analysis = Analysis::run(plan, &known, runtime, goal);
        for ((unit, files), known) in plan.units.iter().zip(&analysis.files).zip(&known) {
            known.save_check(store, unit, files);
            let stale =
                unit.files.iter().zip(files).filter_map(|(file, it)| Some((file, it.reason?)));
            for (file, reason) in stale {
                context.ui.detail(format_args!("    checked {} because {reason}", file.shown));
            }
        }
        analysis
    }
}

/// Calls `visit` for the loose files, or for each selected member of the workspace.
pub(super) fn each_plan(
    context: &Context,
    subject: &Subject,
    mut visit: impl FnMut(&Plan<'_>, &Analyser<'_>) -> Result<()>,
) -> Result<()> {
    let front_end = FrontEnd::new(&context.environment)?;
    let store = context.store()?;
    let _cache = store.hold(&context.ui);
    let runtime = Runtime::load(context, &front_end)?;
    let analyser = Analyser { context, store: &store, runtime: &runtime };
    let workspace = match subject {
        Subject::Loose(loose) => return visit(&Plan::for_loose(loose)?, &analyser),
        Subject::Package(start) => Workspace::open(context, start)?,
    };
    let graph = prepare(context, &workspace, workspace.selected(), Scope::Tests)?;
    gather_errors(workspace.selected().iter().map(|member| {
        let package = &member.manifest.package;
        context.ui.status("Checking", format_args!("{} v{}", package.name, package.version));
        visit(&Plan::for_package(&graph.of_member(member), Scope::Tests)?, &analyser)
    }))
}
