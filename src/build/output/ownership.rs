//! Makes sure that what a build writes and deletes is its own. A checkout may bring a `_build`,
//! with links in it that lead anywhere.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use crate::build::plan::Plan;
use crate::build::runtime::APPLICATIONS;
use crate::diagnostics::{Error, Result};
use crate::platform::files;
use crate::project::{Layout, Project};

/// Backup tools know this file, and skip the folder.
const TAG_FILE: &str = "CACHEDIR.TAG";
const TAG: &str =
    "Signature: 8a477f597d28d172789f06886806bc55\n# beamtalk can make this folder again.\n";

pub fn is_prepared(project: &Project, plan: &Plan<'_>) -> bool {
    is_tagged(project.layout.build()) && first_stray(&project.layout, plan).is_none()
}

/// Tags `_build` as ours, and removes any link or file where the build expects a folder.
pub fn prepare_build_folder(project: &Project, plan: &Plan<'_>) -> Result<()> {
    let build = project.layout.build();
    if !is_tagged(build) {
        if build.is_symlink() && fs::read_dir(build).is_ok_and(|mut it| it.next().is_some()) {
            let shown = project.show(build);
            return Err(Error::new(format!(
                "{shown} is a link to a folder that holds other files"
            ))
            .with_help("remove the link, or point it at an empty folder"));
        }
        files::write_atomically(&build.join(TAG_FILE), TAG.as_bytes())?;
    }
    while let Some(stray) = first_stray(&project.layout, plan) {
        files::remove(&stray)?;
    }
    Ok(())
}

fn is_tagged(build: &Path) -> bool {
    fs::read(build.join(TAG_FILE)).is_ok_and(|text| text == TAG.as_bytes())
}

/// A link or a file where the build expects a folder.
fn first_stray(layout: &Layout, plan: &Plan<'_>) -> Option<PathBuf> {
    let build = layout.build().as_os_str();
    let runtime = APPLICATIONS.map(|name| layout.lib().join(name));
    let runtime = runtime.iter().flat_map(|folder| [folder.join("ebin"), folder.join("include")]);
    let outputs = plan.homes().flat_map(|(_, home)| home.output.folders());
    let folders: Vec<_> =
        layout.shared_folders().into_iter().chain(runtime).chain(outputs).collect();
    let inside = folders.iter().flat_map(|folder| {
        folder.ancestors().map(Path::as_os_str).take_while(|it| it.len() > build.len())
    });
    // Sorted, so each folder is looked at before those in it.
    let mut missing: Option<&Path> = None;
    for folder in inside.collect::<BTreeSet<_>>().into_iter().map(Path::new) {
        if missing.is_none_or(|missing| !folder.starts_with(missing)) {
            match fs::symlink_metadata(folder) {
                Ok(found) if !found.is_dir() => return Some(folder.to_owned()),
                found => missing = found.is_err().then_some(folder),
            }
        }
    }
    None
}
