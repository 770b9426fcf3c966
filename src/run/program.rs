//! `beamtalk run`: a script, or the package's application as a service.

use std::ffi::OsString;
use std::process::ExitCode;

use super::event::Event;
use super::vm::{Ending, Launch};
use crate::build::{self, Request};
use crate::diagnostics::{Error, Result, suggest};
use crate::erlang::Term;
use crate::project::manifest::Manifest;
use crate::project::workspace::Workspace;
use crate::project::{Context, Entry, Project};

/// What the user asked to run.
pub enum Start {
    /// The usual target, else the `[application]`, else `Main run`.
    Usual,
    Target {
        name: String,
        arguments: Vec<OsString>,
    },
    Entry(Entry),
}

impl Start {
    /// `None` for the application, as a service.
    pub fn entry(self, manifest: &Manifest) -> Result<Option<Entry>> {
        Ok(match self {
            Self::Entry(entry) => Some(entry),
            Self::Target { name, arguments } => {
                let Entry { class, selector, .. } = &manifest.targets.named(&name)?.entry;
                Some(Entry::new(class, selector, arguments).map_err(Error::new)?)
            }
            Self::Usual => match manifest.targets.usual()? {
                Some(target) => Some(target.entry.clone()),
                None => manifest.application.is_none().then(Entry::main),
            },
        })
    }
}

pub fn plan(project: &Project, entry: Option<&Entry>) -> Vec<(&'static str, Term)> {
    let mut plan = vec![("application", Term::atom(project.name().as_str()))];
    match entry {
        None => plan.push(("mode", Term::atom("service"))),
        Some(entry) => plan.extend([
            ("mode", Term::atom("script")),
            ("class", Term::atom(&entry.class)),
            ("selector", Term::atom(&entry.selector)),
            ("arguments", entry.message_arguments()),
        ]),
    }
    plan
}

pub fn run(context: &Context, start: Start) -> Result<ExitCode> {
    let workspace = Workspace::current(context)?;
    let entry = start.entry(&workspace.one()?.manifest)?;
    let mut built = build::build(context, &workspace, workspace.one()?, &Request::default())?;
    drop(workspace);
    let launch = Launch::new(&mut built);
    Ok(follow(context, &built.project, launch, entry)?.conclude(&context.ui))
}

/// With no `entry`, runs the application as a service.
pub(super) fn follow(
    context: &Context,
    project: &Project,
    launch: Launch,
    entry: Option<Entry>,
) -> Result<Ending> {
    let name = project.name();
    let plan = plan(project, entry.as_ref());
    entry.iter().for_each(|entry| context.ui.status("Running", entry));
    let mut problem = None;
    let ending = launch.supervise(plan, |event| match (event, &entry) {
        (Event::Serving, _) => {
            let version = &project.manifest.package.version;
            context.ui.status("Started", format_args!("{name} v{version}; Ctrl-C stops it"));
        }
        (Event::ServiceStopped, _) => {
            let error = Error::new(format!("the application {name} stopped: its supervisor ended"));
            problem = Some(error.with_help("look above for a child that crashed again and again"));
        }
        (Event::FailedToStart { application, cause }, _) => {
            problem = Some(failed_to_start(&application, &cause));
        }
        (Event::UnknownClass { known }, Some(entry)) => {
            problem = Some(unknown_class(entry, &known))
        }
        (Event::UnknownSelector { class_side, instance_side }, Some(entry)) => {
            problem = Some(unknown_selector(entry, &class_side, &instance_side));
        }
        _ => {}
    })?;
    problem.map_or(Ok(ending), Err)
}

pub fn failed_to_start(application: &str, cause: &str) -> Error {
    Error::new(format!("the application {application} failed to start: {}", cause.trim_end()))
        .with_help("check its supervisor's `children`, and the `initialize` method of each")
}

fn unknown_class(Entry { class, selector, .. }: &Entry, known: &[String]) -> Error {
    let help = match suggest::closest(class, known.iter().map(String::as_str)) {
        Some(meant) => format!("did you mean `{meant}`?"),
        None => format!(
            "define `Object subclass: {class}` with a `class {selector}` method in src/, \
             or name another class: `beamtalk run Class selector`"
        ),
    };
    Error::new(format!("there is no class `{class}` to run")).with_help(help)
}

fn unknown_selector(entry: &Entry, class_side: &[String], instance_side: &[String]) -> Error {
    let Entry { class, selector, .. } = entry;
    let entries: Vec<_> = (class_side.iter().map(String::as_str))
        .filter(|candidate| Entry::new(class, candidate, Vec::new()).is_ok())
        .collect();
    let help = if instance_side.contains(selector) {
        format!("`{selector}` is an instance method: write `class {selector}` to run it")
    } else if entries.is_empty() {
        format!("add a `class {selector}` method to {class}")
    } else {
        suggest::one_of(selector, &entries)
    };
    Error::new(format!("`{class}` has no class method `{selector}`")).with_help(help)
}
