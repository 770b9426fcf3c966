//! Test results as the JUnit XML that CI systems read.

use std::path::Path;
use std::time::Duration;
use std::{fs, io};

use quick_xml::events::{BytesDecl, BytesText, Event};
use quick_xml::{ElementWriter, Writer};

use super::human;
use super::results::{Counts, Report};
use crate::diagnostics::{Diagnostic, Error, Result};
use crate::platform::files;
use crate::project::{Context, Project};
use crate::run::event::{Outcome, Verdict};
use crate::terminal::{self, printable};

/// The name of the suite that holds the errors of the run itself.
const RUN_SUITE: &str = "beamtalk test";

type Xml = Writer<Vec<u8>>;

/// Replaces the last run's report with one that says this run did not finish, in case it is killed.
pub fn invalidate_report(context: &Context, path: &Path) -> Result<()> {
    if path.extension().is_some_and(|it| ["bt", "erl"].iter().any(|source| it == *source)) {
        return Err(Error::new(format!("--junit would overwrite the source {}", path.display()))
            .with_help("name the report first, as in `--junit report.xml PATH`"));
    }
    let location = context.environment.current_dir.join(path);
    // A stream, or the file that the shell has just opened for one, takes only one report.
    if !location.is_file() || fs::metadata(&location).is_ok_and(|it| it.len() == 0) {
        return Ok(());
    }
    let mut report = Report::new();
    report.errors.push(Diagnostic::error("the run did not finish"));
    // On a full disk, or in a folder that cannot be written, emptying it still works.
    write(context, path, &report).inspect_err(|_| drop(fs::File::create(&location)))
}

pub fn write(context: &Context, path: &Path, report: &Report) -> Result<()> {
    let mut xml = Writer::new_with_indent(Vec::new(), b' ', 2);
    write_run(&mut xml, report).expect("writing to memory cannot fail");
    let mut bytes = xml.into_inner();
    bytes.push(b'\n');
    files::write_users_file(&context.environment.current_dir.join(path), &bytes)
}

fn write_run(xml: &mut Xml, report: &Report) -> io::Result<()> {
    xml.write_event(Event::Decl(BytesDecl::new("1.0", Some("UTF-8"), None)))?;
    let (name, errors) = (report.name.as_deref().unwrap_or(RUN_SUITE), report.errors.len());
    let run = group(xml, "testsuites", name, (report.counts(), errors), report.started.elapsed());
    run.write_inner_content(|xml| {
        let suites = report.packages.iter().flat_map(|results| {
            results.by_suite().into_iter().map(|suite| (&results.project, suite))
        });
        for (project, (name, outcomes)) in suites {
            let name = &match report.packages.len() {
                1 => name.to_owned(),
                _ => format!("{}@{name}", project.name()),
            };
            let counts = Counts::of(outcomes.iter().copied());
            let time = outcomes.iter().map(|outcome| outcome.duration).sum();
            group(xml, "testsuite", name, (counts, 0), time).write_inner_content(|xml| {
                outcomes.iter().try_for_each(|outcome| write_case(xml, project, outcome))
            })?;
        }
        if errors > 0 {
            let suite =
                group(xml, "testsuite", RUN_SUITE, (Counts::default(), errors), Duration::ZERO);
            suite.write_inner_content(|xml| {
                report.errors.iter().try_for_each(|it| write_error(xml, it))
            })?;
        }
        Ok(())
    })?;
    Ok(())
}

fn group<'a>(
    xml: &'a mut Xml,
    tag: &'a str,
    name: &str,
    (counts, errors): (Counts, usize),
    time: Duration,
) -> ElementWriter<'a, Vec<u8>> {
    xml.create_element(tag).with_attributes([
        ("name", name),
        ("tests", &(counts.total() + errors).to_string()),
        ("failures", &counts.failed.to_string()),
        ("errors", &errors.to_string()),
        ("skipped", &counts.skipped.to_string()),
        ("time", &seconds(time)),
    ])
}

fn write_case(xml: &mut Xml, project: &Project, outcome: &Outcome) -> io::Result<()> {
    let case = xml.create_element("testcase").with_attributes([
        ("classname", outcome.name.suite.as_str()),
        ("name", &legal(&outcome.name.test)),
        ("time", &seconds(outcome.duration)),
    ]);
    match &outcome.verdict {
        Verdict::Passed => case.write_empty(),
        Verdict::Skipped { reason } => case.write_inner_content(|xml| {
            let skipped = xml.create_element("skipped");
            skipped.with_attribute(("message", legal(reason).as_str())).write_empty().map(drop)
        }),
        Verdict::Failed(failure) => case.write_inner_content(|xml| {
            xml.create_element("failure")
                .with_attribute(("type", legal(&failure.kind).as_str()))
                .with_attribute(("message", legal(&failure.message).as_str()))
                .write_text_content(BytesText::new(&legal(&human::describe(project, failure))))
                .map(drop)
        }),
    }
    .map(drop)
}

/// An error of the run is written as a test case, since CI systems show nothing else.
fn write_error(xml: &mut Xml, error: &Diagnostic) -> io::Result<()> {
    let message = legal(error.message.lines().next().unwrap_or_default());
    let case = xml.create_element("testcase");
    let case = case.with_attributes([("classname", RUN_SUITE), ("name", &message)]);
    case.write_inner_content(|xml| {
        let element = xml.create_element("error").with_attribute(("message", message.as_str()));
        element
            .write_text_content(BytesText::new(&legal(&terminal::render_plainly(error))))
            .map(drop)
    })
    .map(drop)
}

fn seconds(time: Duration) -> String {
    format!("{:.3}", time.as_secs_f64())
}

/// XML cannot hold control characters or these two, even escaped.
fn legal(text: &str) -> String {
    printable(text).replace(['\u{FFFE}', '\u{FFFF}'], "\u{FFFD}")
}
