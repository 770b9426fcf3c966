//! Throwaway folders and packages, and assertions on what a command did.

mod erlang;
pub mod files;
mod hex;
mod outcome;
mod repositories;
mod session;

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::os::unix::fs::PermissionsExt;
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::LazyLock;
use std::{env, fs};

use tempfile::TempDir;

pub use hex::{HexServer, Proxy, Release};
pub use outcome::{Outcome, Run};
pub use repositories::manifest;
pub use session::{Session, eventually};

/// Settings of whoever runs the tests, which must not reach the tool.
const AMBIENT: &[&str] = &[
    "BEAMTALK_RUNTIME_SOURCE",
    "BEAMTALK_INLINE",
    "BEAMTALK_CACHE_MB",
    "NO_COLOR",
    "ERL_LIBS",
    "ERL_FLAGS",
];

/// Those that say where Hex is, how to reach it and whom to trust.
fn is_network_setting(name: &str) -> bool {
    ["HEX_", "BEAMTALK_HEX_", "SSL_CERT_"].iter().any(|prefix| name.starts_with(prefix))
        || name.to_lowercase().ends_with("_proxy")
}

/// A folder that is removed when the test ends.
pub struct Sandbox {
    temporary: TempDir,
    /// Where commands run.
    pub root: PathBuf,
    pub home: PathBuf,
    variables: BTreeMap<&'static str, OsString>,
}

impl Sandbox {
    /// An empty folder. Sandboxes share one `BEAMTALK_HOME`, so the runtime compiles once.
    pub fn new() -> Self {
        let temporary = TempDir::new().unwrap();
        let root = temporary.path().canonicalize().unwrap().join("work");
        fs::create_dir(&root).unwrap();
        let home = Path::new(env!("CARGO_TARGET_TMPDIR")).join("home");
        // Nothing listens on this port and no index is in this folder, so no test can go online.
        let variables = BTreeMap::from([
            // No worker outlives a test that does not ask for one.
            ("BEAMTALK_WARM", "0".into()),
            ("BEAMTALK_TEAM_HOME", temporary.path().join("team").into()),
            ("BEAMTALK_PACKAGE_PATH", "".into()),
            ("HEX_MIRROR", "http://127.0.0.1:9".into()),
            ("HEX_BUILDS_URL", "http://127.0.0.1:9".into()),
            ("BEAMTALK_REGISTRY", temporary.path().join("registry").into()),
        ]);
        Self { temporary, root, home, variables }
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

    /// Gives the sandbox a `BEAMTALK_HOME` of its own, which holds only the compiled runtime.
    pub fn with_seeded_home(self) -> Self {
        static SEED: LazyLock<PathBuf> = LazyLock::new(|| {
            let mut sandbox = Sandbox::package("seed");
            sandbox.home = Path::new(env!("CARGO_TARGET_TMPDIR")).join("seed");
            files::remove(&sandbox.home);
            sandbox.beamtalk(&["build"]).succeeds();
            sandbox.home
        });
        let sandbox = self.with_private_home();
        sandbox.program("cp").arg("-R").arg(&*SEED).arg(&sandbox.home).run().succeeds();
        sandbox
    }

    /// For a test that runs rebar3, which may not start on the OTP that `scripts/test --otp` chose.
    pub fn on_rebar3s_otp(mut self) -> Self {
        self.variables.extend(env::var_os("BEAMTALK_TEST_REBAR3_PATH").map(|path| ("PATH", path)));
        self
    }

    /// The `PATH` of its commands.
    pub fn search_path(&self) -> String {
        let own = self.variables.get("PATH").cloned();
        own.or(env::var_os("PATH")).unwrap().into_string().unwrap()
    }

    /// For every later command.
    pub fn set_variable(&mut self, name: &'static str, value: impl Into<OsString>) {
        self.variables.insert(name, value.into());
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
        for (name, _) in env::vars_os() {
            if is_network_setting(&name.to_string_lossy()) {
                command.env_remove(name);
            }
        }
        // SAFETY: `signal` takes plain integers, and is async-signal-safe.
        unsafe {
            // A shell's background job ignores these, and so would all that it starts.
            command.pre_exec(|| {
                libc::signal(libc::SIGINT, libc::SIG_DFL);
                libc::signal(libc::SIGHUP, libc::SIG_DFL);
                Ok(())
            })
        };
        command.envs(&self.variables);
        command.env("GIT_CONFIG_GLOBAL", "/dev/null").env("GIT_CONFIG_NOSYSTEM", "1");
        for role in ["AUTHOR", "COMMITTER"] {
            command.env(format!("GIT_{role}_NAME"), "test");
            command.env(format!("GIT_{role}_EMAIL"), "test@example.com");
        }
        command
    }
}
