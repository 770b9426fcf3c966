//! `fmt` and `fmt-check`. They need no Erlang and no dependencies, and take no lock.

mod diff;
mod selection;

use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::build::{FrontEnd, locate, on_deep_stack};
use crate::diagnostics::{Diagnostic, Error, Result, Severity, Source};
use crate::language::{FormatError, format};
use crate::platform::text;
use crate::project::Context;
use crate::terminal::{Ui, count};
use diff::Diff;
use selection::SourceFile;

const STANDARD_INPUT: &str = "<stdin>";

#[derive(Clone, Copy, PartialEq)]
pub enum Mode {
    Write,
    Check,
}

/// What became of one file.
enum Outcome {
    Unchanged,
    Rewritten,
    Differs(Diff),
    /// It does not parse.
    Skipped(Diagnostic),
}

pub fn fmt(context: &Context, paths: &[PathBuf], mode: Mode) -> Result<()> {
    if let [only] = paths
        && only == Path::new("-")
    {
        return standard_input(&context.ui, mode);
    }
    let files = selection::select(context, paths)?;
    let progress = context.ui.progress("Formatting", files.len());
    let outcomes = FrontEnd::new(&context.environment)?.map(&files, |_, file| {
        let outcome = format_file(file, mode);
        progress.advance();
        outcome
    });
    drop(progress);
    conclude(&context.ui, outcomes, mode)
}

fn format_file(file: &SourceFile, mode: Mode) -> Result<Outcome> {
    let source = text::read(&file.path, &file.shown)?;
    compare(&source, |formatted| match mode {
        Mode::Write => text::rewrite(&file.path, formatted).map(|()| Outcome::Rewritten),
        Mode::Check => Ok(Outcome::Differs(Diff::new(&source, formatted))),
    })
}

/// Formats `source`, and calls `on_change` if that gives another text.
fn compare(
    source: &Arc<Source>,
    on_change: impl FnOnce(&str) -> Result<Outcome>,
) -> Result<Outcome> {
    match format(&source.text) {
        Ok(formatted) if formatted == source.text => Ok(Outcome::Unchanged),
        Ok(formatted) => on_change(&formatted),
        Err(FormatError::Syntax(finding)) => {
            let error = locate(&finding, source, |_| None);
            let message =
                format!("{} is skipped, since it does not parse: {}", source.name, error.message);
            Ok(Outcome::Skipped(Diagnostic { severity: Severity::Warning, message, ..error }))
        }
        Err(error) => Err(explain(error, source)),
    }
}

fn explain(error: FormatError, source: &Arc<Source>) -> Error {
    match error {
        FormatError::Syntax(finding) => locate(&finding, source, |_| None).into(),
        FormatError::NotEquivalent => Error::new(format!(
            "{} is left as it is, since formatting would change its meaning or its comments",
            source.name
        ))
        .with_help("this is a bug in beamtalk: please report it, with the file"),
    }
}

/// An editor replaces its text with the output, so text that does not parse is an error here.
fn standard_input(ui: &Ui, mode: Mode) -> Result<()> {
    let bytes = text::read_bytes(io::stdin(), STANDARD_INPUT)?;
    let source = Source::decode(STANDARD_INPUT, &bytes)?;
    on_deep_stack(|| {
        if mode == Mode::Check {
            let differs = |formatted: &str| Ok(Outcome::Differs(Diff::new(&source, formatted)));
            return conclude(ui, vec![compare(&source, differs)], mode);
        }
        let formatted = format(&source.text).map_err(|error| explain(error, &source))?;
        Ui::relay(&text::encode_like(&bytes, &formatted));
        Ok(())
    })
}

fn conclude(ui: &Ui, outcomes: Vec<Result<Outcome>>, mode: Mode) -> Result<()> {
    let (mut changed, mut unchanged, mut warnings, mut errors) = (0, 0, Vec::new(), Vec::new());
    for outcome in outcomes {
        match outcome {
            Ok(Outcome::Unchanged) => unchanged += 1,
            Ok(Outcome::Rewritten) => changed += 1,
            Ok(Outcome::Differs(diff)) => {
                diff.show(ui);
                changed += 1;
            }
            Ok(Outcome::Skipped(warning)) => warnings.push(warning),
            Err(error) => errors.extend(error.diagnostics),
        }
    }
    ui.report(&warnings);
    if mode == Mode::Check && !warnings.is_empty() {
        let message = format!("{} could not be checked", count(warnings.len(), "file"));
        errors.push(Diagnostic::error(message).with_help("fix the syntax errors first"));
    }
    match mode {
        Mode::Write => {
            let changed = count(changed, "file");
            ui.status("Formatted", format_args!("{changed}, {unchanged} unchanged"));
        }
        Mode::Check if changed > 0 => errors.push(
            Diagnostic::error(format!("{} would be reformatted", count(changed, "file")))
                .with_help("`beamtalk fmt` makes these changes"),
        ),
        Mode::Check if errors.is_empty() => {
            ui.status("Check complete:", format_args!("{} formatted", count(unchanged, "file")));
        }
        Mode::Check => {}
    }
    if errors.is_empty() { Ok(()) } else { Err(errors.into()) }
}
