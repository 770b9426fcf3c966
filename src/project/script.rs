//! The shell command for an entry of `[scripts]`.

use std::env;
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::Command;

use super::Context;
use super::manifest::Script;
use crate::platform::files;
use crate::store::Digest;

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

/// A folder for `PATH` that holds only a link to this binary. The binary's own folder might hide
/// other programs.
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
