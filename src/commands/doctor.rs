//! Reports on the programs and folders that the tool relies on.

use std::fs;
use std::process::{Command, Stdio};

use crate::build;
use crate::diagnostics::{Error, IoResult, Result};
use crate::erlang::{Warm, install_advice};
use crate::project::Context;
use crate::terminal::{BAD, GOOD, NOTABLE};

const REBAR3_IS_OPTIONAL: &str = "only Hex packages with hooks, plugins or C need it, and a build \
    then downloads it from Hex's builds (HEX_BUILDS_URL). If that is out of reach";

/// Prints a line for each, and fails if one that every build needs is unusable.
pub fn report(context: &Context) -> Result<()> {
    let ui = &context.ui;
    ui.output(format_args!("beamtalk {}", crate::VERSION));
    let row = |style, state: &str, name: &str, text: &str| {
        ui.output(format_args!("{} {name:<7} {text}", ui.paint(style, format_args!("{state:<7}"))));
    };
    let mut problems = Vec::new();
    for (name, finding) in [("Erlang", describe_erlang(context)), ("cache", describe_home(context))]
    {
        match finding {
            Ok(text) => row(GOOD, "ok", name, &text),
            Err(error) => {
                row(BAD, "problem", name, "needed for every build");
                problems.extend(error.diagnostics);
            }
        }
    }
    if let Ok((erlang, store)) = context.erlang().and_then(|it| Ok((it, context.store()?))) {
        let warm = Warm::of(&context.environment, &erlang, &store);
        row(GOOD, "ok", "worker", &describe_worker(warm));
    }
    match describe_program(context, "git") {
        Some(text) => row(GOOD, "ok", "git", &text),
        None => {
            let advice = format!("optional; install it with {}", install_advice("git"));
            row(NOTABLE, "missing", "git", &advice);
        }
    }
    match context.erlang().ok().filter(|_| problems.is_empty()) {
        Some(erlang) => {
            let mut search = build::Rebar3Search::new(context, &erlang)?;
            let found = search.find_installed();
            search.refusals.iter().for_each(|refusal| row(NOTABLE, "note", "rebar3", refusal));
            match found {
                Some(rebar3) => row(GOOD, "ok", "rebar3", &rebar3.to_string()),
                None => {
                    let advice = build::rebar3_advice(erlang.release);
                    row(NOTABLE, "missing", "rebar3", &format!("{REBAR3_IS_OPTIONAL}, {advice}"));
                }
            }
        }
        None => build::bundled_rebar3().into_iter().for_each(|version| {
            row(NOTABLE, "note", "rebar3", &format!("{version} (bundled), which was not tried"));
        }),
    }
    if problems.is_empty() { Ok(()) } else { Err(problems.into()) }
}

/// Starts the VM, since some systems package Erlang's compiler apart from it.
fn describe_erlang(context: &Context) -> Result<String> {
    let erlang = context.erlang()?;
    let program = erlang.program.display();
    let mut command = erlang.isolated_command();
    command.args(["-eval", "{module, _} = code:ensure_loaded(compile), halt()."]);
    match first_line(&mut command) {
        Some(_) => Ok(format!("OTP {} ({program})", erlang.version)),
        None => Err(Error::new(format!("{program} does not start, or has no compiler"))
            .with_help(format!("reinstall Erlang: {}", install_advice("erlang")))),
    }
}

fn describe_worker(warm: Option<Warm>) -> String {
    let Some(warm) = warm else {
        return "none is kept between commands, as CI or BEAMTALK_WARM=0 is set".to_owned();
    };
    match warm.process_id() {
        Some(id) => format!("running as process {id} ({})", warm.socket().display()),
        None => "not running; the next build that compiles starts one".to_owned(),
    }
}

fn describe_home(context: &Context) -> Result<String> {
    let home = context.environment.beamtalk_home()?;
    fs::create_dir_all(&home)
        .and_then(|()| tempfile::tempfile_in(&home))
        .cannot("write in", &home)
        .map_err(|error| error.with_help("set BEAMTALK_HOME to a writable folder"))?;
    Ok(home.display().to_string())
}

fn describe_program(context: &Context, name: &str) -> Option<String> {
    let program = context.environment.find_program(name)?;
    let version = first_line(Command::new(&program).arg("--version"))?;
    Some(format!("{version} ({})", program.display()))
}

/// The first line that `command` prints, if it succeeds.
fn first_line(command: &mut Command) -> Option<String> {
    let output = command.stdin(Stdio::null()).output().ok().filter(|o| o.status.success())?;
    Some(String::from_utf8_lossy(&output.stdout).lines().next().unwrap_or_default().to_owned())
}
