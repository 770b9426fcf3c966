//! `beamtalk generate`.

use std::process::ExitCode;

use crate::commands::generate;
use crate::diagnostics::Result;
use crate::project::Context;

const EXAMPLE: &str = "Example:\n  beamtalk generate native KeyValueStore";

/// Write a source file for you to fill in
#[derive(clap::Subcommand)]
#[command(after_help = EXAMPLE)]
pub enum Generate {
    /// Write the skeleton of a `native:` class's Erlang module into native/
    #[command(after_help = EXAMPLE)]
    Native {
        /// A class in src/ that is declared with `native: MODULE`
        class: String,
    },
}

impl Generate {
    pub fn execute(self, context: &Context) -> Result<ExitCode> {
        let Self::Native { class } = self;
        generate::native(context, &class)?;
        Ok(ExitCode::SUCCESS)
    }
}
