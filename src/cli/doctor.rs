//! `beamtalk doctor`.

use std::process::ExitCode;

use crate::commands::doctor;
use crate::diagnostics::Result;
use crate::project::Context;

/// Show the Erlang, git and rebar3 in use, and how to install what is missing
#[derive(clap::Args)]
#[command(after_help = "Example:\n  beamtalk doctor")]
pub struct Doctor {}

impl Doctor {
    pub fn execute(self, context: &Context) -> Result<ExitCode> {
        doctor::report(context).map(|()| ExitCode::SUCCESS)
    }
}
