//! The commands of `[scripts]`.

use std::env;
use std::ffi::OsString;
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::context::Context;
use crate::error::{Error, Result};
use crate::manifest::Script;
use crate::store::Digest;
use crate::ui::printable;
use crate::workspace::Workspace;
use crate::{files, suggest};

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
    let cause = command(context, script, &project.root, arguments).exec();
    Err(Error::io("start", Path::new("sh"), &cause))
}

/// Arguments follow the command, unless it places them itself.
pub fn command(
    context: &Context,
    script: &Script,
    folder: &Path,
    arguments: &[OsString],
) -> Command {
    let mut text = script.command.trim_end().to_owned();
    let names_an_argument = |rest: &str| {
        rest.trim_start_matches('{').starts_with(|it| matches!(it, '@' | '*' | '1'..='9'))
    };
    if !arguments.is_empty() && !text.split('$').skip(1).any(names_an_argument) {
        text.push_str(r#" "$@""#);
    }
    let mut command = Command::new("/bin/sh");
    command.arg("-c").arg(text).arg(&script.name).args(arguments).current_dir(folder);
    let path = own_folder(context).into_iter().chain(context.environment.paths("PATH"));
    if let Ok(path) = env::join_paths(path) {
        command.env("PATH", path);
    }
    command
}

/// A folder in which `beamtalk` is this binary. Its real one might hide other programs on `PATH`.
fn own_folder(context: &Context) -> Option<PathBuf> {
    let program = files::resolve(&env::current_exe().ok()?);
    if context.environment.find_program("beamtalk").is_some_and(|it| files::resolve(&it) == program)
    {
        return None;
    }
    let key = Digest::of(program.as_os_str().as_encoded_bytes());
    let linked = context.store().ok().map(|store| store.folder("bin", key));
    let linked =
        linked.filter(|folder| files::ensure_link(&folder.join("beamtalk"), &program).is_ok());
    linked.or(program.parent().map(Path::to_owned))
}
