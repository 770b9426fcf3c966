//! `beamtalk clean`: removes `_build` folders.

use std::collections::BTreeSet;

use crate::diagnostics::Result;
use crate::platform::files;
use crate::project::workspace::{self, Workspace};
use crate::project::{Context, Layout};
use crate::terminal::printable;

pub struct Options {
    pub is_whole_workspace: bool,
    pub is_dry_run: bool,
}

pub fn clean(context: &Context, options: &Options) -> Result<()> {
    let (ui, start) = (&context.ui, context.project_root()?);
    let root = workspace::root_around(context, &start).unwrap_or(start.clone());
    let _lock = if options.is_dry_run { None } else { workspace::lock(context, &root)? };
    let mut packages = BTreeSet::from([start.clone()]);
    if options.is_whole_workspace {
        packages.extend(workspace::member_folders(context, &root).unwrap_or_default());
        packages.insert(root);
    } else {
        match Workspace::read(context, &start) {
            Ok(workspace) => {
                let projects = workspace.selected().iter().chain([workspace.nearest()]);
                packages = projects.map(|project| project.root.clone()).collect();
            }
            Err(error) if context.member.is_some() => return Err(error),
            // A broken manifest must not stand in the way.
            Err(_) => {}
        }
    }
    let folders = packages.iter().map(|root| Layout::new(root).build().to_owned());
    let folders: Vec<_> = folders.filter(|folder| folder.symlink_metadata().is_ok()).collect();
    if folders.is_empty() {
        ui.note("Nothing to clean");
    }
    for folder in folders {
        if options.is_dry_run {
            ui.output(printable(&format!("Would remove {}", folder.display())));
        } else {
            files::remove(&folder)?;
            ui.status("Removed", folder.display());
        }
    }
    Ok(())
}
