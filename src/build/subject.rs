//! What a `[PATH]` argument names.

use std::fs;
use std::path::{Path, PathBuf};

use crate::context::Context;
use crate::error::{Error, IoResult, Result};
use crate::project;

pub enum Subject {
    /// The package's folder.
    Package(PathBuf),
    File(LoneFile),
}

/// A source file that belongs to no package.
pub struct LoneFile {
    pub location: PathBuf,
    /// As the user typed it.
    pub shown: PathBuf,
}

impl Subject {
    pub fn find(context: &Context, path: Option<&Path>) -> Result<Self> {
        let Some(path) = path else {
            return Ok(Self::Package(context.project_root()?));
        };
        let location = context.environment.current_dir.join(path);
        let real = fs::canonicalize(&location).cannot("open", path)?;
        let scripted = context.scripted.as_ref().map(|(root, _)| root.as_path());
        if let Some(root) = project::enclosing_root(&real).or(scripted) {
            Ok(Self::Package(root.to_owned()))
        } else if real.is_file() && path.extension().is_some_and(|extension| extension == "bt") {
            Ok(Self::File(LoneFile { location, shown: path.to_owned() }))
        } else {
            let path = path.display();
            Err(Error::new(format!(
                "{path} is not a .bt file, and has no beamtalk.toml in or above it"
            ))
            .with_help("name a package or a .bt file, or make a package with `beamtalk init`"))
        }
    }
}
