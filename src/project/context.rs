//! What every command is handed.

use std::path::PathBuf;
use std::sync::Arc;

use crate::diagnostics::{Error, Result, Source};
use crate::erlang::Erlang;
use crate::platform::Environment;
use crate::project;
use crate::store::Store;
use crate::terminal::Ui;

const CACHE_MEGABYTES: u32 = 1024;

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

impl Context {
    /// The folder of the package that the command is about, whatever state its manifest is in.
    pub fn project_root(&self) -> Result<PathBuf> {
        if let Some((root, _)) = &self.scripted {
            return Ok(root.clone());
        }
        project::find_root(&self.environment.current_dir, self.package.as_deref())
    }

    pub fn store(&self) -> Result<Store> {
        let megabytes = match self.environment.variable("BEAMTALK_CACHE_MB") {
            None => CACHE_MEGABYTES,
            Some(text) => text.to_str().and_then(|text| text.parse().ok()).ok_or_else(|| {
                Error::new(format!("BEAMTALK_CACHE_MB is '{}', not a number", text.display()))
                    .with_help(format!("give whole megabytes, such as {CACHE_MEGABYTES}"))
            })?,
        };
        Ok(Store::new(&self.environment.beamtalk_home()?, u64::from(megabytes) << 20))
    }

    pub fn erlang(&self) -> Result<Erlang> {
        Erlang::find(&self.environment, &self.store()?)
    }
}
