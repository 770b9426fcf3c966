//! `beamtalk test`: chooses the tests, follows the VM that runs them, and reports.

mod human;
mod json;
mod junit;
mod native;
mod results;
mod selection;

use std::io;
use std::path::PathBuf;
use std::process::{ExitCode, Stdio};
use std::sync::Arc;
use std::time::Duration;

use super::event::{Event, Outcome};
use super::program::failed_to_start;
use super::vm::{Ending, Launch};
use crate::beam::Term;
use crate::build::{self, Built, Request, Scope, Warnings};
use crate::context::Context;
use crate::error::{Error, Result};
use crate::files;
use crate::project::{Project, TEST_FOLDER};
use crate::ui::{MessageFormat, Ui, count};
use native::NativeTests;
use results::Results;
use selection::Selection;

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

pub fn package_under_test(context: &Context, paths: &[PathBuf]) -> Result<PathBuf> {
    Selection::resolve(context, paths).map(|(root, _)| root)
}

pub fn test(context: &Context, options: &TestOptions) -> Result<ExitCode> {
    let ui = &context.ui;
    let (root, selection) = Selection::resolve(context, &options.paths)?;
    let native = NativeTests::find(&root)?;
    native.check_frameworks(context, &selection)?;
    let request = Request { scope: Scope::Tests, warnings: options.warnings, ..Request::default() };
    let mut built = build::build(context, &root, &request)?;
    let project = Arc::clone(&built.project);
    let plan = plan(&project, &built, &selection, options);

    let mut launch = Launch::new(&mut built);
    launch.command.current_dir(&project.root).stdin(Stdio::null());
    if ui.format == MessageFormat::Json {
        launch.command.stdout(io::stderr());
    }
    let mut results = Results::new();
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
    let status = judge(ui, &project, options, &results, ending);
    match ui.format {
        MessageFormat::Human => human::conclusion(ui, &project, &results),
        MessageFormat::Json => ui.output(json::summary(&results)),
    }
    if let Some(path) = &options.junit {
        let report = junit::render(&project, &results);
        files::write_users_file(&context.environment.current_dir.join(path), &report)?;
    }
    Ok(status)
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
        .filter(|class| built.descends_from(class, "TestCase"))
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

fn show_outcome(ui: &Ui, project: &Project, outcome: &Outcome) {
    match ui.format {
        MessageFormat::Human => human::outcome(ui, outcome),
        MessageFormat::Json => ui.output(json::outcome(project, outcome)),
    }
}

/// The exit status. Says why, where the counts alone would look like success.
fn judge(
    ui: &Ui,
    project: &Project,
    options: &TestOptions,
    results: &Results,
    ending: Ending,
) -> ExitCode {
    let error = if !results.finished {
        if !matches!(ending, Ending::Exited(_)) {
            return ending.conclude(ui);
        }
        Error::new("the Erlang VM stopped before all the tests had run")
            .with_help("look for a test that halts the VM; `-j 1` shows which")
    } else if !results.outcomes.is_empty() {
        return if results.counts().failed == 0 { ExitCode::SUCCESS } else { ExitCode::FAILURE };
    } else if let (Some(filter), 1..) = (&options.filter, results.filtered_out) {
        let others = count(results.filtered_out, "test");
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
    ExitCode::FAILURE
}
