use std::process::ExitCode;

use crate::diagnostics::Result;
use crate::erlang::Warm;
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
        let (store, ui) = (context.store()?, &context.ui);
        match self {
            Self::Dir => ui.output(store.cache_folder().display()),
            Self::Clean => {
                store.clean(ui, Warm::stop_all)?;
                ui.status("Removed", store.cache_folder().display());
            }
        }
        Ok(ExitCode::SUCCESS)
    }
}
