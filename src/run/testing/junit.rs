//! Test results as the JUnit XML that CI systems read.

use std::io;
use std::time::Duration;

use quick_xml::events::{BytesDecl, BytesText, Event};
use quick_xml::{ElementWriter, Writer};

use super::human;
use super::results::{Counts, Report};
use crate::project::Project;
use crate::run::event::{Outcome, Verdict};
use crate::ui::printable;

type Xml = Writer<Vec<u8>>;

pub fn render(name: &str, report: &Report) -> Vec<u8> {
    let mut xml = Writer::new_with_indent(Vec::new(), b' ', 2);
    write_run(&mut xml, name, report).expect("writing to memory cannot fail");
    let mut bytes = xml.into_inner();
    bytes.push(b'\n');
    bytes
}

fn write_run(xml: &mut Xml, name: &str, report: &Report) -> io::Result<()> {
    xml.write_event(Event::Decl(BytesDecl::new("1.0", Some("UTF-8"), None)))?;
    let run = group(xml, "testsuites", name, report.counts(), report.started.elapsed());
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
            group(xml, "testsuite", name, counts, time).write_inner_content(|xml| {
                outcomes.iter().try_for_each(|outcome| write_case(xml, project, outcome))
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
    counts: Counts,
    time: Duration,
) -> ElementWriter<'a, Vec<u8>> {
    xml.create_element(tag).with_attributes([
        ("name", name),
        ("tests", &counts.total().to_string()),
        ("failures", &counts.failed.to_string()),
        ("errors", "0"),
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

fn seconds(time: Duration) -> String {
    format!("{:.3}", time.as_secs_f64())
}

/// XML cannot hold control characters or these two, even escaped.
fn legal(text: &str) -> String {
    printable(text).replace(['\u{FFFE}', '\u{FFFF}'], "\u{FFFD}")
}
