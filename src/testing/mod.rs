//! `beamtalk test`: chooses the tests, follows the VM that runs them, and reports.

mod human;
mod json;
mod junit;
mod native;
mod results;
mod selection;

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::process::{ExitCode, Stdio};
use std::sync::Arc;
use std::time::Duration;
use std::{io, slice};

use crate::build::{self, Built, Request, Scope, Warnings};
use crate::diagnostics::{Diagnostic, Error, Result};
use crate::erlang::Term;
use crate::project::workspace::Workspace;
use crate::project::{Context, Project, TEST_FOLDER};
use crate::run::event::{Event, Outcome};
use crate::run::program::failed_to_start;
use crate::run::vm::{Ending, Launch};
use crate::terminal::{MessageFormat, Ui, count};
pub use junit::invalidate_report;
use native::NativeTests;
use results::{Report, Results};
use selection::Selection;
pub use selection::package_under_test;

pub const DEFAULT_TEST_SECONDS: f64 = 30.0;
const HOW_TO_WRITE_A_TEST: &str = "a test is a method whose name starts with `test`, in a `TestCase subclass:` under test/; \
     Erlang's go in native/test/, as NAME_tests.erl or NAME_SUITE.erl";

#[derive(Debug)]
pub struct TestOptions {
    /// Files and folders; none means every test.
    pub paths: Vec<PathBuf>,
    pub filter: Option<String>,
    /// How many classes run at once; 0 is one for each core.
    pub jobs: u16,
    pub time_limit: Option<Duration>,
    pub junit: Option<PathBuf>,
    pub warnings: Warnings,
}

impl Default for TestOptions {
    fn default() -> Self {
        let (paths, filter, jobs, junit, warnings) = Default::default();
        let time_limit = Some(Duration::from_secs_f64(DEFAULT_TEST_SECONDS));
        Self { paths, filter, jobs, time_limit, junit, warnings }
    }
}

/// Tests each selected member in a VM of its own, and reports on all together.
pub fn test(context: &Context, options: &TestOptions) -> Result<ExitCode> {
    let mut report = Report::new();
    let status = test_members(context, options, &mut report);
    let Some(path) = &options.junit else { return status };
    let problems = status.as_ref().err().into_iter().flat_map(|error| &error.diagnostics);
    report.errors.extend(problems.filter(|problem| problem.is_error()).cloned());
    match (status, junit::write(context, path, &report)) {
        (Err(error), Err(other)) => Err([error.diagnostics, other.diagnostics].concat().into()),
        (status, written) => written.and(status),
    }
}

fn test_members(context: &Context, options: &TestOptions, report: &mut Report) -> Result<ExitCode> {
    let ui = &context.ui;
    let (start, paths) = package_under_test(context, &options.paths)?;
    let workspace = Workspace::read(context, &start)?;
    let members = match options.paths[..] {
        [] => workspace.selected(),
        _ => slice::from_ref(workspace.one()?),
    };
    report.name = Some(workspace.nearest().name().to_string());
    let (mut problems, mut stopped) = (Vec::new(), None);
    for member in members {
        match test_member(context, &start, member, &paths, options) {
            Ok((results, ending)) => {
                let is_cut_short = !results.finished
                    || matches!(ending, Ending::Interrupted(_))
                        && report.packages.len() + 1 < members.len();
                stopped = stopped.or(is_cut_short.then_some(ending));
                report.packages.push(results);
                if matches!(ending, Ending::Interrupted(_)) {
                    break;
                }
            }
            Err(error) => problems.extend(error.diagnostics),
        }
    }
    let mut seen = HashSet::new();
    problems.retain(|problem| seen.insert(problem.identity()));
    if report.packages.is_empty() && !problems.is_empty() {
        return Err(problems.into());
    }
    ui.report(&problems);
    let status = exit_status(ui, workspace.nearest(), options, report, stopped);
    match ui.format {
        MessageFormat::Human => human::conclusion(ui, report),
        MessageFormat::Json => ui.output(json::summary(report)),
    }
    report.errors.extend(problems.iter().filter(|problem| problem.is_error()).cloned());
    Ok(if problems.is_empty() { status } else { ExitCode::FAILURE })
}

