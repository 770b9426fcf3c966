use std::path::PathBuf;
use std::process::ExitCode;

use crate::build::{self, Request, Scope, Subject, Warnings};
use crate::context::Context;
use crate::error::Result;
use crate::watch::watch;

/// Compile the package into an OTP application
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  beamtalk build\n  beamtalk build --warnings-as-errors ../shop"
)]
pub struct Build {
    /// A package, a path inside one, or a .bt file outside any package
    #[arg(conflicts_with = "package")]
    path: Option<PathBuf>,
    /// Compile every file again, changed or not
    #[arg(long)]
    force: bool,
    /// Build only the dependencies, which needs only the manifest and the lock
    #[arg(long)]
    deps_only: bool,
    /// Show where the time went
    #[arg(long)]
    timings: bool,
    /// Do it again whenever a source file or manifest changes
    #[arg(long)]
    watch: bool,
    #[command(flatten)]
    warnings: WarningFlags,
}

impl Build {
    pub fn execute(self, context: &Context) -> Result<ExitCode> {
        let scope = if self.deps_only { Scope::Dependencies } else { Scope::Package };
        let Self { force, timings, .. } = self;
        let request =
            Request { scope, force, timings, warnings: self.warnings.choice(), profile: None };
        match Subject::find(context, self.path.as_deref())? {
            subject if self.watch => return watch(context, &subject, scope),
            Subject::Package(root) => build::build_all(context, &root, &request),
            Subject::File(file) => build::build_file(context, &file, &request),
        }?;
        Ok(ExitCode::SUCCESS)
    }
}

#[derive(clap::Args)]
pub struct WarningFlags {
    /// Fail if there is any warning
    #[arg(long, conflicts_with = "no_warnings")]
    warnings_as_errors: bool,
    /// Show errors only
    #[arg(long)]
    no_warnings: bool,
}

impl WarningFlags {
    pub fn choice(&self) -> Warnings {
        match (self.warnings_as_errors, self.no_warnings) {
            (true, _) => Warnings::Deny,
            (_, true) => Warnings::Hide,
            _ => Warnings::Show,
        }
    }
}
