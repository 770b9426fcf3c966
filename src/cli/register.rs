//! `beamtalk register`.

use std::process::ExitCode;

use crate::commands::register::{Action, register};
use crate::deps::local::Scope;
use crate::diagnostics::Result;
use crate::project::Context;

/// Say where a `{ local = true }` dependency is on this machine
#[derive(clap::Args)]
#[command(after_help = "Examples:
  beamtalk register types ../types --project
  beamtalk register json https://example.com/json.git
  beamtalk register --list
  beamtalk register --remove json")]
pub struct Register {
    /// The package's name
    #[arg(required_unless_present = "list", conflicts_with = "list")]
    name: Option<String>,
    /// Its folder, or its git repository
    #[arg(value_name = "PATH_OR_GIT_URL", required_unless_present_any = ["list", "remove"])]
    address: Option<String>,
    /// Show the names that are registered
    #[arg(long, conflicts_with = "remove")]
    list: bool,
    /// Forget NAME
    #[arg(long, conflicts_with = "address")]
    remove: bool,
    /// For this project alone, which beats the other two
    #[arg(long, group = "scope")]
    project: bool,
    /// For all your projects, which beats --team [default]
    #[arg(long, group = "scope")]
    user: bool,
    /// For every user of this machine
    #[arg(long, group = "scope")]
    team: bool,
}

impl Register {
    pub fn execute(self, context: &Context) -> Result<ExitCode> {
        let flags = Scope::ALL.into_iter().zip([self.project, self.user, self.team]);
        let scope = flags.into_iter().find_map(|(scope, is_set)| is_set.then_some(scope));
        let action = match (self.name, self.address) {
            (None, _) => Action::List,
            (Some(name), None) => Action::Remove { name },
            (Some(name), Some(address)) => Action::Add { name, address },
        };
        register(context, scope, action).map(|()| ExitCode::SUCCESS)
    }
}
