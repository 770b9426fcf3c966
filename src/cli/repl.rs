use std::process::ExitCode;

use crate::context::Context;
use crate::error::Result;

/// Evaluate expressions and define classes, with the package loaded if there is one
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  beamtalk repl\n  echo '6 * 7' | beamtalk -q repl")]
pub struct Repl {}

impl Repl {
    pub fn execute(self, context: &Context) -> Result<ExitCode> {
        crate::run::repl(context)
    }
}
