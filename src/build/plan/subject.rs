//! What a `[PATH]` argument names.

use std::fs;
use std::path::{Path, PathBuf};

use crate::build::Loose;
use crate::diagnostics::{Error, IoResult, Result};
use crate::project::{self, Context};

pub enum Subject {
    /// The package's folder.
    Package(PathBuf),
    Loose(Loose),
}

impl Subject {
    pub fn find(context: &Context, path: Option<&Path>) -> Result<Self> {
        let current_dir = &context.environment.current_dir;
        let Some(path) = path else {
            return context.project_root().map(Self::Package).or_else(|error| {
                let is_named = context.package.is_some() || context.member.is_some();
                Loose::here(current_dir).filter(|_| !is_named).map(Self::Loose).ok_or(error)
            });
        };
        let location = current_dir.join(path);
        let real = fs::canonicalize(&location).cannot("open", path)?;
        let scripted = context.scripted.as_ref().map(|(root, _)| root.as_path());
        if let Some(root) = project::enclosing_root(&real).or(scripted) {
            return Ok(Self::Package(root.to_owned()));
        }
        let (loose, lack) = match real.is_dir() {
            true => (Some(Loose::folder(location, path)), "has no .bt file of its own"),
            false => (Loose::file(&location, path), "is not a .bt file"),
        };
        match loose {
            Some(loose) if !loose.paths()?.is_empty() => Ok(Self::Loose(loose)),
            _ => Err(Error::new(format!(
                "{} {lack}, and has no beamtalk.toml in or above it",
                path.display()
            ))
            .with_help("name a package or a .bt file, or make a package with `beamtalk init`")),
        }
    }
}
