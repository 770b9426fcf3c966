//! Makes sure that what a build writes and deletes is its own. A checkout may bring a `_build`,
//! with links in it that lead anywhere.

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;

use super::plan::Plan;
use super::runtime::APPLICATIONS;
use crate::error::{Error, Result};
use crate::files;
use crate::project::Project;

/// Backup tools know this file, and skip the folder.
const TAG_FILE: &str = "CACHEDIR.TAG";
const TAG: &str =
    "Signature: 8a477f597d28d172789f06886806bc55\n# beamtalk can make this folder again.\n";

pub fn claim(project: &Project, plan: &Plan<'_>) -> Result<()> {
    let layout = &project.layout;
    let (build, tag) = (layout.build(), layout.build().join(TAG_FILE));
    if !fs::read(&tag).is_ok_and(|text| text == TAG.as_bytes()) {
        if build.is_symlink() && fs::read_dir(build).is_ok_and(|mut it| it.next().is_some()) {
            let shown = project.show(build);
            return Err(Error::new(format!(
                "{shown} is a link to a folder that holds other files"
            ))
            .with_help("remove the link, or point it at an empty folder"));
        }
        files::write_atomically(&tag, TAG.as_bytes())?;
    }
    let runtime = APPLICATIONS.map(|name| layout.lib().join(name));
    let runtime = runtime.iter().flat_map(|folder| [folder.join("ebin"), folder.join("include")]);
    let outputs = plan.homes().flat_map(|(_, home)| home.output.folders());
    let folders: Vec<_> =
        layout.shared_folders().into_iter().chain(runtime).chain(outputs).collect();
    let inside = folders.iter().flat_map(|folder| folder.ancestors().take_while(|it| *it != build));
    // Sorted, so each folder is mended before those in it are looked at.
    for folder in inside.collect::<BTreeSet<&Path>>() {
        if fs::symlink_metadata(folder).is_ok_and(|metadata| !metadata.is_dir()) {
            files::remove(folder)?;
        }
    }
    Ok(())
}
