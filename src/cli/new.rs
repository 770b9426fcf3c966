//! `beamtalk new` and `beamtalk init`.

use std::path::PathBuf;
use std::process::ExitCode;

use crate::commands::new::{self, Kind};
use crate::diagnostics::Result;
use crate::project::Context;

/// Create a package in a new folder
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  beamtalk new hello\n  beamtalk new shop --app")]
pub struct New {
    /// The package's name, or a path that ends in it
    name: PathBuf,
    #[command(flatten)]
    kind: KindFlags,
}

impl New {
    pub fn execute(self, context: &Context) -> Result<ExitCode> {
        new::new(context, &self.name, self.kind.kind())?;
        Ok(ExitCode::SUCCESS)
    }
}

/// Create a package in the current folder
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  beamtalk init\n  beamtalk init --lib --name json_tools")]
pub struct Init {
    /// The package's name [default: the folder's]
    #[arg(long)]
    name: Option<String>,
    #[command(flatten)]
    kind: KindFlags,
}

impl Init {
    pub fn execute(self, context: &Context) -> Result<ExitCode> {
        new::init(context, self.name.as_deref(), self.kind.kind())?;
        Ok(ExitCode::SUCCESS)
    }
}

#[derive(clap::Args)]
struct KindFlags {
    /// A library, with no entry point
    #[arg(long, conflicts_with = "app")]
    lib: bool,
    /// An OTP application, with a supervisor
    #[arg(long)]
    app: bool,
}

impl KindFlags {
    fn kind(&self) -> Kind {
        match (self.lib, self.app) {
            (true, _) => Kind::Library,
            (_, true) => Kind::Application,
            _ => Kind::Program,
        }
    }
}
