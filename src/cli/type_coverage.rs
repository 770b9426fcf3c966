//! `beamtalk type-coverage`.

use std::path::PathBuf;
use std::process::ExitCode;

use crate::commands::type_coverage::{Request, report};
use crate::diagnostics::Result;
use crate::project::Context;

/// Report the share of expressions whose type is known
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  beamtalk type-coverage --detail --class Cart\n  \
                        beamtalk type-coverage --at-least 75 --format json")]
pub struct TypeCoverage {
    /// A package, a file or folder inside one, or a .bt file or folder outside any package
    #[arg(conflicts_with = "package")]
    path: Option<PathBuf>,
    /// List each expression of unknown type, and why it is
    #[arg(long)]
    detail: bool,
    /// How to print the report
    #[arg(long, value_enum, default_value_t = Format::Text)]
    format: Format,
    /// Fail if less than this many per cent are known
    #[arg(long, value_name = "N", value_parser = percentage)]
    at_least: Option<f64>,
    /// Report on this class alone
    #[arg(long, value_name = "NAME")]
    class: Option<String>,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Format {
    Text,
    Json,
}

fn percentage(written: &str) -> std::result::Result<f64, &'static str> {
    let number = written.parse().ok().filter(|it| (0.0..=100.0).contains(it));
    number.ok_or("write a number from 0 to 100")
}

impl TypeCoverage {
    pub fn execute(self, context: &Context) -> Result<ExitCode> {
        let Self { path, detail, format, at_least, class } = &self;
        let (path, class, json) = (path.as_deref(), class.as_deref(), *format == Format::Json);
        let request = Request { path, class, at_least: *at_least, detail: *detail, json };
        report(context, &request).map(|()| ExitCode::SUCCESS)
    }
}
