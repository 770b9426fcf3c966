//! Which test files the command line chose.

use std::fs;
use std::path::{Path, PathBuf};

use crate::diagnostics::{Error, Result};
use crate::project::{self, Context, FIXTURE_FOLDER, Project};

/// Files and folders, relative to the package's root.
pub struct Selection(Vec<PathBuf>);

/// The package's folder, which is the one around the first path unless `--package` names it, and
/// the real paths.
pub fn package_under_test(context: &Context, paths: &[PathBuf]) -> Result<(PathBuf, Vec<PathBuf>)> {
    let located = paths.iter().map(|path| locate(context, path)).collect::<Result<Vec<_>>>()?;
    let around_first = located.first().and_then(|path| project::enclosing_root(path));
    let root = match around_first.filter(|_| context.package.is_none()) {
        Some(root) => root.to_owned(),
        None => context.project_root()?,
    };
    for (path, typed) in located.iter().zip(paths) {
        if project::enclosing_root(path).is_some_and(|other| other != root) {
            let message =
                format!("{} is not in the package at {}", typed.display(), root.display());
            return Err(Error::new(message).with_help("test one package at a time"));
        }
    }
    Ok((root, located))
}

impl Selection {
    pub fn of(project: &Project) -> Self {
        let all = project.test_paths.is_empty().then(PathBuf::new);
        Self(project.test_paths.iter().cloned().chain(all).collect())
    }

    /// Whether the tests in `file`, a path relative to the package's root, should run.
    pub fn includes(&self, file: impl AsRef<Path>) -> bool {
        let mut below_chosen = self.0.iter().flat_map(|path| file.as_ref().strip_prefix(path));
        below_chosen.any(|rest| !rest.iter().any(|folder| folder == FIXTURE_FOLDER))
    }
}

/// A path is relative to the current folder or, failing that, to the package.
fn locate(context: &Context, path: &Path) -> Result<PathBuf> {
    fs::canonicalize(context.environment.current_dir.join(path))
        .ok()
        .or_else(|| fs::canonicalize(context.project_root().ok()?.join(path)).ok())
        .ok_or_else(|| {
            Error::new(format!("there is no file or folder {}", path.display())).with_help(
                "give a test file or a folder of them, or choose tests by name with --filter",
            )
        })
}
