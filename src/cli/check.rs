//! `beamtalk check` and `beamtalk check-policy`.

use std::path::PathBuf;
use std::process::ExitCode;

use super::build::WarningFlags;
use crate::build::{self, Scope, Subject};
use crate::commands::watch::{Watched, watch};
use crate::diagnostics::Result;
use crate::project::Context;

/// Report the problems in src/ and test/, without starting Erlang
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  beamtalk check\n  beamtalk check --message-format json")]
pub struct Check {
    /// A package, a path inside one, or a .bt file or folder outside any package
    #[arg(conflicts_with = "package")]
    path: Option<PathBuf>,
    /// Do it again whenever a source file or manifest changes
    #[arg(long)]
    watch: bool,
    #[command(flatten)]
    warnings: WarningFlags,
}

impl Check {
    pub fn execute(self, context: &Context) -> Result<ExitCode> {
        let subject = Subject::find(context, self.path.as_deref())?;
        if self.watch {
            return watch(context, &Watched::new(subject, Scope::Tests));
        }
        build::check(context, &subject, self.warnings.choice()).map(|()| ExitCode::SUCCESS)
    }
}

/// List each use of a class whose [visibility] tag the dependency does not allow
#[derive(clap::Args)]
#[command(after_help = "Example:\n  beamtalk check-policy")]
pub struct CheckPolicy {}

impl CheckPolicy {
    pub fn execute(self, context: &Context) -> Result<ExitCode> {
        build::check_policy(context).map(|()| ExitCode::SUCCESS)
    }
}
