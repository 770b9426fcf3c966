//! `beamtalk lint` and `beamtalk explain`.

use std::path::PathBuf;
use std::process::ExitCode;

use crate::build::{self, LintFormat, LintRequest};
use crate::commands::explain;
use crate::diagnostics::Result;
use crate::project::Context;

/// Report code that is needless or probably a mistake, and fail if there is any
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  beamtalk lint\n  beamtalk lint src/till.bt --fix")]
pub struct Lint {
    /// A package, a file or folder of one, or a .bt file or folder outside any package
    #[arg(conflicts_with = "package")]
    path: Option<PathBuf>,
    /// How to print the findings and their totals
    #[arg(long, value_enum, default_value_t)]
    format: LintFormat,
    /// Apply the fixes that keep what the program does, then report the rest
    #[arg(long)]
    fix: bool,
}

impl Lint {
    pub fn execute(self, context: &Context) -> Result<ExitCode> {
        let Self { path, format, fix } = self;
        let request = LintRequest { path: path.as_deref(), format, fix };
        build::lint(context, &request).map(|()| ExitCode::SUCCESS)
    }
}

/// Describe a category of diagnostic or a lint rule, with examples
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  beamtalk explain\n  beamtalk explain needless-return")]
pub struct Explain {
    /// The name that a diagnostic shows in brackets [default: list them all]
    name: Option<String>,
}

impl Explain {
    pub fn execute(self, context: &Context) -> Result<ExitCode> {
        match self.name {
            Some(name) => explain::explain(&context.ui, &name)?,
            None => explain::list(&context.ui),
        }
        Ok(ExitCode::SUCCESS)
    }
}
