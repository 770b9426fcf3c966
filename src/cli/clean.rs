use std::process::ExitCode;

use crate::context::Context;
use crate::error::Result;
use crate::files;
use crate::project::{self, Layout};

/// Remove the package's _build folder
#[derive(clap::Args)]
#[command(after_help = "Example:\n  beamtalk clean")]
pub struct Clean {}

impl Clean {
    pub fn execute(self, context: &Context) -> Result<ExitCode> {
        let root = context.project_root()?;
        let _lock = project::lock(&root, &context.ui)?;
        let layout = Layout::new(&root);
        if layout.build().symlink_metadata().is_ok() {
            files::remove(layout.build())?;
            context.ui.status("Removed", layout.build().display());
        } else {
            context.ui.note("Nothing to clean");
        }
        Ok(ExitCode::SUCCESS)
    }
}
