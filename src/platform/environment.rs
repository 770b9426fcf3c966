//! The environment, read once when the tool starts.

use std::collections::HashMap;
use std::env;
use std::ffi::{OsStr, OsString};
use std::path::PathBuf;

use crate::diagnostics::{Error, Result};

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
        self.exact_variable(name).filter(|value| !value.is_empty())
    }

    /// A variable's value, even an empty one.
    pub fn exact_variable(&self, name: &str) -> Option<&OsStr> {
        self.variables.get(OsStr::new(name)).map(OsString::as_os_str)
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.variables.keys().filter_map(|name| name.to_str())
    }

    /// Whether `word` is among a variable's, which spaces separate.
    pub fn lists(&self, name: &str, word: &str) -> bool {
        self.variable(name)
            .is_some_and(|list| list.to_string_lossy().split(' ').any(|it| it == word))
    }

    /// A variable that holds a path, made absolute.
    pub fn path(&self, name: &str) -> Option<PathBuf> {
        self.variable(name).map(|value| self.current_dir.join(value))
    }

    /// A variable that holds paths, separated as in `PATH`.
    pub fn paths(&self, name: &str) -> Vec<PathBuf> {
        let paths = self.variable(name).into_iter().flat_map(env::split_paths);
        paths.filter(|it| !it.as_os_str().is_empty()).map(|it| self.current_dir.join(it)).collect()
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
