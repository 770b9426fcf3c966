//! Runs the bundled rebar3, or else the system's, apart from the user's rebar3 settings.

use std::fs;
use std::io::{self, Read, Seek};
use std::path::Path;
use std::process::{Child, Command, ExitStatus, Stdio};

use super::workshop::CONFIG;
use crate::beam::{self, Erlang, install_advice};
use crate::context::Context;
use crate::error::{Error, IoResult, Result};
use crate::{files, git};

/// Empty if this binary was built where there was no rebar3.
const BUNDLED: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/rebar3"));

/// Its standard input closes when the tool ends, however that happens.
const END_WITH_THE_TOOL: &str =
    "spawn(fun() -> In = open_port({fd, 0, 0}, [in, eof]), receive {In, eof} -> halt(1) end end).";

pub fn bundled_version() -> Option<&'static str> {
    let mut header = BUNDLED.split(|&byte| byte == b'\n').take(3);
    let version = header.find_map(|line| str::from_utf8(line.strip_prefix(b"%% Rebar3 ")?).ok());
    (!BUNDLED.is_empty()).then_some(version.unwrap_or("of unknown version"))
}

/// Whether this OTP can load the bundled copy. It may leave files in `scratch`.
pub fn bundled_starts(erlang: &Erlang, scratch: &Path) -> bool {
    bundled_command(erlang, &scratch.join(".rebar3")).is_ok_and(|mut command| {
        command.arg("--version").current_dir(scratch).env("HOME", scratch);
        let started = command.stdout(Stdio::null()).stderr(Stdio::null()).spawn();
        started.and_then(wait_with_stdin_open).is_ok_and(|status| status.success())
    })
}

fn bundled_command(erlang: &Erlang, private: &Path) -> Result<Command> {
    let script = private.join("rebar3");
    files::write_if_changed(&script, BUNDLED)?;
    let mut command = erlang.isolated_command();
    command.args(["+sbtu", "-noinput", "-eval", END_WITH_THE_TOOL, "-run", "escript", "start"]);
    command.arg("-extra").arg(script).stdin(Stdio::piped());
    Ok(command)
}

fn wait_with_stdin_open(mut child: Child) -> io::Result<ExitStatus> {
    let _open_until_it_ends = child.stdin.take();
    child.wait()
}

/// Runs `prepare`, then `rebar3 compile` in `folder`. Answers what it printed if it failed.
pub fn compile(
    context: &Context,
    erlang: &Erlang,
    folder: &Path,
    prepare: impl Fn() -> Result<()>,
) -> Result<Option<String>> {
    let private = folder.join(".rebar3");
    let mut failure = None;
    if !BUNDLED.is_empty() {
        prepare()?;
        failure = run(context, erlang, bundled_command(erlang, &private)?, folder, &private)?;
        if failure.is_none() {
            return Ok(None);
        }
    }
    let system = context.environment.find_program("rebar3");
    match system.filter(|program| fs::read(program).is_ok_and(|bytes| bytes != BUNDLED)) {
        Some(program) => {
            if failure.is_some() {
                context.ui.status("  Retrying", format_args!("with {}", program.display()));
            }
            prepare()?;
            let mut command = Command::new(program);
            beam::isolate(&mut command).env("ERL_FLAGS", "+fnu").stdin(Stdio::null());
            run(context, erlang, command, folder, &private)
        }
        None if failure.is_some() => Ok(failure),
        None => Err(Error::new("Hex packages need rebar3: none is bundled, and none is on PATH")
            .with_help(format!("install it: {}", install_advice("rebar3")))),
    }
}

fn run(
    context: &Context,
    erlang: &Erlang,
    mut command: Command,
    folder: &Path,
    private: &Path,
) -> Result<Option<String>> {
    let is_setting = |name: &str| {
        name.starts_with("REBAR_")
            || ["DEBUG", "DIAGNOSTIC", "QUIET"].contains(&name)
            || git::REPOSITORY_VARIABLES.contains(&name)
    };
    for name in context.environment.names().filter(|name| is_setting(name)) {
        command.env_remove(name);
    }
    fs::create_dir_all(private).cannot("create", private)?;
    // rebar3 reads this file whatever it is told. Otherwise hooks keep the home of their tools.
    let home = context.environment.path("HOME");
    if home.is_none_or(|home| home.join(".config/rebar3").join(CONFIG).exists()) {
        command.env("HOME", private);
    }
    // Hooks run `escript` and `erlc`, which some systems keep off PATH.
    let path = std::env::split_paths(context.environment.variable("PATH").unwrap_or_default());
    if let Ok(path) = std::env::join_paths(path.chain([erlang.root.join("bin")])) {
        command.env("PATH", path);
    }
    command.envs([("REBAR_OFFLINE", "1"), ("REBAR_COLOR", "none")]);
    command.envs([("REBAR_BASE_DIR", folder), ("GIT_CEILING_DIRECTORIES", folder)]);
    command.envs([("REBAR_CACHE_DIR", private), ("REBAR_GLOBAL_CONFIG_DIR", private)]);
    command.env("ERL_LIBS", folder.join("default/lib")).current_dir(folder).arg("compile");

    let mut log = tempfile::tempfile_in(private).cannot("write in", private)?;
    let mut printed = Vec::new();
    let mut execute = || {
        let child = command.stdout(log.try_clone()?).stderr(log.try_clone()?).spawn()?;
        let status = wait_with_stdin_open(child)?;
        log.rewind().and_then(|()| log.read_to_end(&mut printed)).and(Ok(status))
    };
    let status = execute().cannot("run rebar3 in", folder)?;
    let printed = without_escapes(&String::from_utf8_lossy(&printed));
    if status.success() {
        printed.lines().for_each(|line| context.ui.detail(format_args!("    rebar3: {line}")));
    }
    Ok((!status.success()).then_some(printed))
}

/// Its errors are in bold even with colour off.
fn without_escapes(text: &str) -> String {
    let mut pieces = text.split("\x1b[");
    let first = pieces.next().into_iter();
    first.chain(pieces.map(|piece| piece.split_once('m').map_or(piece, |(_, rest)| rest))).collect()
}
