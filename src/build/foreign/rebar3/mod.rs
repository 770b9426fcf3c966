//! Has rebar3 compile one package as a dependency, apart from the user's rebar3 settings.

mod choice;

use std::fs;
use std::io::{Read, Seek};
use std::path::Path;
use std::process::Command;

use super::sources::Sources;
use crate::deps::HexNode;
use crate::deps::sources::git;
use crate::deps::sources::hex::{Client, Pin, Plugin};
use crate::diagnostics::{Error, IoResult, Result};
use crate::erlang::{Erlang, Term};
use crate::platform::files;
use crate::project::Context;

pub use choice::{Origin, Rebar3, Search, bundled_version, install_advice};

/// Holds our files in a package's folder while rebar3 runs. The wrapper knows the name too.
const PRIVATE: &str = ".beamtalk";
const SCRIPT: &str = "rebar.config.script";
pub const WRAPPER: &str = include_str!("wrapper.script");

/// One run of rebar3, on sources that were just unpacked.
pub struct Run<'a> {
    pub context: &'a Context,
    pub erlang: &'a Erlang,
    pub sources: &'a Sources,
    pub node: &'a HexNode,
    pub plugins: &'a [Pin],
}

pub struct Outcome {
    /// What rebar3 printed, if it failed.
    pub failure: Option<String>,
    /// The plugins that the package's settings named, once rebar3 had evaluated them.
    pub declared: Vec<Plugin>,
}

impl Run<'_> {
    pub fn with(&self, rebar3: &Rebar3) -> Result<Outcome> {
        let folder = self.sources.of(&self.node.application);
        let private = folder.join(PRIVATE);
        self.prepare(&folder, &private)?;
        let command = self.command(rebar3, &folder)?;
        let failure = self.execute(command, &private)?;
        let declared = fs::read(private.join("declared")).ok().and_then(|it| Term::decode(&it));
        let declared =
            Plugin::all_in(declared.as_ref().and_then(Term::as_list).unwrap_or_default());
        files::remove(&folder.join(SCRIPT))?;
        move_if_present(&private.join(SCRIPT), &folder.join(SCRIPT))?;
        files::remove(&private)?;
        Ok(Outcome { failure, declared })
    }

    fn prepare(&self, folder: &Path, private: &Path) -> Result<()> {
        let (client, mut names) = (Client::new(self.context.for_fetching()?), Vec::new());
        files::remove(private)?;
        for pin in self.plugins {
            let application = client.contents(pin)?.application;
            client.unpack(pin, &private.join("checkouts").join(&application), self.sources.date)?;
            files::remove(&private.join("checkouts").join(&application).join("rebar.lock"))?;
            names.push(Term::Atom(application));
        }
        // It keeps the folder out of modules, but hides a source's path from parse transforms.
        let options =
            (!client.contents(&self.node.pin)?.may_use_transform).then_some("deterministic");
        let settings =
            format!("{}.\n{}.\n", Term::List(names), Term::list(options.map(Term::atom)));
        files::write_atomically(&private.join("settings"), settings.as_bytes())?;
        move_if_present(&folder.join(SCRIPT), &private.join(SCRIPT))?;
        files::write_atomically(&folder.join(SCRIPT), WRAPPER.as_bytes())?;
        files::remove(&folder.join("rebar.lock"))?;
        // Hooks find the whole of each dependency in $REBAR_DEPS_DIR, which is `lib` here.
        let base = self.sources.rebar3_folder().join("base");
        files::remove(&base)?;
        let link =
            |profile| files::ensure_link(&base.join(profile).join("lib"), &self.sources.all());
        ["default", "prod"].into_iter().try_for_each(link)
    }

    fn command(&self, rebar3: &Rebar3, folder: &Path) -> Result<Command> {
        let (environment, own) = (&self.context.environment, self.sources.rebar3_folder());
        let mut command = rebar3.command(self.erlang, &own)?;
        hide_settings(&mut command, self.context, &own);
        // Hooks run `escript` and `erlc`, which some systems keep off PATH.
        let path = std::env::split_paths(environment.variable("PATH").unwrap_or_default());
        if let Ok(path) = std::env::join_paths(path.chain([self.erlang.root.join("bin")])) {
            command.env("PATH", path);
        }
        command.env("REBAR_PROFILE", "prod").env("REBAR_BASE_DIR", own.join("base"));
        command.env("ERL_LIBS", self.sources.all());
        // With `{vsn, git}` rebar3 would otherwise ask the user's repository.
        command.env("GIT_CEILING_DIRECTORIES", self.sources.all());
        command.current_dir(folder).args(["bare", "compile", "--paths"]);
        command.arg(self.sources.all().join("*/ebin"));
        Ok(command)
    }

    fn execute(&self, mut command: Command, private: &Path) -> Result<Option<String>> {
        let mut log = tempfile::tempfile_in(private).cannot("write in", private)?;
        let mut printed = Vec::new();
        let mut execute = || {
            let child = command.stdout(log.try_clone()?).stderr(log.try_clone()?).spawn()?;
            let status = choice::wait_with_stdin_open(child)?;
            log.rewind().and_then(|()| log.read_to_end(&mut printed)).and(Ok(status))
        };
        let status = execute().cannot("run rebar3 in", &self.sources.of(&self.node.application))?;
        let printed = without_escapes(&String::from_utf8_lossy(&printed));
        if status.success() {
            printed.lines().for_each(|it| self.context.ui.detail(format_args!("    rebar3: {it}")));
        }
        Ok((!status.success()).then_some(printed))
    }
}

