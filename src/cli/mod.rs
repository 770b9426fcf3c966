//! The command line. Each subcommand has a small file that turns its flags into one call.

mod build;
mod cache;
mod check;
mod clean;
mod completions;
mod deps;
mod doctor;
mod fmt;
mod generate;
mod global;
mod guesses;
mod lint;
mod new;
mod register;
mod repl;
mod run;
mod script;
mod ship;
mod test;
mod type_coverage;

use std::process::ExitCode;

use clap::{CommandFactory, FromArgMatches, Parser, Subcommand};

use crate::commands::session;
use crate::diagnostics::Result;
use crate::project::Context;
use crate::terminal::Stream;
use global::GlobalFlags;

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
    Lint(lint::Lint),
    Explain(lint::Explain),
    Fmt(fmt::Fmt),
    FmtCheck(fmt::FmtCheck),
    Run(run::Run),
    Test(test::Test),
    Repl(repl::Repl),
    #[command(subcommand)]
    Deps(deps::Deps),
    #[command(subcommand)]
    Generate(generate::Generate),
    Script(script::Script),
    Register(register::Register),
    TypeCoverage(type_coverage::TypeCoverage),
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
    fn run(self, context: &mut Context, runs_build_script: bool) -> Result<ExitCode> {
        // First, so that no old report stays behind if the build script fails.
        if let Self::Test(command) = &self {
            command.invalidate_report(context)?;
        }
        if runs_build_script {
            context.scripted = Some(crate::run::build_script(context)?);
        }
        self.execute(context)
    }

    fn execute(self, context: &Context) -> Result<ExitCode> {
        match self {
            Self::New(command) => command.execute(context),
            Self::Init(command) => command.execute(context),
            Self::Build(command) => command.execute(context),
            Self::Check(command) => command.execute(context),
            Self::Lint(command) => command.execute(context),
            Self::Explain(command) => command.execute(context),
            Self::Fmt(command) => command.execute(context),
            Self::FmtCheck(command) => command.execute(context),
            Self::Run(command) => command.execute(context),
            Self::Test(command) => command.execute(context),
            Self::Deps(command) => command.execute(context),
            Self::Generate(command) => command.execute(context),
            Self::Script(command) => command.execute(context),
            Self::Register(command) => command.execute(context),
            Self::CheckPolicy(command) => command.execute(context),
            Self::TypeCoverage(command) => command.execute(context),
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

/// Runs the command that the process's arguments name.
pub fn main() -> ExitCode {
    session::catching_panics(|| match parse() {
        Ok(Cli { command, global }) => {
            let runs_build_script = global.build_script;
            session::with_context(
                |environment| global.into_context(environment),
                |context| command.run(context, runs_build_script),
            )
        }
        // Help and the version come this way too.
        Err(usage) => {
            let stream = if usage.use_stderr() { Stream::Stderr } else { Stream::Stdout };
            stream.note(usage.print());
            ExitCode::from(usage.exit_code() as u8)
        }
    })
}

fn parse() -> Result<Cli, clap::Error> {
    let matches = global::hide_irrelevant(Cli::command()).try_get_matches();
    Cli::from_arg_matches(&matches.map_err(guesses::add_tip)?)
}
