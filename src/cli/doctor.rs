use std::process::ExitCode;

use crate::context::Context;
use crate::doctor;
use crate::error::Result;

/// Show the Erlang, git and rebar3 in use, and how to install what is missing
#[derive(clap::Args)]
#[command(after_help = "Example:\n  beamtalk doctor")]
pub struct Doctor {}

impl Doctor {
    pub fn execute(self, context: &Context) -> Result<ExitCode> {
        doctor::examine(context).map(|()| ExitCode::SUCCESS)
    }
}
