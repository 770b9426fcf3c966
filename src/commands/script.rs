//! The commands of `[scripts]`.

use std::ffi::OsString;
use std::path::Path;

use crate::diagnostics::{Error, Result, suggest};
use crate::platform::process;
use crate::project::manifest::Script;
use crate::project::workspace::Workspace;
use crate::project::{Context, script};
use crate::terminal::printable;

/// With no `words`, lists the scripts. Otherwise the tool becomes the script that the first names,
/// so signals and the exit status are the script's own.
pub fn run(context: &Context, words: &[OsString]) -> Result<()> {
    let workspace = Workspace::read(context, &context.project_root()?)?;
    let (ui, project) = (&context.ui, workspace.nearest());
    let scripts = &project.manifest.scripts;
    let Some((name, arguments)) = words.split_first() else {
        let width = scripts.iter().map(|script| script.name.chars().count()).max();
        for Script { name, command, .. } in scripts {
            let (width, line) = (width.unwrap_or(0), command.trim().lines().next().unwrap_or(""));
            ui.output(printable(&format!("{name:width$}  {line}")));
        }
        if scripts.is_empty() {
            ui.note("No scripts; add them under [scripts] in beamtalk.toml");
        }
        return Ok(());
    };
    let name = name.to_string_lossy();
    let script = project.manifest.script(&name).ok_or_else(|| {
        let names: Vec<_> = scripts.iter().map(|script| script.name.as_str()).collect();
        Error::new(format!("there is no script named '{name}'")).with_help(match names[..] {
            [] => "add it under [scripts] in beamtalk.toml".to_owned(),
            _ => suggest::one_of(&name, &names),
        })
    })?;
    let cause =
        process::replace_with(&mut script::command(context, script, &project.root, arguments));
    Err(Error::io("start", Path::new("sh"), &cause))
}
