//! The environment, read once when the tool starts.

use std::collections::HashMap;
use std::env;
use std::ffi::{OsStr, OsString};
use std::path::PathBuf;

use crate::error::{Error, Result};

#[derive(Debug)]
pub struct Environment {
    pub current_dir: PathBuf,
    variables: HashMap<OsString, OsString>,
}

impl Environment {
    pub fn read() -> Result<Self> {
        let current_dir = env::current_dir().map_err(|cause| {
            Error::new(format!("could not read the current folder: {cause}"))
                .with_help("change to a folder that exists")
        })?;
        Ok(Self { current_dir, variables: env::vars_os().collect() })
    }

    /// A variable's value. An empty one counts as unset.
    pub fn variable(&self, name: &str) -> Option<&OsStr> {
        self.variables.get(OsStr::new(name)).map(OsString::as_os_str).filter(|v| !v.is_empty())
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.variables.keys().filter_map(|name| name.to_str())
    }

    /// A variable that holds a path, made absolute.
    pub fn path(&self, name: &str) -> Option<PathBuf> {
        self.variable(name).map(|value| self.current_dir.join(value))
    }

    /// The folder for caches and user settings.
    pub fn beamtalk_home(&self) -> Result<PathBuf> {
        self.path("BEAMTALK_HOME")
            .or_else(|| env::home_dir().map(|home| self.current_dir.join(home).join(".beamtalk")))
            .ok_or_else(|| {
                Error::new("could not find your home folder")
                    .with_help("set BEAMTALK_HOME to a folder for the tool's caches")
            })
    }

    /// Looks for a program along `PATH`.
    pub fn find_program(&self, name: &str) -> Option<PathBuf> {
        which::which_in(name, self.variable("PATH"), &self.current_dir).ok()
    }
}
