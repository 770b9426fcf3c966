//! Finds the Erlang installation, and makes the commands that start its VM.

use std::ffi::OsStr;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use crate::diagnostics::{Error, Result};
use crate::platform::{Environment, metadata};
use crate::store::{Digest, Store};

const OLDEST_RELEASE: u32 = 25;
const USER_SETTINGS: &[&str] =
    &["ERL_FLAGS", "ERL_AFLAGS", "ERL_ZFLAGS", "ERL_LIBS", "ERL_COMPILER_OPTIONS"];
/// What asdf and mise read to choose the Erlang behind their shims.
const SELECTING_VARIABLES: &[&str] = &["ASDF_ERLANG_VERSION", "MISE_ERLANG_VERSION"];
const SELECTING_FILES: &[&str] =
    &[".tool-versions", "mise.toml", ".mise.toml", ".config/mise/config.toml"];

#[derive(Clone, Debug)]
pub struct Erlang {
    /// The `erl` on `PATH`.
    pub program: PathBuf,
    /// What `code:root_dir()` answers.
    pub root: PathBuf,
    /// The full OTP version, such as `25.2.3`.
    pub version: String,
    /// The major version.
    pub release: u32,
}

impl Erlang {
    /// Reads the version from the installation's files. Only a shim or wrapper has to be run to
    /// learn where it leads, and the answer is kept in the store.
    pub fn find(environment: &Environment, store: &Store) -> Result<Self> {
        let program = environment.find_program("erl").ok_or_else(|| {
            Error::new("Erlang is not installed: there is no `erl` on PATH").with_help(advice())
        })?;
        let real_program = fs::canonicalize(&program).unwrap_or_else(|_| program.clone());
        // `erl` is in ROOT/bin or ROOT/erts-VERSION/bin.
        let mut roots = real_program.ancestors().skip(2).take(2);
        let erlang = match roots.find_map(|root| Self::installed_at(root, &program)) {
            Some(erlang) => erlang,
            None => Self::behind_wrapper(&program, environment, store)?,
        };
        if erlang.release < OLDEST_RELEASE {
            let Self { program, version, .. } = erlang;
            let message =
                format!("{} is Erlang/OTP {version}, which is too old", program.display());
            return Err(Error::new(message).with_help(advice()));
        }
        Ok(erlang)
    }

    /// A VM for the user's program: UTF-8 file names, no shell, no `~/.erlang`, no crash dump, no
    /// code from the current folder, and SIGINT ignored. The user's `ERL_FLAGS` and `ERL_LIBS`
    /// still apply.
    pub fn command(&self) -> Command {
        let mut command = Command::new(&self.program);
        command.args(["+fnu", "+Bi", "-noshell", "-boot"]).arg(self.root.join("bin/no_dot_erlang"));
        // OTP looks for code in the current folder, and before OTP 29 it looks there first.
        command.arg("-pa").args(["kernel", "stdlib"].iter().filter_map(|name| self.ebin(name)));
        command.args(["-run", "code", "del_path", "."]);
        command.env("ERL_CRASH_DUMP_SECONDS", "0");
        command
    }

    /// As [`Self::command`], for the tool's own work, which no Erlang setting may change.
    pub fn isolated_command(&self) -> Command {
        let mut command = self.command();
        isolate(&mut command).env_remove(format!("ERL_OTP{}_FLAGS", self.release));
        command
    }

    /// The `ebin` of an OTP application's newest version, which is the one that OTP would choose.
    fn ebin(&self, application: &str) -> Option<PathBuf> {
        let versions = fs::read_dir(self.root.join("lib")).ok()?.filter_map(|entry| {
            let folder = entry.ok()?.path();
            let version = folder.file_name()?.to_str()?.strip_prefix(application)?;
            let numbers = version.strip_prefix('-')?.split('.').map(|part| part.parse().ok());
            Some((numbers.collect::<Vec<Option<u32>>>(), folder.join("ebin")))
        });
        versions.max().map(|(_, ebin)| ebin)
    }

    fn installed_at(root: &Path, program: &Path) -> Option<Self> {
        let releases = fs::read_dir(root.join("releases")).ok()?;
        let (release, version) = releases
            .filter_map(|entry| {
                let version = fs::read_to_string(entry.ok()?.path().join("OTP_VERSION")).ok()?;
                let version = version.trim().trim_end_matches('*').to_owned();
                Some((version.split(['.', '-']).next()?.parse().ok()?, version))
            })
            .max()?;
        Some(Self { program: program.to_owned(), root: root.to_owned(), version, release })
    }

    fn behind_wrapper(program: &Path, environment: &Environment, store: &Store) -> Result<Self> {
        let key = wrapper_key(program, environment);
        let at = |root: &[u8]| Self::installed_at(metadata::path_from_bytes(root), program);
        if let Some(erlang) = store.get::<Vec<u8>>(key).and_then(|root| at(&root)) {
            return Ok(erlang);
        }
        let failure = |cause: &str| {
            let message =
                format!("{} is not a working Erlang: {}", program.display(), cause.trim());
            Error::new(message).with_help(advice())
        };
        let output = isolate(&mut Command::new(program))
            .args(["+fnl", "-noshell", "-boot", "no_dot_erlang", "-eval"])
            .arg("io:put_chars([$\\n, code:root_dir()]), halt().")
            .stdin(Stdio::null())
            .output()
            .map_err(|cause| failure(&cause.to_string()))?;
        let root = output.stdout.rsplit(|&byte| byte == b'\n').next().unwrap_or_default();
        let erlang = at(root).ok_or_else(|| match output.stderr.as_slice() {
            [] => failure("it did not say where it is installed"),
            complaint => failure(&String::from_utf8_lossy(complaint)),
        })?;
        store.put(key, root)?;
        Ok(erlang)
    }
}

/// Hides the user's Erlang settings from `command`, and stops it from leaving a crash dump.
pub fn isolate(command: &mut Command) -> &mut Command {
    USER_SETTINGS.iter().fold(command, Command::env_remove).env("ERL_CRASH_DUMP_SECONDS", "0")
}

/// Covers the wrapper, and whatever a version manager would consult from this folder.
fn wrapper_key(program: &Path, environment: &Environment) -> Digest {
    let home = environment.path("HOME");
    let folders = environment.current_dir.ancestors().chain(home.as_deref());
    let files = folders.flat_map(|folder| SELECTING_FILES.iter().map(|name| folder.join(name)));
    let contents: Vec<_> = files.chain([program.to_owned()]).flat_map(fs::read).collect();
    let variables = SELECTING_VARIABLES.iter().map(|name| environment.variable(name));
    let names = variables.map(Option::unwrap_or_default).chain([program.as_os_str()]);
    Digest::of_parts(names.map(OsStr::as_encoded_bytes).chain(contents.iter().map(Vec::as_slice)))
}

fn advice() -> String {
    format!("install Erlang/OTP {OLDEST_RELEASE} or later: {}", install_advice("erlang"))
}

/// How to install the system package `package`.
pub fn install_advice(package: &str) -> String {
    if cfg!(target_os = "macos") {
        format!("`brew install {package}`")
    } else {
        format!("`sudo apt install {package}`, or the same with your system's package manager")
    }
}
