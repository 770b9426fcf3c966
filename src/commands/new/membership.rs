//! Makes a new package a member of the workspace around it.

use std::path::Path;

use crate::diagnostics::{Error, Result};
use crate::naming::PackageName;
use crate::platform::{files, text};
use crate::project::manifest::edit::Editor;
use crate::project::{Context, Project, manifest, workspace};

/// The package works on its own too, so a failure is a warning.
pub fn join_workspace(context: &Context, root: &Path, name: &PackageName) {
    if let Err(error) = join(context, &files::resolve(root), name) {
        let cause = error.diagnostics.first().map_or("", |it| &it.message);
        context.ui.warn(
            format!("{name} is not a member of the workspace around it: {cause}"),
            "mend that, and add its folder to `members`",
        );
    }
}

fn join(context: &Context, root: &Path, name: &PackageName) -> Result<()> {
    let is_workspace =
        |it: &Result<Project>| !matches!(it, Ok(it) if it.manifest.members.is_none());
    let Some(outer) = workspace::manifests_above(context, root).find(is_workspace) else {
        return Ok(());
    };
    let Project { root: outer, shown_root, .. } = outer?;
    // Read again under the lock, since another command may be editing it.
    let _lock = workspace::lock(context, &outer)?;
    let outer = Project::load(&outer, shown_root)?;
    let path = outer.root.join(manifest::FILE_NAME);
    let shown = files::relative(&path, &context.environment.current_dir);
    let folders = outer.present_member_folders()?;
    let others = folders.iter().filter(|folder| *folder != root);
    let others = others.flat_map(|folder| Project::load(folder, folder.clone()));
    let namesake = others.chain([outer.clone()]).find(|other| other.name() == name);
    let namesake = namesake.map(|it| files::relative(&it.root, &context.environment.current_dir));
    match (namesake, folders.contains(root)) {
        (Some(other), true) => context.ui.warn(
            format!("{} has the name {name} too", other.join(manifest::FILE_NAME).display()),
            "rename one of the two members, or the workspace will not build",
        ),
        (Some(other), false) => {
            let other = other.join(manifest::FILE_NAME);
            return Err(Error::new(format!("{} has that name too", other.display())));
        }
        (None, true) => {
            context.ui.status("Joined", format_args!("the workspace of {}", shown.display()))
        }
        (None, false) => {
            let folder = files::relative(root, &outer.root);
            let folder = folder.to_str().ok_or_else(|| Error::new("its path is not UTF-8"))?;
            let mut editor = Editor::new(&outer.layers[0])?;
            editor.add_member(&globset::escape(folder));
            text::rewrite(&path, &editor.finish().text)?;
            context
                .ui
                .status("Added", format_args!("{folder} to the members in {}", shown.display()));
        }
    }
    Ok(())
}
