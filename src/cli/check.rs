use std::path::PathBuf;
use std::process::ExitCode;

use super::build::WarningFlags;
use crate::build::{self, Subject};
use crate::context::Context;
use crate::error::Result;

/// Report the problems in src/ and test/, without starting Erlang
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  beamtalk check\n  beamtalk check --message-format json")]
pub struct Check {
    /// A package, a path inside one, or a .bt file outside any package
    #[arg(conflicts_with = "package")]
    path: Option<PathBuf>,
    #[command(flatten)]
    warnings: WarningFlags,
}

impl Check {
    pub fn execute(self, context: &Context) -> Result<ExitCode> {
        let subject = Subject::find(context, self.path.as_deref())?;
        build::check(context, &subject, self.warnings.choice()).map(|()| ExitCode::SUCCESS)
    }
}
