//! `beamtalk script`.

use std::ffi::OsString;
use std::process::ExitCode;

use crate::commands::script;
use crate::diagnostics::Result;
use crate::project::Context;

/// Run one of the manifest's [scripts], or list them
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  beamtalk script\n  beamtalk script deploy --to staging")]
pub struct Script {
    /// The script's name, then its arguments
    #[arg(trailing_var_arg = true, value_names = ["NAME", "ARGS"], num_args = 1..)]
    words: Vec<OsString>,
}

impl Script {
    pub fn execute(self, context: &Context) -> Result<ExitCode> {
        script::run(context, &self.words).map(|()| ExitCode::SUCCESS)
    }
}
