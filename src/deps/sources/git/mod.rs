//! Runs the user's own `git`, so that their credentials and settings work.

mod cache;
mod checkout;
mod database;
mod error;
mod lfs;

use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use crate::platform::Environment;

pub use cache::{Freshness, GitCache};
pub use error::GitError;

/// Set by git's hooks. They would point our commands at the user's repository.
pub const REPOSITORY_VARIABLES: &[&str] = &[
    "GIT_DIR",
    "GIT_WORK_TREE",
    "GIT_INDEX_FILE",
    "GIT_COMMON_DIR",
    "GIT_OBJECT_DIRECTORY",
    "GIT_ALTERNATE_OBJECT_DIRECTORIES",
    "GIT_NAMESPACE",
    "GIT_PREFIX",
    "GIT_QUARANTINE_PATH",
    "GIT_SHALLOW_FILE",
    "GIT_GRAFT_FILE",
    "GIT_ATTR_SOURCE",
];

/// One run of git.
pub struct Git {
    command: Command,
    has_askpass: bool,
}

impl Git {
    pub fn in_folder(environment: &Environment, folder: &Path) -> Result<Self, GitError> {
        let program: PathBuf = environment.find_program("git").ok_or(GitError::NotInstalled)?;
        let mut command = Command::new(program);
        REPOSITORY_VARIABLES.iter().fold(&mut command, Command::env_remove);
        command.current_dir(folder).stdin(Stdio::null()).args(["-c", "protocol.ext.allow=never"]);
        Ok(Self { command, has_askpass: environment.variable("SSH_ASKPASS").is_some() })
    }

    #[must_use]
    pub fn args(mut self, arguments: impl IntoIterator<Item = impl AsRef<OsStr>>) -> Self {
        self.command.args(arguments);
        self
    }

    #[must_use]
    pub fn env(mut self, name: &str, value: impl AsRef<OsStr>) -> Self {
        self.command.env(name, value);
        self
    }

    /// Runs at the top of `folder`, as the work tree of a repository that is elsewhere.
    #[must_use]
    pub fn work_tree(mut self, folder: &Path) -> Self {
        self.command.current_dir(folder).env("GIT_WORK_TREE", folder);
        self
    }

    /// Without prompts, a remote that wants a password or a passphrase fails at once.
    #[must_use]
    pub fn prompting(mut self, allowed: bool) -> Self {
        if !allowed {
            self.command.env("GIT_TERMINAL_PROMPT", "0").env("SSH_ASKPASS_REQUIRE", "force");
            if !self.has_askpass {
                self.command.env("SSH_ASKPASS", "false");
            }
        }
        self
    }

    /// For work that needs no remote, and must come out alike on every machine.
    #[must_use]
    pub fn without_user_settings(mut self, environment: &Environment) -> Self {
        let is_setting = |name: &&str| name.starts_with("GIT_") && *name != "GIT_EXEC_PATH";
        environment.names().filter(is_setting).fold(&mut self.command, Command::env_remove);
        self.env("GIT_CONFIG_GLOBAL", "/dev/null")
            .env("GIT_CONFIG_NOSYSTEM", "1")
            .env("GIT_ATTR_NOSYSTEM", "1")
            .settings(&["core.attributesFile=/dev/null", "core.autocrlf=false", "core.eol=lf"])
            .settings(&["core.symlinks=true", "core.sparseCheckout=false"])
    }

    /// Each is `key=value`. They go before the subcommand.
    #[must_use]
    pub fn settings(self, settings: &[&str]) -> Self {
        self.args(settings.iter().flat_map(|setting| ["-c", setting]))
    }

    /// Its stdout, or its stderr if it fails.
    pub fn run(self) -> Result<String, String> {
        self.run_for_bytes().map(|output| text(&output))
    }

    pub fn run_for_bytes(mut self) -> Result<Vec<u8>, String> {
        let output = self.command.output().map_err(|cause| format!("git: {cause}"))?;
        match text(&output.stderr) {
            _ if output.status.success() => Ok(output.stdout),
            complaint if complaint.is_empty() => Err(format!("git ended with {}", output.status)),
            complaint => Err(complaint),
        }
    }
}

fn text(bytes: &[u8]) -> String {
    String::from_utf8_lossy(bytes).trim_end().to_owned()
}
