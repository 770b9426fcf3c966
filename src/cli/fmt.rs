//! `beamtalk fmt` and `beamtalk fmt-check`.

use std::path::PathBuf;
use std::process::ExitCode;

use crate::commands::fmt::{Mode, fmt};
use crate::diagnostics::Result;
use crate::project::Context;

/// Rewrite .bt files in the standard layout
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  beamtalk fmt\n  beamtalk fmt src/till.bt test")]
pub struct Fmt {
    #[command(flatten)]
    files: Files,
    /// Write nothing: do what `beamtalk fmt-check` does
    #[arg(long)]
    check: bool,
}

/// Show what `beamtalk fmt` would change, and fail if there is anything
#[derive(clap::Args)]
#[command(after_help = "Example:\n  beamtalk fmt-check")]
pub struct FmtCheck {
    #[command(flatten)]
    files: Files,
}

#[derive(clap::Args)]
struct Files {
    /// Files or folders, or `-` for standard input [default: the package, or this folder]
    #[arg(value_name = "PATH", conflicts_with_all = ["package", "member"])]
    paths: Vec<PathBuf>,
}

impl Fmt {
    pub fn execute(self, context: &Context) -> Result<ExitCode> {
        let mode = if self.check { Mode::Check } else { Mode::Write };
        fmt(context, &self.files.paths, mode).map(|()| ExitCode::SUCCESS)
    }
}

impl FmtCheck {
    pub fn execute(self, context: &Context) -> Result<ExitCode> {
        Fmt { files: self.files, check: true }.execute(context)
    }
}
