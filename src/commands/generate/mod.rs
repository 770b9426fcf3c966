//! `beamtalk generate`: writes source files for the user to fill in.

mod class;
mod erlang;
mod skeleton;

use std::path::Path;

use crate::build;
use crate::diagnostics::{Error, Result};
use crate::language;
use crate::platform::files;
use crate::project::workspace::Workspace;
use crate::project::{self, Context, NATIVE_FOLDER, Project};
use class::Class;

/// Writes `native/MODULE.erl` for the class `name`.
pub fn native(context: &Context, name: &str) -> Result<()> {
    build::on_deep_stack(|| write_skeleton(context, name))
}

fn write_skeleton(context: &Context, name: &str) -> Result<()> {
    let workspace = Workspace::current(context)?;
    let (ui, project) = (&context.ui, workspace.one()?);
    let class = Class::find(context, project, name)?;
    let locate = |errors: Vec<_>| {
        Vec::from_iter(errors.iter().map(|it| build::locate(it, &class.source, |_| None)))
    };
    let native = language::native_class(&class.source.text).map_err(locate)?;
    let is_actor = class.is_actor(context, &workspace)?;
    let text = skeleton::write(name, &native, is_actor).map_err(locate)?;

    refuse_existing(project, &native.module)?;
    let path = project.root.join(NATIVE_FOLDER).join(format!("{}.erl", native.module));
    files::create_new(&path, text.as_bytes())?;
    ui.status("Created", project.show(&path));
    if native.delegates.is_empty() {
        ui.warn(
            format!("`{name}` has no `self delegate` methods, so the module answers nothing"),
            "write `selector -> Type => self delegate` for each method that Erlang answers",
        );
    }
    Ok(())
}

fn refuse_existing(project: &Project, module: &str) -> Result<()> {
    let folder = project.root.join(NATIVE_FOLDER);
    let files = project::scan(&folder, &["erl", "xrl", "yrl"])?;
    let is_module = |path: &&String| {
        Path::new(path).file_stem().is_some_and(|stem| stem.eq_ignore_ascii_case(module))
    };
    match files.iter().find(is_module) {
        None => Ok(()),
        Some(path) => {
            Err(Error::new(format!("{} already exists", project.show(folder.join(path))))
                .with_help("add the new methods to it by hand, or move it away and try again"))
        }
    }
}
