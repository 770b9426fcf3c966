//! `beamtalk repl`.

use std::process::ExitCode;

use crate::diagnostics::Result;
use crate::project::Context;
use crate::repl;

/// Evaluate expressions and define classes, with the package loaded if there is one
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  beamtalk repl\n  echo '6 * 7' | beamtalk -q repl")]
pub struct Repl {}

impl Repl {
    pub fn execute(self, context: &Context) -> Result<ExitCode> {
        repl::repl(context)
    }
}
