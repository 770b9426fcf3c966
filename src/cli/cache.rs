//! `beamtalk cache`.

use std::process::ExitCode;

use crate::commands::cache;
use crate::diagnostics::Result;
use crate::project::Context;

/// Find or empty the cache that all your projects share
#[derive(clap::Subcommand)]
#[command(after_help = "Example:\n  du -sh \"$(beamtalk cache dir)\"")]
pub enum Cache {
    /// Print the cache's folder
    #[command(after_help = "Example:\n  beamtalk cache dir")]
    Dir,
    /// Empty the cache and stop the compile worker, once running builds have finished
    #[command(after_help = "Example:\n  beamtalk cache clean")]
    Clean,
}

impl Cache {
    pub fn execute(self, context: &Context) -> Result<ExitCode> {
        match self {
            Self::Dir => cache::print_folder(context),
            Self::Clean => cache::clean(context),
        }?;
        Ok(ExitCode::SUCCESS)
    }
}
