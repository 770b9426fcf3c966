//! Throwaway folders and packages, and assertions on what a command did.

mod erlang;
mod outcome;
mod repositories;

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use tempfile::TempDir;

pub use outcome::{Outcome, Run};
pub use repositories::manifest;

/// Settings of whoever runs the tests, which must not reach the tool.
const AMBIENT: &[&str] =
    &["BEAMTALK_RUNTIME_SOURCE", "BEAMTALK_INLINE", "NO_COLOR", "ERL_LIBS", "ERL_FLAGS"];

/// A folder that is removed when the test ends.
pub struct Sandbox {
    temporary: TempDir,
    /// Where commands run.
    pub root: PathBuf,
    pub home: PathBuf,
}

impl Sandbox {
    /// An empty folder. Sandboxes share one `BEAMTALK_HOME`, so the runtime compiles once.
    pub fn new() -> Self {
        let temporary = TempDir::new().unwrap();
        let root = temporary.path().canonicalize().unwrap().join("work");
        fs::create_dir(&root).unwrap();
        Self { temporary, root, home: Path::new(env!("CARGO_TARGET_TMPDIR")).join("home") }
    }

    /// A package with a manifest and no sources.
    pub fn package(name: &str) -> Self {
        Self::new()
            .with("beamtalk.toml", format!("[package]\nname = \"{name}\"\nversion = \"0.1.0\"\n"))
    }

    pub fn with(self, path: &str, contents: impl AsRef<[u8]>) -> Self {
        self.write(path, contents);
        self
    }

    /// Gives the sandbox an empty `BEAMTALK_HOME`. Its first build compiles the whole runtime.
    pub fn with_private_home(mut self) -> Self {
        self.home = self.temporary.path().join("home");
        self
    }

    pub fn path(&self, path: &str) -> PathBuf {
        self.root.join(path)
    }

    pub fn exists(&self, path: &str) -> bool {
        self.path(path).exists()
    }

    pub fn read(&self, path: &str) -> String {
        fs::read_to_string(self.path(path)).unwrap_or_else(|cause| panic!("{path}: {cause}"))
    }

    pub fn write(&self, path: &str, contents: impl AsRef<[u8]>) {
        let path = self.path(path);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, contents).unwrap();
    }

    /// Writes an executable shell script.
    pub fn write_script(&self, path: &str, body: &str) {
        self.write(path, format!("#!/bin/sh\n{body}\n"));
        fs::set_permissions(self.path(path), fs::Permissions::from_mode(0o755)).unwrap();
    }

    /// The binary, ready to run here. Adjust it, then call [`Run::run`] or `spawn`.
    pub fn command(&self, arguments: &[&str]) -> Command {
        let mut command = self.program(env!("CARGO_BIN_EXE_beamtalk"));
        command.args(arguments).env("BEAMTALK_HOME", &self.home);
        // Nothing listens on this port and no index is in this folder, so no test can go online.
        command.env("HEX_MIRROR", "http://127.0.0.1:9");
        command.env("BEAMTALK_REGISTRY", self.temporary.path().join("registry"));
        command
    }

    pub fn beamtalk(&self, arguments: &[&str]) -> Outcome {
        self.command(arguments).run()
    }

    /// Any other program, ready to run here.
    pub fn program(&self, name: &str) -> Command {
        let mut command = Command::new(name);
        command.current_dir(&self.root).stdin(Stdio::null());
        command.stdout(Stdio::piped()).stderr(Stdio::piped());
        for name in AMBIENT {
            command.env_remove(name);
        }
        command.env("GIT_CONFIG_GLOBAL", "/dev/null").env("GIT_CONFIG_NOSYSTEM", "1");
        for role in ["AUTHOR", "COMMITTER"] {
            command.env(format!("GIT_{role}_NAME"), "test");
            command.env(format!("GIT_{role}_EMAIL"), "test@example.com");
        }
        command
    }
}
