//! What every command is handed.

use std::path::PathBuf;
use std::sync::Arc;

use crate::diagnostics::{Result, Source};
use crate::erlang::Erlang;
use crate::platform::Environment;
use crate::project;
use crate::store::Store;
use crate::terminal::Ui;

#[derive(Debug)]
pub struct Context {
    pub ui: Ui,
    pub environment: Environment,
    /// The value of `--package`.
    pub package: Option<PathBuf>,
    /// The value of `-p`.
    pub member: Option<String>,
    /// The `--config` files.
    pub configs: Vec<PathBuf>,
    /// Under `--build-script`: the root's folder, and the manifest that its script printed.
    pub scripted: Option<(PathBuf, Arc<Source>)>,
    pub ignores_policy: bool,
    /// `--offline`: nothing may use the network.
    pub offline: bool,
    /// `--locked`: nothing may change `beamtalk.lock`.
    pub locked: bool,
}

/// All that the Hex and git clients know of a command.
#[derive(Clone, Debug)]
pub struct FetchContext<'a> {
    pub ui: &'a Ui,
    pub environment: &'a Environment,
    pub store: Store,
    pub offline: bool,
}

impl Context {
    /// The folder of the package that the command is about, whatever state its manifest is in.
    pub fn project_root(&self) -> Result<PathBuf> {
        if let Some((root, _)) = &self.scripted {
            return Ok(root.clone());
        }
        project::find_root(&self.environment.current_dir, self.package.as_deref())
    }

    pub fn store(&self) -> Result<Store> {
        Ok(Store::open(&self.environment)?)
    }

    pub fn for_fetching(&self) -> Result<FetchContext<'_>> {
        let Self { ui, environment, offline, .. } = self;
        Ok(FetchContext { ui, environment, store: self.store()?, offline: *offline })
    }

    pub fn erlang(&self) -> Result<Erlang> {
        Erlang::find(&self.environment, &self.store()?)
    }
}
