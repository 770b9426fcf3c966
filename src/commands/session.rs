//! What surrounds every command: reading the environment, and reporting errors, panics and output
//! that could not be written.

use std::panic::{self, UnwindSafe};
use std::process::ExitCode;

use crate::diagnostics::{Diagnostic, Result};
use crate::platform::Environment;
use crate::project::Context;
use crate::terminal::{self, Ui};

/// Reports a panic as our bug, and turns success into failure if output was lost.
pub fn catching_panics(body: impl FnOnce() -> ExitCode + UnwindSafe) -> ExitCode {
    panic::set_hook(Box::new(|panic| {
        let help = "this is a bug in beamtalk: please report it with the input that caused it";
        let problem = Diagnostic::error(format!("internal error: beamtalk {panic}"));
        Ui::default().report(&[problem.with_help(help)]);
    }));
    let status = panic::catch_unwind(body).unwrap_or(ExitCode::FAILURE);
    let Err(loss) = terminal::check_output() else { return status };
    // On stderr, whatever the format, since stdout may be what failed.
    Ui::default().report(&loss.diagnostics);
    if status == ExitCode::SUCCESS { ExitCode::FAILURE } else { status }
}

/// Runs `command` in the context that `make_context` gives, and reports its error.
pub fn with_context(
    make_context: impl FnOnce(Environment) -> Context,
    command: impl FnOnce(&mut Context) -> Result<ExitCode>,
) -> ExitCode {
    let mut context = match Environment::read() {
        Ok(environment) => make_context(environment),
        Err(error) => {
            Ui::default().report(&error.diagnostics);
            return ExitCode::FAILURE;
        }
    };
    command(&mut context).unwrap_or_else(|error| {
        context.ui.report(&error.diagnostics);
        ExitCode::FAILURE
    })
}
