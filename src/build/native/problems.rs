//! Turns the Erlang compiler's messages, and what a scan found, into diagnostics.

use std::collections::{BTreeMap, BTreeSet, HashSet};
use std::fs;
use std::path::Path;
use std::sync::Arc;

use super::module::Module;
use super::scan::{Call, Scan, Scans};
use crate::build::foreign::Installation;
use crate::build::freshness::observation::Observation;
use crate::build::plan::{Plan, Role, SourceFile};
use crate::build::report;
use crate::diagnostics::{Category, Diagnostic, Place, Severity, Source};
use crate::erlang::{Message, Term};
use crate::platform::files;

pub fn of_all(
    plan: &Plan<'_>,
    hex: &Installation<'_>,
    modules: &[Module<'_>],
    scans: &Scans,
    messages: &BTreeMap<usize, Vec<Message>>,
) -> Vec<Diagnostic> {
    // A transform also fails when a module that it calls did not compile.
    let has_cause = messages.values().flatten().any(|it| it.is_error && !is_from_transform(it));
    let defined = modules.iter().map(|module| module.file.module.as_str());
    let defined: HashSet<_> = defined.chain(hex.modules().map(|(_, module)| module)).collect();
    let mut problems = Vec::new();
    for (index, module) in modules.iter().enumerate() {
        let (scan, messages) = (scans.of(module), messages.get(&index).into_iter().flatten());
        let encoding = scan.encoding_faults.iter().map(|(path, it)| it.explain(show(path, plan)));
        let encoding: Vec<_> = encoding.collect();
        if !encoding.iter().any(Diagnostic::is_error) {
            let shown = messages.filter(|it| !(has_cause && is_from_transform(it)));
            problems.extend(shown.filter_map(|message| locate(message, module, scan, plan)));
        }
        problems.extend(encoding);
        let missing = scan.missing_calls.iter().filter(|it| !defined.contains(it.module.as_str()));
        problems.extend(missing.filter_map(|call| missing_call(call, module, scan, plan)));
    }
    // A header's error is repeated by each module that includes it, and a module that has tests
    // inside is compiled twice.
    let mut seen = BTreeSet::new();
    problems.retain(|diagnostic| seen.insert(diagnostic.identity()));
    problems
}

fn is_from_transform(message: &Message) -> bool {
    message.text.starts_with("error in parse transform")
}

/// The VM would refuse to load a module from a file of another name.
pub fn misnaming(module: &Module<'_>, scan: &Scan) -> Option<Diagnostic> {
    let (SourceFile { module, shown, location, .. }, declared) =
        (module.file, scan.module.as_ref()?);
    (declared != module).then(|| {
        let source = text_of(location, shown.clone());
        let start = source.text.find("-module").unwrap_or_default();
        Diagnostic::error(format!("the module {declared} is in a file named {module}"))
            .at(Place::new(&source, start..start + "-module".len()))
            .with_help(format!("write `-module({module}).`, or rename the file"))
    })
}

fn locate(
    message: &Message,
    module: &Module<'_>,
    scan: &Scan,
    plan: &Plan<'_>,
) -> Option<Diagnostic> {
    if !message.is_error && module.home.role == Role::Fetched {
        return None;
    }
    let severity = if message.is_error { Severity::Error } else { Severity::Warning };
    let diagnostic = match file_named(&message.file, scan).filter(|_| message.line > 0) {
        Some(file) => Diagnostic::new(severity, &message.text).at(place(
            file,
            show(file, plan),
            (message.line, message.column),
        )),
        None => Diagnostic::new(severity, format!("{}: {}", module.file.shown, message.text)),
    };
    let diagnostic = Diagnostic { help: advice(&message.text).map(str::to_owned), ..diagnostic };
    if !message.is_error && message.text.contains(" is deprecated") {
        let deprecation = diagnostic.with_category(Category::Deprecation);
        return report::configure_for(deprecation, &plan.units[module.unit]);
    }
    Some(diagnostic)
}

/// Shown for a fetched package too: it was written for another runtime, and will fail in this one.
fn missing_call(
    call: &Call,
    module: &Module<'_>,
    scan: &Scan,
    plan: &Plan<'_>,
) -> Option<Diagnostic> {
    let Call { function, arity, line, column, .. } = call;
    let name = format!("{}:{}/{arity}", call.module, Term::atom(function));
    let file = file_named(&call.file, scan).unwrap_or(&module.file.location);
    let warning = Diagnostic::warning(format!("the Beamtalk runtime has no function {name}"))
        .at(place(file, show(file, plan), (*line, *column)))
        .with_help("this call will fail when it is reached; docs/runtime.md lists what there is");
    let warning = warning.with_category(Category::UnresolvedFfi);
    // Only the user's own manifest can silence a package in the cache.
    let decides = plan.root.filter(|_| module.home.role == Role::Fetched).unwrap_or(module.unit);
    report::configure_for(warning, &plan.units[decides])
}

/// The compiler names a file with no folder, so that its output is the same everywhere.
fn file_named<'s>(name: &str, scan: &'s Scan) -> Option<&'s Path> {
    let mut found = scan.reads.iter().filter_map(Observation::found);
    found.find(|path| path.file_name() == Path::new(name).file_name())
}

fn advice(message: &str) -> Option<&'static str> {
    let known = [
        (
            "can't find include lib",
            "list its package under [dependencies] or [native.dependencies]",
        ),
        ("can't find include file", "put the header beside this file, or in native/include/"),
        (
            "undefined macro 'BT_CLASS_MODULE_",
            "include \"beamtalk_classes.hrl\", and check the name",
        ),
        ("undefined parse transform", "put it in native/, or add the package that has it"),
    ];
    known.into_iter().find(|(start, _)| message.starts_with(start)).map(|(_, advice)| advice)
}

/// A header may be reached through a link in `lib/`.
fn show(location: &Path, plan: &Plan<'_>) -> String {
    let location = files::resolve(location);
    let projects = plan.homes().map(|(_, home)| home.project);
    let owner = projects.filter(|p| location.starts_with(&p.root)).max_by_key(|p| p.root.clone());
    owner.map_or(location.display().to_string(), |project| project.show(&location))
}

/// A line and column of an Erlang file.
pub fn place(location: &Path, shown: String, (line, column): (usize, usize)) -> Place {
    Place::at_position(&text_of(location, shown), line, column)
}

/// Erlang may be in Latin-1, which must not hide the compiler's message.
fn text_of(location: &Path, shown: String) -> Arc<Source> {
    let bytes = fs::read(location).unwrap_or_default();
    Source::new(shown, String::from_utf8_lossy(&bytes).replace("\r\n", "\n"))
}
