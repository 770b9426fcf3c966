//! `beamtalk new` and `beamtalk init`.

mod membership;
mod template;

use std::fs;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use crate::deps::sources::git::Git;
use crate::diagnostics::{Diagnostic, Error, Result};
use crate::naming::PackageName;
use crate::platform::{files, text};
use crate::project::{Context, manifest};
use template::File;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Program,
    Library,
    Application,
}

/// Creates a package at `path`, which must be missing or empty, and names it after that folder.
pub fn new(context: &Context, path: &Path, kind: Kind) -> Result<()> {
    if path == Path::new(".") {
        return Err(Error::new("`new` makes a new folder, and `.` is this one")
            .with_help("run `beamtalk init` to make this folder a package"));
    }
    let typed = path.file_name().unwrap_or(path.as_os_str()).to_string_lossy();
    let name = PackageName::parse(&typed).map_err(Diagnostic::from)?;
    let root = context.environment.current_dir.join(path);
    let is_free = match fs::read_dir(&root) {
        Ok(mut entries) => entries.next().is_none(),
        Err(cause) if cause.kind() == ErrorKind::NotFound => root.symlink_metadata().is_err(),
        Err(_) if root.is_file() => false,
        Err(cause) => return Err(Error::io("create", path, &cause)),
    };
    if !is_free {
        return Err(Error::new(format!("{} already exists and is not empty", path.display()))
            .with_help("choose another name, or run `beamtalk init` inside that folder"));
    }
    write_all(&root, &template::files(&name, kind))?;
    finish(context, &root, &name, kind, Some(path));
    Ok(())
}

/// Makes the current folder a package. Whatever is already there stays as it is.
pub fn init(context: &Context, name: Option<&str>, kind: Kind) -> Result<()> {
    let root = &context.environment.current_dir;
    if root.join(manifest::FILE_NAME).symlink_metadata().is_ok() {
        return Err(Error::new("this folder already has a beamtalk.toml").with_help(
            "build it with `beamtalk build`, or start another with `beamtalk new NAME`",
        ));
    }
    let folder = root.file_name().unwrap_or_default().to_string_lossy();
    let name = PackageName::parse(name.unwrap_or(&folder)).map_err(|invalid| {
        Error::new(invalid.message)
            .with_help(format!("try `beamtalk init --name {}`", invalid.suggestion))
    })?;
    let mut wanted = template::files(&name, kind);
    // The sample code could clash with the user's classes, and its test would fail without it.
    if !crate::project::scan(&root.join(crate::project::SOURCE_FOLDER), &["bt"])?.is_empty() {
        wanted.retain(|file| !file.is_sample);
    }
    wanted.retain(|file| root.join(&file.path).symlink_metadata().is_err());
    write_all(root, &wanted)?;
    ignore_build_folder(context, root)?;
    finish(context, root, &name, kind, None);
    Ok(())
}

/// Writes every file or, after a failure, takes back what it made.
fn write_all(root: &Path, wanted: &[File]) -> Result<()> {
    let mut made: Vec<PathBuf> = Vec::new();
    for file in wanted {
        let path = root.join(&file.path);
        let missing = path.ancestors().take_while(|path| {
            path.symlink_metadata().is_err_and(|cause| cause.kind() == ErrorKind::NotFound)
        });
        made.splice(0..0, missing.map(Path::to_owned));
        if let Err(error) = files::write_atomically(&path, file.text.as_bytes()) {
            for path in &made {
                // `remove_dir` refuses a folder in which someone else has put a file.
                let _ = fs::remove_file(path).or_else(|_| fs::remove_dir(path));
            }
            return Err(error);
        }
    }
    Ok(())
}

/// Adds a line to a `.gitignore` that was there before the package.
fn ignore_build_folder(context: &Context, root: &Path) -> Result<()> {
    let path = root.join(".gitignore");
    let Ok(mut rules) = fs::read(&path) else { return Ok(()) };
    let fault = match rules[..] {
        [0xFF, 0xFE, ..] | [0xFE, 0xFF, ..] => Some("it is saved as UTF-16"),
        _ if rules.contains(&b'\r') && !rules.contains(&b'\n') => {
            Some("its lines end in a lone CR")
        }
        _ => None,
    };
    if let Some(fault) = fault {
        let help = "save it as UTF-8 with LF line ends, and add the line `/_build/`";
        context.ui.warn(format!("git cannot read .gitignore: {fault}"), help);
        return Ok(());
    }
    let text = text::read_lossily(&path).unwrap_or_default();
    if text.lines().any(|rule| rule.trim().trim_matches('/') == "_build") {
        return Ok(());
    }
    let first_line = rules.split(|&byte| byte == b'\n').next().unwrap_or_default();
    let line_end = if first_line.ends_with(b"\r") { "\r\n" } else { "\n" };
    if rules.last().is_some_and(|&last| last != b'\n') {
        rules.extend(line_end.as_bytes());
    }
    rules.extend(template::GITIGNORE.1.replace('\n', line_end).as_bytes());
    files::write_users_file(&path, &rules)
}

fn finish(context: &Context, root: &Path, name: &PackageName, kind: Kind, folder: Option<&Path>) {
    if let Err(cause) = make_repository(context, root) {
        let message = format!("the package has no git repository: {cause}");
        context.ui.warn(message, "run `git init` in it once git works");
    }
    context.ui.status("Created", format_args!("package '{name}'"));
    membership::join_workspace(context, root, name);
    context.ui.note("\nNext steps:");
    if let Some(folder) = folder {
        context
            .ui
            .note(format_args!("  cd {}", crate::terminal::shell_word(&folder.to_string_lossy())));
    }
    for command in template::next_steps(kind) {
        context.ui.note(format_args!("  {command}"));
    }
}

/// A package inside a repository belongs to that one.
fn make_repository(context: &Context, root: &Path) -> Result<(), String> {
    let root = fs::canonicalize(root).map_err(|cause| cause.to_string())?;
    if root.ancestors().any(|folder| folder.join(".git").exists()) {
        return Ok(());
    }
    let git = Git::in_folder(&context.environment, &root).map_err(|_| "git is not installed")?;
    git.args(["init", "--quiet"]).run().map(drop)
}
