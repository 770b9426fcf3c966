//! `beamtalk register`: says where `{ local = true }` dependencies are on this machine.

use crate::deps::local::{Address, Names, Scope};
use crate::diagnostics::{Diagnostic, Result};
use crate::naming::PackageName;
use crate::project::{Context, workspace};

pub enum Action {
    List,
    Add { name: String, address: String },
    Remove { name: String },
}

/// With no `scope`, a name is added for the user, and all scopes are listed or searched.
pub fn register(context: &Context, scope: Option<Scope>, action: Action) -> Result<()> {
    let root = context.project_root().and_then(|start| workspace::root_around(context, &start));
    let root = if matches!(scope, Some(Scope::Project)) { Some(root?) } else { root.ok() };
    let names = Names { context, workspace: root.as_deref() };
    match action {
        Action::List => names.list(scope),
        Action::Remove { name } => names.remove(scope, &name),
        Action::Add { name, address } => {
            let name = PackageName::parse(&name).map_err(Diagnostic::from)?;
            let address = Address::parse(context, &name, &address)?;
            names.register(scope.unwrap_or(Scope::User), &name, &address)
        }
    }
}
