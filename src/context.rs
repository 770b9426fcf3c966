//! What every command is handed.

use std::path::PathBuf;

use crate::beam::Erlang;
use crate::environment::Environment;
use crate::error::Result;
use crate::project;
use crate::store::Store;
use crate::ui::Ui;

#[derive(Debug)]
pub struct Context {
    pub ui: Ui,
    pub environment: Environment,
    /// The value of `--package`.
    pub package: Option<PathBuf>,
    /// `--offline`: nothing may use the network.
    pub offline: bool,
    /// `--locked`: nothing may change `beamtalk.lock`.
    pub locked: bool,
}

impl Context {
    /// The folder of the package that the command is about, whatever state its manifest is in.
    pub fn project_root(&self) -> Result<PathBuf> {
        project::find_root(&self.environment.current_dir, self.package.as_deref())
    }

    pub fn store(&self) -> Result<Store> {
        Ok(Store::new(&self.environment.beamtalk_home()?))
    }

    pub fn erlang(&self) -> Result<Erlang> {
        Erlang::find(&self.environment, &self.store()?)
    }
}
