use std::collections::BTreeSet;
use std::process::ExitCode;

use crate::context::Context;
use crate::error::Result;
use crate::files;
use crate::project::Layout;
use crate::workspace::{self, Workspace};

/// Remove the package's _build folder
#[derive(clap::Args)]
#[command(after_help = "Example:\n  beamtalk clean")]
pub struct Clean {}

impl Clean {
    pub fn execute(self, context: &Context) -> Result<ExitCode> {
        let start = context.project_root()?;
        let root = workspace::root_around(context, &start).unwrap_or(start.clone());
        let _lock = workspace::lock(context, &root)?;
        let mut folders = match Workspace::read(context, &start) {
            Ok(workspace) => {
                let projects = workspace.selected().iter().chain([workspace.nearest()]);
                projects.map(|project| project.layout.build().to_owned()).collect()
            }
            Err(error) if context.member.is_some() => return Err(error),
            // A broken manifest must not stand in the way.
            Err(_) => BTreeSet::from([Layout::new(&start).build().to_owned()]),
        };
        folders.retain(|folder| folder.symlink_metadata().is_ok());
        if folders.is_empty() {
            context.ui.note("Nothing to clean");
        }
        for folder in folders {
            files::remove(&folder)?;
            context.ui.status("Removed", folder.display());
        }
        Ok(ExitCode::SUCCESS)
    }
}
