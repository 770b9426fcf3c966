//! Which test files the command line chose.

use std::fs;
use std::path::{Path, PathBuf};

use crate::context::Context;
use crate::error::{Error, Result};
use crate::project;

/// Its test classes are material for other tests, and may fail on purpose.
const FIXTURE_FOLDER: &str = "fixtures";

/// Files and folders, relative to the package's root.
pub struct Selection(Vec<PathBuf>);

impl Selection {
    /// Also finds the package, which is the one around the first path unless `--package` names it.
    pub fn resolve(context: &Context, paths: &[PathBuf]) -> Result<(PathBuf, Self)> {
        let located = paths.iter().map(|path| locate(context, path)).collect::<Result<Vec<_>>>()?;
        let around_first = located.first().and_then(|path| project::enclosing_root(path));
        let root = match around_first.filter(|_| context.package.is_none()) {
            Some(root) => root.to_owned(),
            None => context.project_root()?,
        };
        let mut chosen = Vec::new();
        for (path, typed) in located.iter().zip(paths) {
            let inside = path.strip_prefix(&root).map_err(|_| {
                Error::new(format!(
                    "{} is not in the package at {}",
                    typed.display(),
                    root.display()
                ))
                .with_help("test one package at a time")
            })?;
            chosen.push(inside.to_owned());
        }
        if chosen.is_empty() {
            chosen.push(PathBuf::new());
        }
        Ok((root, Self(chosen)))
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
                "give a path under test/ or native/, or choose tests by name with --filter",
            )
        })
}
