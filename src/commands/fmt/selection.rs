//! Which files to format.

use std::collections::HashSet;
use std::ffi::OsStr;
use std::fs;
use std::path::{Path, PathBuf};

use crate::build::Subject;
use crate::diagnostics::{Error, IoResult, Result};
use crate::platform::files;
use crate::project::workspace::Workspace;
use crate::project::{self, Context, Project};

pub struct SourceFile {
    pub path: PathBuf,
    /// The path as messages show it.
    pub shown: String,
}

/// The files at `paths`, or with none, those of the packages that the command is about.
pub fn select(context: &Context, paths: &[PathBuf]) -> Result<Vec<SourceFile>> {
    let mut files = if paths.is_empty() { by_default(context)? } else { Vec::new() };
    for path in paths {
        files.extend(named(context, path)?);
    }
    let mut seen = HashSet::new();
    files.retain(|file| seen.insert(files::resolve(&file.path)));
    Ok(files)
}

fn by_default(context: &Context) -> Result<Vec<SourceFile>> {
    let subject = Subject::find(context, None).map_err(|error| match context.package {
        Some(_) => error,
        None => error.with_help("name the files or folders to format, or `.` for all below here"),
    });
    let start = match subject? {
        Subject::Package(start) => start,
        Subject::Loose(loose) => return Ok(below(&loose.folder, Path::new(""), loose.paths()?)),
    };
    let mut files = Vec::new();
    for member in Workspace::read(context, &start)?.selected() {
        files.extend(of_package(member)?);
    }
    Ok(files)
}

fn of_package(package: &Project) -> Result<Vec<SourceFile>> {
    let mut paths = project::scan_outside_packages(&package.root)?;
    paths.retain(|path| !package.manifest.sources.exclude.cover(path));
    Ok(below(&package.root, &package.shown_root, paths))
}

fn named(context: &Context, shown: &Path) -> Result<Vec<SourceFile>> {
    let (path, name) = (context.environment.current_dir.join(shown), shown.display().to_string());
    if fs::metadata(&path).cannot("open", shown)?.is_dir() {
        let mut paths = project::scan(&path, &["bt"])?;
        paths.retain(|path| !Path::new(path).iter().any(|name| name == "_build"));
        return Ok(below(&path, shown, paths));
    }
    // Scripts that were written for the original toolchain may name the last two kinds.
    let help = match path.extension().and_then(OsStr::to_str) {
        Some("bt") => return Ok(vec![SourceFile { path, shown: name }]),
        Some("erl" | "hrl") => "erlfmt formats Erlang",
        Some("btscript") => "a script has no standard layout",
        _ => {
            let error = Error::new(format!("{name} is not a .bt file"));
            return Err(
                error.with_help("name a .bt file or a folder, or `-` alone for standard input")
            );
        }
    };
    context.ui.warn(format!("{name} is left as it is, since it is not a .bt file"), help);
    Ok(Vec::new())
}

fn below(folder: &Path, shown: &Path, paths: Vec<String>) -> Vec<SourceFile> {
    let shown = shown.strip_prefix(".").unwrap_or(shown);
    let file = |path: String| SourceFile {
        path: folder.join(&path),
        shown: shown.join(&path).display().to_string(),
    };
    paths.into_iter().map(file).collect()
}
