//! `beamtalk release`, `package`, `publish` and `version`.

use std::path::PathBuf;
use std::process::ExitCode;

use crate::build::Request;
use crate::diagnostics::Result;
use crate::project::Context;
use crate::project::manifest::TargetKind;
use crate::run::Start;
use crate::ship::{self, Change, Part, Product};

/// Make an OTP release, which runs without this tool
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  beamtalk release -o dist --include-erts && dist/bin/shop start"
)]
pub struct Release {
    /// The folder to make it in [default: _build/prod/rel/NAME]
    #[arg(short, long, value_name = "DIR")]
    output: Option<PathBuf>,
    /// Put the Erlang VM in it, so that it runs where none is installed
    #[arg(long)]
    include_erts: bool,
    /// Send this [[target]]'s entry once the applications have started
    #[arg(long, value_name = "NAME")]
    target: Option<String>,
}

impl Release {
    pub fn execute(self, context: &Context) -> Result<ExitCode> {
        let Self { output, include_erts: includes_erts, target } = self;
        let start =
            target.map_or(Start::Usual, |name| Start::Target { name, arguments: Vec::new() });
        let product = Product { kind: Some(TargetKind::Release), start, output, includes_erts };
        ship::make(context, &context.project_root()?, &Request::default(), product)?;
        Ok(ExitCode::SUCCESS)
    }
}

/// Write the source archive NAME-VERSION.tar.gz, and prove that it builds
#[derive(clap::Args)]
#[command(after_help = "Example:\n  beamtalk package")]
pub struct Package {
    /// The file or folder to write it to [default: the package's folder]
    #[arg(short, long, value_name = "PATH")]
    output: Option<PathBuf>,
}

impl Package {
    pub fn execute(self, context: &Context) -> Result<ExitCode> {
        ship::package(context, self.output).map(|()| ExitCode::SUCCESS)
    }
}

/// Push the tag vVERSION, and add the release to the registry
#[derive(clap::Args)]
#[command(after_help = "Example:\n  beamtalk publish --dry-run")]
pub struct Publish {
    /// Make every check, and change nothing
    #[arg(long)]
    dry_run: bool,
}

impl Publish {
    pub fn execute(self, context: &Context) -> Result<ExitCode> {
        ship::publish(context, self.dry_run).map(|()| ExitCode::SUCCESS)
    }
}

/// Show, set or bump the package's version
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  beamtalk version\n  beamtalk version 1.0.0\n  beamtalk version bump minor"
)]
pub struct Version {
    /// The new version
    #[arg(value_name = "X.Y.Z")]
    new: Option<String>,
    #[command(subcommand)]
    bump: Option<Bump>,
}

#[derive(clap::Subcommand)]
enum Bump {
    /// Raise one part, and zero those after it
    #[command(after_help = "Example:\n  beamtalk version bump patch")]
    Bump { part: Part },
}

impl Version {
    pub fn execute(self, context: &Context) -> Result<ExitCode> {
        let new = self.new.as_deref().map(crate::project::manifest::parse_version).transpose()?;
        let change =
            self.bump.map(|Bump::Bump { part }| Change::Bump(part)).or(new.map(Change::Set));
        ship::version(context, change).map(|()| ExitCode::SUCCESS)
    }
}