/// It opens the workspace anew, so that no lock is held while tests run.
fn test_member(
    context: &Context,
    start: &Path,
    member: &Project,
    paths: &[PathBuf],
    options: &TestOptions,
) -> Result<(Results, Ending)> {
    let ui = &context.ui;
    let selection = &Selection::of(&member.with_tests_at(paths));
    let native = NativeTests::find(member)?;
    native.check_frameworks(context, selection)?;
    let request = Request { scope: Scope::Tests, warnings: options.warnings, ..Request::default() };
    let mut workspace = Workspace::open(context, start)?;
    let reread = workspace.members.iter().find(|other| other.root == member.root);
    let member = reread.map_or_else(|| workspace.one(), Ok)?.with_tests_at(paths);
    workspace.replace(member.clone());
    let mut built = build::build(context, &workspace, &Arc::new(member), &request)?;
    drop(workspace);
    let project = Arc::clone(&built.project);
    let plan = plan(&project, &built, selection, options);

    let mut launch = Launch::new(&mut built);
    launch.command.current_dir(&project.root).stdin(Stdio::null());
    if ui.format == MessageFormat::Json {
        launch.command.stdout(io::stderr());
    }
    let mut results = Results::new(Arc::clone(&project));
    let mut problem = None;
    let ending = launch.supervise(plan, |event| match event {
        Event::TestsRunning { number: number @ 1.., noun } => {
            ui.status("Running", count(number, &noun));
        }
        Event::TestsFilteredOut(number) => results.filtered_out += number,
        Event::TestStarted(name) => results.start(name),
        Event::TestEnded(mut outcome) => {
            native.locate_frames(&mut outcome);
            show_outcome(ui, &project, &outcome);
            results.record(outcome);
        }
        Event::TestsFinished => results.finished = true,
        Event::FailedToStart { application, cause } => {
            problem = Some(failed_to_start(&application, &cause));
        }
        _ => {}
    })?;
    if let Some(problem) = problem {
        return Err(problem);
    }

    for outcome in results.fail_unfinished() {
        show_outcome(ui, &project, &outcome);
        results.record(outcome);
    }
    Ok((results, ending))
}

fn plan(
    project: &Project,
    built: &Built,
    selection: &Selection,
    options: &TestOptions,
) -> Vec<(&'static str, Term)> {
    let name = &project.manifest.package.name;
    let classes = (built.test_files.iter())
        .filter(|file| selection.includes(&file.path))
        .filter_map(|file| file.class.as_ref())
        .filter(|class| may_be_test_case(built, class))
        .map(Term::atom);
    let milliseconds = |limit: Duration| Term::Integer(limit.as_millis().max(1) as i64);
    let of_erlang = native::plan(built, selection);
    let entries = [
        ("mode", Term::atom("test")),
        ("application", Term::atom(name.as_str())),
        ("test_application", Term::atom(name.test_application())),
        ("classes", Term::list(classes)),
        ("filter", Term::binary(options.filter.as_deref().unwrap_or_default())),
        ("jobs", Term::Integer(options.jobs.into())),
        ("time_limit", options.time_limit.map_or(Term::atom("infinity"), milliseconds)),
    ];
    entries.into_iter().chain(of_erlang).collect()
}

/// A class with an unknown ancestor counts, so that its tests fail and are not left out in silence.
fn may_be_test_case(built: &Built, class: &str) -> bool {
    built.descends_from(class, "TestCase") || !built.descends_from(class, "ProtoObject")
}

fn show_outcome(ui: &Ui, project: &Project, outcome: &Outcome) {
    match ui.format {
        MessageFormat::Human => human::outcome(ui, outcome),
        MessageFormat::Json => ui.output(json::outcome(project, outcome)),
    }
}

/// Also reports an error where the counts alone would look like success.
fn exit_status(
    ui: &Ui,
    project: &Project,
    options: &TestOptions,
    report: &mut Report,
    stopped: Option<Ending>,
) -> ExitCode {
    let counts = report.counts();
    let error = if let Some(ending) = stopped {
        if !matches!(ending, Ending::Exited(_)) {
            report
                .errors
                .push(Diagnostic::error("a signal ended the run before all the tests had run"));
            return ending.conclude(ui);
        }
        Error::new("the Erlang VM stopped before all the tests had run")
            .with_help("look for a test that halts the VM; `-j 1` shows which")
    } else if counts.total() > 0 {
        return if counts.failed == 0 { ExitCode::SUCCESS } else { ExitCode::FAILURE };
    } else if let (Some(filter), 1..) = (&options.filter, report.filtered_out()) {
        let others = count(report.filtered_out(), "test");
        Error::new(format!("no tests match '{filter}' ({others} filtered out)"))
            .with_help("the filter is a part of a name such as `CartTest>>testTotal`")
    } else if options.paths.is_empty() {
        ui.warn(format!("no tests found in {}/", project.show(TEST_FOLDER)), HOW_TO_WRITE_A_TEST);
        return ExitCode::SUCCESS;
    } else {
        let paths: Vec<_> = options.paths.iter().map(|path| path.to_string_lossy()).collect();
        Error::new(format!("no tests found in {}", paths.join(", "))).with_help(HOW_TO_WRITE_A_TEST)
    };
    ui.report(&error.diagnostics);
    report.errors.extend(error.diagnostics);
    ExitCode::FAILURE
}
