use std::process::ExitCode;

use crate::deps::local::{Address, Names, Scope};
use crate::diagnostics::{Diagnostic, Result};
use crate::naming::PackageName;
use crate::project::{Context, workspace};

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
        let root = context.project_root().and_then(|start| workspace::root_around(context, &start));
        let root = if self.project { Some(root?) } else { root.ok() };
        let names = Names { context, workspace: root.as_deref() };
        match (self.name, self.address) {
            (None, _) => names.list(scope),
            (Some(name), None) => names.remove(scope, &name),
            (Some(name), Some(typed)) => {
                let name = PackageName::parse(&name).map_err(Diagnostic::from)?;
                let address = Address::parse(context, &name, &typed)?;
                names.register(scope.unwrap_or(Scope::User), &name, &address)
            }
        }?;
        Ok(ExitCode::SUCCESS)
    }
}
