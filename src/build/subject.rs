//! What a `[PATH]` argument names.

use std::fs;
use std::path::{Path, PathBuf};

use crate::context::Context;
use crate::error::{Error, IoResult, Result};
use crate::project::{self, Project};

pub enum Subject {
    Package(Box<Project>),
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
            return Ok(Self::Package(Box::new(context.project()?)));
        };
        let location = context.environment.current_dir.join(path);
        let real = fs::canonicalize(&location).cannot("open", path)?;
        if let Some(root) = project::enclosing_root(&real) {
            Ok(Self::Package(Box::new(context.project_at(root)?)))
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
