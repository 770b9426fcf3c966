//! Finds a `{ local = true }` package, and on a terminal asks for one that is unknown.

use super::Resolver;
use crate::deps::key::{Key, Location};
use crate::deps::sources::local::{Address, Names, Scope};
use crate::diagnostics::{Diagnostic, Result};
use crate::naming::PackageName;
use crate::project::Reference;
use crate::project::manifest::Dependency;

impl Resolver<'_> {
    pub(super) fn locate(&self, Dependency { name, place, .. }: &Dependency) -> Result<Location> {
        self.local.get(name, || {
            let names = Names { context: self.context, workspace: Some(self.workspace.root()) };
            let address = match names.find(name)? {
                None if self.git.may_prompt() => self.ask(&names, name)?,
                found => found,
            };
            address.map(location).ok_or_else(|| {
                let help = format!("run `beamtalk register {name} PATH_OR_GIT_URL`, or put its folder in one of BEAMTALK_PACKAGE_PATH");
                let problem = Diagnostic::error(format!("the local package {name} is not registered"));
                problem.with_help(help).at(place.clone()).into()
            })
        })
    }

    /// `None` if the user gives up.
    fn ask(&self, names: &Names<'_>, name: &PackageName) -> Result<Option<Address>> {
        let ui = &self.context.ui;
        let address = loop {
            let question = format!("Where is the package {name}? Give a folder or a git URL:");
            let Some(typed) = ui.ask(&question).filter(|typed| !typed.is_empty()) else {
                return Ok(None);
            };
            let checked = Address::parse(self.context, name, &typed).and_then(|address| {
                self.load(&Key::Package(name.clone(), location(address.clone())), None)?;
                Ok(address)
            });
            match checked {
                Ok(address) => break address,
                Err(error) => ui.report(&error.diagnostics),
            }
        };
        while let Some(typed) =
            ui.ask("Save it for the [p]roject, [u]ser or [t]eam, or [n]ot at all? [u]")
        {
            let typed = if typed.is_empty() { "u".to_owned() } else { typed.to_lowercase() };
            if typed.starts_with('n') {
                break;
            }
            let Some(scope) = Scope::ALL.into_iter().find(|it| it.name().starts_with(&typed))
            else {
                continue;
            };
            match names.register(scope, name, &address) {
                Ok(()) => break,
                Err(error) => ui.report(&error.diagnostics),
            }
        }
        Ok(Some(address))
    }
}

fn location(address: Address) -> Location {
    match address {
        Address::Folder(folder) => Location::Folder(folder),
        Address::Git(url) => Location::Git(url, Reference::DefaultBranch),
    }
}
