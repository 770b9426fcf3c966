//! Finds a rebar3 that starts on this OTP: the bundled one, PATH's, or one from Hex's builds.

use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, ExitStatus, Stdio};
use std::{fmt, fs};

use tempfile::TempDir;

use crate::deps::sources::hex;
use crate::diagnostics::{Error, IoResult, Result};
use crate::erlang::{self, Erlang};
use crate::platform::files;
use crate::project::Context;

/// Empty if this binary was built where there was no rebar3.
const BUNDLED: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/rebar3"));

/// Its standard input closes when the tool ends, however that happens.
const END_WITH_THE_TOOL: &str =
    "spawn(fun() -> In = open_port({fd, 0, 0}, [in, eof]), receive {In, eof} -> halt(1) end end).";

#[derive(Clone, PartialEq)]
pub enum Origin {
    Bundled,
    System(PathBuf),
    Downloaded,
}

pub struct Rebar3 {
    pub origin: Origin,
    pub version: String,
    /// `None` for a wrapper on `PATH`, such as a version manager's shim.
    escript: Option<Vec<u8>>,
}

/// Tries each source in turn, and remembers why it was passed over.
pub struct Search<'a> {
    context: &'a Context,
    erlang: &'a Erlang,
    /// rebar3 reads settings and leaves files where it runs.
    scratch: TempDir,
    pub refusals: Vec<String>,
}

impl fmt::Display for Rebar3 {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.origin {
            Origin::Bundled => write!(formatter, "{} (bundled)", self.version),
            Origin::System(path) => write!(formatter, "{} ({})", self.version, path.display()),
            Origin::Downloaded => write!(formatter, "{} (from Hex's builds)", self.version),
        }
    }
}

impl Rebar3 {
    /// An escript runs on our Erlang, whichever its first line names. It is copied to `private`.
    pub fn command(&self, erlang: &Erlang, private: &Path) -> Result<Command> {
        if let (None, Origin::System(program)) = (&self.escript, &self.origin) {
            let mut command = Command::new(program);
            erlang::isolate(&mut command).env("ERL_FLAGS", "+fnu").stdin(Stdio::null());
            return Ok(command);
        }
        let script = private.join("rebar3");
        files::write_if_changed(&script, self.escript.as_deref().unwrap_or_default())?;
        let mut command = erlang.isolated_command();
        command.args(["+sbtu", "-noinput", "-eval", END_WITH_THE_TOOL, "-run", "escript", "start"]);
        command.arg("-extra").arg(script).stdin(Stdio::piped());
        Ok(command)
    }
}

pub fn bundled_version() -> Option<&'static str> {
    let mut header = BUNDLED.split(|&byte| byte == b'\n').take(3);
    let version = header.find_map(|line| str::from_utf8(line.strip_prefix(b"%% Rebar3 ")?).ok());
    (!BUNDLED.is_empty()).then_some(version.unwrap_or("of unknown version"))
}

pub fn wait_with_stdin_open(mut child: Child) -> io::Result<ExitStatus> {
    let _open_until_it_ends = child.stdin.take();
    child.wait()
}

impl<'a> Search<'a> {
    pub fn new(context: &'a Context, erlang: &'a Erlang) -> Result<Self> {
        let scratch = tempfile::tempdir().cannot("write in", &std::env::temp_dir())?;
        Ok(Self { context, erlang, scratch, refusals: Vec::new() })
    }

    /// The error starts with `purpose`, which says who needs rebar3.
    pub fn find(mut self, purpose: &str) -> Result<Rebar3> {
        let (context, otp) = (self.context, self.erlang.release);
        if let Some(found) = self.find_installed() {
            return Ok(found);
        }
        let starts =
            |escript: &[u8]| self.start(Origin::Downloaded, Some(escript.into())).is_some();
        let download = hex::download_rebar3(&context.for_fetching()?, otp, starts);
        let started = download.map(|escript| self.start(Origin::Downloaded, Some(escript)));
        let (cause, cure) = match started.map_err(Error::from) {
            Ok(Some(found)) => return Ok(found),
            Ok(None) => ("the one from Hex's builds does not start".to_owned(), None),
            Err(Error { mut diagnostics }) => {
                diagnostics.pop().map(|last| (last.message, last.help)).unwrap_or_default()
            }
        };
        let causes = [self.refusals, vec![cause]].concat().join("\n  ");
        let cure = cure.map(|cure| cure + ",\nor ").unwrap_or_default();
        Err(Error::new(format!("{purpose}, and there is none for OTP {otp}:\n  {causes}"))
            .with_help(cure + &install_advice(otp)))
    }

    /// The first rebar3 that works and needs no download.
    pub fn find_installed(&mut self) -> Option<Rebar3> {
        let downloaded = |search: &mut Self| {
            let escript = hex::cached_rebar3(&search.context.store().ok()?, search.erlang.release)?;
            search.start(Origin::Downloaded, Some(escript))
        };
        self.bundled().or_else(|| self.system()).or_else(|| downloaded(self))
    }

    fn bundled(&mut self) -> Option<Rebar3> {
        let Some(version) = bundled_version() else {
            self.refusals.push("none is bundled".to_owned());
            return None;
        };
        self.start(Origin::Bundled, Some(BUNDLED.into())).or_else(|| {
            self.refusals.push(format!("{version} (bundled) does not start on this OTP"));
            None
        })
    }

    fn system(&mut self) -> Option<Rebar3> {
        let Some(program) = self.context.environment.find_program("rebar3") else {
            self.refusals.push("none is on PATH".to_owned());
            return None;
        };
        let escript = fs::read(&program).ok().filter(|bytes| {
            let first_line = bytes.split(|&byte| byte == b'\n').next().unwrap_or_default();
            first_line.starts_with(b"#!") && first_line.ends_with(b"escript")
        });
        self.start(Origin::System(program.clone()), escript).or_else(|| {
            self.refusals.push(format!("{} does not start on this OTP", program.display()));
            None
        })
    }

    /// PATH's, if it is not the bundled one again.
    pub fn other_than_bundled(&mut self) -> Option<Rebar3> {
        self.system().filter(|found| found.escript.as_deref() != Some(BUNDLED))
    }

    /// A wrapper may run another Erlang, whose code ours could not load.
    fn start(&self, origin: Origin, escript: Option<Vec<u8>>) -> Option<Rebar3> {
        let (mut rebar3, scratch) =
            (Rebar3 { origin, version: String::new(), escript }, self.scratch.path());
        let mut command = rebar3.command(self.erlang, &scratch.join(".rebar3")).ok()?;
        super::hide_settings(&mut command, self.context, scratch);
        command.arg("version").current_dir(scratch).stdout(Stdio::piped()).stderr(Stdio::null());
        let mut child = command.spawn().ok()?;
        let mut printed = String::new();
        let _ = child.stdout.take()?.read_to_string(&mut printed);
        wait_with_stdin_open(child).ok().filter(ExitStatus::success)?;
        let ending = format!(" on Erlang/OTP {} ", self.erlang.release);
        let (version, _) = printed.lines().find_map(|line| line.split_once(&ending))?;
        rebar3.version = version.to_owned();
        Some(rebar3)
    }
}

/// It does not advise the system's rebar3 package, which may be the one that failed on this OTP.
pub fn install_advice(otp: u32) -> String {
    format!(
        "put on PATH a rebar3 that was built for OTP {otp}: download one from https://rebar3.org, \
         or run ./bootstrap in its sources"
    )
}
