//! `beamtalk clean`.

use std::process::ExitCode;

use crate::commands::clean::{Options, clean};
use crate::diagnostics::Result;
use crate::project::Context;

/// Remove the package's _build folder
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  beamtalk clean\n  beamtalk clean --all --dry-run")]
pub struct Clean {
    /// Remove the built dependencies too, as is always done: they are in _build
    #[arg(long)]
    deps: bool,
    /// Clean the whole workspace, whichever member you are in
    #[arg(long, conflicts_with = "member")]
    all: bool,
    /// List what would be removed, and remove nothing
    #[arg(long)]
    dry_run: bool,
}

impl Clean {
    pub fn execute(self, context: &Context) -> Result<ExitCode> {
        let options = Options { is_whole_workspace: self.all, is_dry_run: self.dry_run };
        clean(context, &options).map(|()| ExitCode::SUCCESS)
    }
}