/// Keeps rebar3 off the network, and gives it `folder` in place of the user's settings and cache.
fn hide_settings(command: &mut Command, context: &Context, folder: &Path) {
    let is_setting = |name: &str| {
        name.starts_with("REBAR_")
            || ["DEBUG", "DIAGNOSTIC", "QUIET"].contains(&name)
            || git::REPOSITORY_VARIABLES.contains(&name)
    };
    for name in context.environment.names().filter(|name| is_setting(name)) {
        command.env_remove(name);
    }
    // rebar3 reads this file whatever it is told. Otherwise hooks keep the home of their tools.
    let home = context.environment.path("HOME");
    if home.is_none_or(|home| home.join(".config/rebar3/rebar.config").exists()) {
        command.env("HOME", folder);
    }
    command.envs([("REBAR_OFFLINE", "1"), ("REBAR_COLOR", "none")]);
    command.envs([("REBAR_CACHE_DIR", folder), ("REBAR_GLOBAL_CONFIG_DIR", folder)]);
}

fn move_if_present(from: &Path, to: &Path) -> Result<()> {
    if from.exists() { fs::rename(from, to).cannot("move", from) } else { Ok(()) }
}

/// Its errors are in bold even with colour off.
fn without_escapes(text: &str) -> String {
    let mut pieces = text.split("\x1b[");
    let first = pieces.next().into_iter();
    first.chain(pieces.map(|piece| piece.split_once('m').map_or(piece, |(_, rest)| rest))).collect()
}

pub fn explain(pin: &Pin, output: &str) -> Error {
    const MAX_LINES: usize = 60;
    let lines: Vec<&str> = output.lines().filter(|line| !line.trim().is_empty()).collect();
    let last = lines[lines.len().saturating_sub(MAX_LINES)..].iter();
    let marked: String = last.map(|line| format!("\n  rebar3: {line}")).collect();
    let lacks_tool = lines.iter().any(|line| {
        (line.ends_with("not found") || line.ends_with("No such file or directory"))
            && line
                .split([' ', ':'])
                .any(|word| ["cc", "c++", "gcc", "g++", "make"].contains(&word))
    });
    let help = match lacks_tool {
        true => "it builds C code: install a C compiler and make, such as apt's build-essential",
        false => "those lines are rebar3's; another version of the package may suit this Erlang",
    };
    Error::new(format!("rebar3 could not compile the Hex package {pin}{marked}")).with_help(help)
}
