//! The flags that every command accepts, and which of them each command's help lists.

use std::path::{Path, PathBuf};

use clap::{Arg, Args, ColorChoice, Command};

use crate::platform::Environment;
use crate::project::Context;
use crate::terminal::{MessageFormat, Ui, Verbosity};

#[derive(Args)]
#[command(next_help_heading = "Global options")]
pub struct GlobalFlags {
    /// The package's folder or beamtalk.toml [default: the nearest at or above this folder]
    #[arg(long, global = true, value_name = "DIR")]
    package: Option<PathBuf>,
    /// The member of the workspace to work on
    #[arg(short = 'p', long, global = true, value_name = "NAME")]
    member: Option<String>,
    /// Lay this TOML file over the root manifest; may be repeated
    #[arg(long, global = true, value_name = "FILE")]
    config: Vec<PathBuf>,
    /// Run build.bt, and take what it prints as the root manifest
    #[arg(long, global = true)]
    pub build_script: bool,
    /// Build although classes are used that [visibility] does not allow
    #[arg(long, global = true)]
    ignore_policy: bool,
    /// Print no status lines
    #[arg(short, long, global = true, conflicts_with = "verbose")]
    quiet: bool,
    /// Say why each file is rebuilt
    #[arg(short, long, global = true)]
    verbose: bool,
    /// When to use colour
    #[arg(long, global = true, value_name = "WHEN", default_value = "auto")]
    color: ColorChoice,
    /// How to print diagnostics: `human`, or `json` for one object a line on stdout
    #[arg(long, global = true, value_name = "FORMAT", default_value = "human")]
    #[arg(hide_possible_values = true)]
    message_format: MessageFormat,
    /// Never use the network
    #[arg(long, global = true)]
    offline: bool,
    /// Fail if beamtalk.lock would have to change
    #[arg(long, global = true)]
    locked: bool,
}

impl GlobalFlags {
    pub fn into_context(self, environment: Environment) -> Context {
        let verbosity = match (self.quiet, self.verbose) {
            (true, _) => Verbosity::Quiet,
            (_, true) => Verbosity::Verbose,
            _ => Verbosity::Normal,
        };
        let ui = Ui::new(verbosity, self.message_format, self.color, &environment);
        Context {
            ui,
            environment,
            package: self.package,
            member: self.member,
            configs: self.config.last().map(|last| configs_up_to(last)).unwrap_or_default(),
            scripted: None,
            ignores_policy: self.ignore_policy,
            offline: self.offline,
            locked: self.locked,
        }
    }
}

/// Of a repeated global flag, clap keeps only the values on one side of the subcommand.
fn configs_up_to(last: &Path) -> Vec<PathBuf> {
    let words: Vec<_> = std::env::args_os().collect();
    let value = |at: usize| match words[at].to_str()?.strip_prefix("--config")? {
        "" => words.get(at + 1).map(PathBuf::from),
        rest => rest.strip_prefix('=').map(PathBuf::from),
    };
    let mut all: Vec<_> = (0..words.len()).filter_map(value).collect();
    // Any after it are arguments of the user's program.
    while all.pop_if(|path| path != last).is_some() {}
    all
}

/// Whether the help of `command`, as in `deps add`, lists the field `flag` of [`GlobalFlags`].
fn matters(flag: &str, command: &str) -> bool {
    let family = command.split(' ').next().unwrap_or_default();
    let builds =
        matches!(family, "build" | "run" | "test" | "repl" | "release" | "package" | "publish");
    let checks = builds || matches!(family, "check" | "check-policy" | "lint" | "type-coverage");
    let resolves = checks || family == "deps" && command != "deps hash";
    let reads_manifest = resolves
        || matches!(family, "deps" | "fmt" | "fmt-check" | "generate" | "script" | "version");
    match flag {
        "package" => reads_manifest || matches!(family, "clean" | "register"),
        "member" => reads_manifest || family == "clean",
        "config" | "build_script" => reads_manifest && family != "version",
        "message_format" => reads_manifest,
        "ignore_policy" => builds || matches!(family, "check" | "lint"),
        "verbose" => builds,
        "offline" => resolves && family != "publish",
        "locked" => resolves && !matches!(command, "deps add" | "deps remove" | "deps update"),
        "quiet" => !matches!(
            command,
            "completions" | "doctor" | "explain" | "script" | "cache dir" | "deps hash"
        ),
        _ => family != "completions",
    }
}

/// Hides from each subcommand's help the global flags that do not matter to it. It still accepts
/// them.
pub fn hide_irrelevant(root: Command) -> Command {
    let flags: Vec<Arg> = root.get_arguments().filter(|it| it.is_global_set()).cloned().collect();
    root.mut_subcommands(|command| with_own_copies(command, "", &flags))
}

/// clap passes a global flag down only to subcommands that lack one of that name.
fn with_own_copies(command: Command, parents: &str, flags: &[Arg]) -> Command {
    let path = format!("{parents}{}", command.get_name());
    let copies =
        flags.iter().map(|flag| flag.clone().hide(!matters(flag.get_id().as_str(), &path)));
    command.args(copies).mut_subcommands(|child| with_own_copies(child, &format!("{path} "), flags))
}
