//! `beamtalk build`, and the warning flags that `check` and `test` share.

use std::path::PathBuf;
use std::process::ExitCode;

use crate::build::{Request, Scope, Subject, Warnings};
use crate::commands::build::build;
use crate::commands::watch::{Watched, watch};
use crate::diagnostics::Result;
use crate::project::manifest::TargetKind;
use crate::project::{Context, Entry};
use crate::run::Start;
use crate::ship::Product;

/// Compile the package into an OTP application
#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("product").multiple(true), after_help = "Examples:
  beamtalk build
  beamtalk build --warnings-as-errors ../shop
  beamtalk build --escript --entry 'Main main:' -o shop")]
pub struct Build {
    /// A package, a path inside one, or a .bt file or folder outside any package
    #[arg(conflicts_with = "package")]
    path: Option<PathBuf>,
    /// Compile every file again, changed or not
    #[arg(long)]
    force: bool,
    /// Build only the dependencies, which needs only the manifest and the lock
    #[arg(long)]
    deps_only: bool,
    /// Also make one file that runs wherever Erlang is
    #[arg(long, group = "product", conflicts_with = "deps_only")]
    escript: bool,
    /// What the escript sends [default: what a bare `run` would]
    #[arg(long, value_name = "CLASS SELECTOR", requires = "escript", value_parser = Entry::parse)]
    entry: Option<Entry>,
    /// Also make this [[target]], if it has a `kind`
    #[arg(long, value_name = "NAME", group = "product", conflicts_with_all = ["entry", "deps_only"])]
    target: Option<String>,
    /// Where to put the escript or the target [default: in _build]
    #[arg(short, long, value_name = "PATH", requires = "product")]
    output: Option<PathBuf>,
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
        let subject = Subject::find(context, self.path.as_deref())?;
        if self.watch {
            return watch(context, &Watched::new(subject, scope));
        }
        let Self { force, timings, .. } = self;
        let request =
            Request { scope, force, timings, warnings: self.warnings.choice(), profile: None };
        build(context, subject, &request, self.product()).map(|()| ExitCode::SUCCESS)
    }

    fn product(self) -> Option<Product> {
        let is_wanted = self.escript || self.target.is_some();
        let target = self.target.map(|name| Start::Target { name, arguments: Vec::new() });
        is_wanted.then(|| Product {
            kind: self.escript.then_some(TargetKind::Escript),
            start: target.or(self.entry.map(Start::Entry)).unwrap_or(Start::Usual),
            output: self.output,
            includes_erts: false,
        })
    }
}

#[derive(clap::Args)]
pub struct WarningFlags {
    /// Fail on warnings, but for unresolved names and deprecations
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
