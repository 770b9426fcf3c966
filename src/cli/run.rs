//! `beamtalk run`.

use std::ffi::OsString;
use std::process::ExitCode;

use crate::commands::watch::{Watched, watch};
use crate::diagnostics::{Diagnostic, Result};
use crate::project::{Context, Entry};
use crate::run::{self, Start};

const WRONG_USAGE: u8 = 2;

/// Build the package and run it
#[derive(clap::Args)]
#[command(after_help = "Examples:
  beamtalk run                        the default target, the [application], or `Main run`
  beamtalk run --target report a.csv  a [[target]] of the manifest
  beamtalk run Report print           a class-side method
  beamtalk run Report main: a.csv     one that takes a List of Strings")]
pub struct Run {
    /// Start it again whenever a source file or manifest changes
    #[arg(long)]
    watch: bool,
    /// Run this [[target]]; the words that follow are its arguments
    #[arg(long, value_name = "NAME")]
    target: Option<String>,
    /// The class to send to, or `.` for the package's default
    class: Option<String>,
    /// A unary selector, or one keyword such as `main:`
    selector: Option<String>,
    /// The arguments for a keyword selector
    #[arg(trailing_var_arg = true, allow_hyphen_values = true, value_name = "ARGS")]
    arguments: Vec<OsString>,
}

impl Run {
    pub fn execute(self, context: &Context) -> Result<ExitCode> {
        let is_watching = self.watch;
        match self.entry() {
            Ok(_) if is_watching => watch(context, &Watched::package(context)?),
            Ok(entry) => run::run(context, entry),
            Err(mistake) => {
                context.ui.report(&[Diagnostic::error(mistake)]);
                Ok(ExitCode::from(WRONG_USAGE))
            }
        }
    }

    fn entry(self) -> Result<Start, String> {
        if let Some(name) = self.target {
            let words = self.class.into_iter().chain(self.selector).map(OsString::from);
            return Ok(Start::Target { name, arguments: words.chain(self.arguments).collect() });
        }
        match (self.class.as_deref(), self.selector.as_deref()) {
            (None | Some("."), None) => Ok(Start::Usual),
            (Some("."), Some(_)) => Err("`run .` takes no arguments: pass them to a keyword \
                 selector, as in `beamtalk run Main main: ARGS`"
                .to_owned()),
            (class, Some(selector)) => {
                Entry::new(class.unwrap_or_default(), selector, self.arguments).map(Start::Entry)
            }
            (Some(class), None) => {
                let example = Entry::new(class, "run", Vec::new())?;
                Err(format!("`{class}` needs a selector, as in `beamtalk run {example}`"))
            }
        }
    }
}
