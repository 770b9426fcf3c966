//! `lint`: what `check` reports, and the lints too.

mod fix;
mod selection;
mod summary;

use std::collections::HashSet;
use std::fs;
use std::path::Path;

use self::selection::Selection;
use self::summary::Summary;
use super::check::each_plan;
use super::freshness::analysis::{Analysis, Goal};
use super::plan::{Plan, SourceFile};
use super::report::severity::{Severities, ShownBy};
use super::{Subject, locate, report};
use crate::diagnostics::{Diagnostic, Error, IoResult, Result, Severity, Source};
use crate::language;
use crate::project::Context;
use crate::terminal::count;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum LintFormat {
    /// Snippets and a table, on stderr
    #[default]
    Text,
    /// One JSON object a line, then a summary, on stdout
    Json,
}

pub struct LintRequest<'a> {
    pub path: Option<&'a Path>,
    pub format: LintFormat,
    pub fix: bool,
}

pub fn lint(context: &Context, request: &LintRequest<'_>) -> Result<()> {
    let subject = Subject::find(context, request.path)?;
    let selection = Selection::new(context, &subject, request.path)?;
    let (mut found, mut files) = (Vec::new(), 0);
    let outcome = each_plan(context, &subject, |plan, analyser| {
        let analysis = match request.fix {
            true => fix::until_done(&context.ui, plan, &selection, analyser)?,
            false => analyser.run(plan, Goal::Lint),
        };
        files += selection.files(plan).count();
        found.extend(diagnostics(context, plan, analysis, &selection));
        Ok(())
    });
    if files == 0 {
        outcome.clone()?;
        selection.refuse_if_narrow()?;
    }
    // Several members may need the package that has a problem.
    let mut seen = HashSet::new();
    found.retain(|diagnostic| seen.insert(diagnostic.identity()));
    let summary = Summary { diagnostics: &found, files };
    match request.format {
        LintFormat::Text => summary.print_text(&context.ui),
        LintFormat::Json => summary.print_json(&context.ui),
    }
    outcome?;
    conclude(context, &found, files)
}

fn diagnostics(
    context: &Context,
    plan: &Plan<'_>,
    mut analysis: Analysis,
    selection: &Selection,
) -> Vec<Diagnostic> {
    for (unit, files) in plan.units.iter().zip(&mut analysis.files) {
        for (file, analysed) in unit.files.iter().zip(files) {
            if !selection.has(unit, file) {
                // A dependency that does not compile is the whole package's problem.
                analysed.diagnostics.retain(|it| selection.is_whole() && is_real_error(it));
            }
        }
    }
    let mut found = report::gather(context, plan, &analysis);
    for unit in &plan.units {
        let severities = Severities::new(unit, ShownBy::Lint);
        let lints = selection.erlang_files(unit).flat_map(erlang_lints);
        found.extend(lints.filter_map(|lint| severities.apply(lint)));
    }
    if !selection.is_whole() {
        let names: HashSet<_> = selection.files(plan).map(|file| &file.shown).collect();
        found.retain(|it| it.place.as_ref().is_none_or(|place| names.contains(&place.source.name)));
    }
    found
}

/// Erlang may be in Latin-1, so a byte that is not UTF-8 is no error here.
fn erlang_lints(file: &SourceFile) -> Vec<Diagnostic> {
    let source = match fs::read(&file.location).cannot("read", Path::new(&file.shown)) {
        Ok(bytes) => Source::new(&file.shown, Source::decode_lossily(&bytes)),
        Err(error) => return error.diagnostics,
    };
    let lints = language::erlang_lints(&source.text);
    lints.iter().map(|lint| locate(lint, &source, |_| None)).collect()
}

/// A lint that `[diagnostics]` has raised still counts. One that it has made a hint does not.
fn is_failing_lint(diagnostic: &Diagnostic) -> bool {
    diagnostic.severity == Severity::Lint
        || diagnostic.rule.is_some() && diagnostic.severity != Severity::Hint
}

fn is_real_error(diagnostic: &Diagnostic) -> bool {
    diagnostic.is_error() && diagnostic.rule.is_none()
}

fn conclude(context: &Context, found: &[Diagnostic], files: usize) -> Result<()> {
    let errors = found.iter().filter(|it| is_real_error(it)).count();
    let lints = found.iter().filter(|it| is_failing_lint(it)).count();
    let counts = [(errors, "error"), (lints, "lint diagnostic")].into_iter();
    let counts: Vec<_> = counts.filter(|it| it.0 > 0).map(|(n, noun)| count(n, noun)).collect();
    if counts.is_empty() {
        context.ui.status("Lint complete:", format_args!("no lints in {}", count(files, "file")));
        return Ok(());
    }
    let error = Error::new(format!("{} found in {files} file(s)", counts.join(" and ")));
    let fixable = found.iter().filter(|it| !it.edits.is_empty()).count();
    Err(match found.iter().find_map(|it| it.rule.as_ref()) {
        _ if fixable > 0 => error.with_help(format!("`beamtalk lint --fix` can fix {fixable}")),
        Some(rule) => error.with_help(format!("`beamtalk explain {rule}` describes that rule")),
        None => error,
    })
}
