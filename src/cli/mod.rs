//! The command line. Each subcommand has a small file that turns its flags into one call.

mod build;
mod cache;
mod check;
mod clean;
mod completions;
mod deps;
mod doctor;
mod generate;
mod new;
mod register;
mod repl;
mod run;
mod script;
mod ship;
mod test;

use std::panic;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::{Args, ColorChoice, Parser, Subcommand};

use crate::diagnostics::{Diagnostic, Result};
use crate::platform::Environment;
use crate::project::Context;
use crate::terminal::{self, MessageFormat, Stream, Ui, Verbosity};

/// Builds, runs and tests Beamtalk packages
#[derive(Parser)]
#[command(
    name = "beamtalk",
    version,
    after_help = "Example:\n  beamtalk new hello && cd hello && beamtalk run"
)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    global: GlobalFlags,
}

#[derive(Subcommand)]
enum Command {
    New(new::New),
    Init(new::Init),
    Build(build::Build),
    Check(check::Check),
    Run(run::Run),
    Test(test::Test),
    Repl(repl::Repl),
    #[command(subcommand)]
    Deps(deps::Deps),
    #[command(subcommand)]
    Generate(generate::Generate),
    Script(script::Script),
    Register(register::Register),
    CheckPolicy(check::CheckPolicy),
    Release(ship::Release),
    Package(ship::Package),
    Publish(ship::Publish),
    Version(ship::Version),
    Clean(clean::Clean),
    #[command(subcommand)]
    Cache(cache::Cache),
    Doctor(doctor::Doctor),
    Completions(completions::Completions),
}

impl Command {
    /// What must happen even if the build script fails.
    fn prepare(&self, context: &Context) -> Result<()> {
        match self {
            Self::Test(command) => command.prepare(context),
            _ => Ok(()),
        }
    }

    fn execute(self, context: &Context) -> Result<ExitCode> {
        match self {
            Self::New(command) => command.execute(context),
            Self::Init(command) => command.execute(context),
            Self::Build(command) => command.execute(context),
            Self::Check(command) => command.execute(context),
            Self::Run(command) => command.execute(context),
            Self::Test(command) => command.execute(context),
            Self::Deps(command) => command.execute(context),
            Self::Generate(command) => command.execute(context),
            Self::Script(command) => command.execute(context),
            Self::Register(command) => command.execute(context),
            Self::CheckPolicy(command) => command.execute(context),
            Self::Repl(command) => command.execute(context),
            Self::Release(command) => command.execute(context),
            Self::Package(command) => command.execute(context),
            Self::Publish(command) => command.execute(context),
            Self::Version(command) => command.execute(context),
            Self::Cache(command) => command.execute(context),
            Self::Clean(command) => command.execute(context),
            Self::Doctor(command) => command.execute(context),
            Self::Completions(command) => command.execute(context),
        }
    }
}

#[derive(Args)]
#[command(next_help_heading = "Global options")]
struct GlobalFlags {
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
    build_script: bool,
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
    /// How to print diagnostics
    #[arg(long, global = true, value_name = "FORMAT", default_value = "human")]
    message_format: MessageFormat,
    /// Never use the network
    #[arg(long, global = true)]
    offline: bool,
    /// Fail if beamtalk.lock would have to change
    #[arg(long, global = true)]
    locked: bool,
}

impl GlobalFlags {
    fn into_context(self, environment: Environment) -> Context {
        let verbosity = match (self.quiet, self.verbose) {
            (true, _) => Verbosity::Quiet,
            (_, true) => Verbosity::Verbose,
            _ => Verbosity::Normal,
        };
        let ui = Ui::new(verbosity, self.message_format, self.color, &environment);
        let Self {
            package,
            member,
            config: configs,
            ignore_policy: ignores_policy,
            offline,
            locked,
            ..
        } = self;
        Context {
            ui,
            environment,
            package,
            member,
            configs,
            scripted: None,
            ignores_policy,
            offline,
            locked,
        }
    }
}

pub fn main() -> ExitCode {
    panic::set_hook(Box::new(|panic| {
        Ui::default()
            .report(&[Diagnostic::error(format!("internal error: beamtalk {panic}")).with_help(
                "this is a bug in beamtalk: please report it with the input that caused it",
            )]);
    }));
    let status = panic::catch_unwind(execute).unwrap_or(ExitCode::FAILURE);
    let Err(loss) = terminal::check_output() else { return status };
    // On stderr, whatever the format, since stdout may be what failed.
    Ui::default().report(&loss.diagnostics);
    if status == ExitCode::SUCCESS { ExitCode::FAILURE } else { status }
}

fn execute() -> ExitCode {
    let Cli { command, mut global } = match Cli::try_parse() {
        Ok(cli) => cli,
        // Help and the version come this way too.
        Err(usage) => {
            let stream = if usage.use_stderr() { Stream::Stderr } else { Stream::Stdout };
            stream.note(usage.print());
            return ExitCode::from(usage.exit_code() as u8);
        }
    };
    if let Some(last) = global.config.last() {
        global.config = configs_up_to(last);
    }
    let runs_build_script = global.build_script;
    let mut context = match Environment::read() {
        Ok(environment) => global.into_context(environment),
        Err(error) => {
            Ui::default().report(&error.diagnostics);
            return ExitCode::FAILURE;
        }
    };
    let status = command.prepare(&context).and_then(|()| {
        let scripted = runs_build_script.then(|| crate::run::build_script(&context));
        context.scripted = scripted.transpose()?;
        command.execute(&context)
    });
    status.unwrap_or_else(|error| {
        context.ui.report(&error.diagnostics);
        ExitCode::FAILURE
    })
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
