//! The user's cache of compiled files, shared by all projects.

mod digest;
pub mod sealed;

use std::path::{Path, PathBuf};

use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::error::{Error, Result};

pub use digest::Digest;

/// Changes whenever older tools could misread the store.
const FORMAT: &str = "v1";

#[derive(Clone, Debug)]
pub struct Store {
    root: PathBuf,
}

impl Store {
    pub fn new(beamtalk_home: &Path) -> Self {
        Self { root: beamtalk_home.join("cache").join(FORMAT) }
    }

    /// The value stored under `key`. A cut or altered one counts as missing.
    pub fn get<T: DeserializeOwned>(&self, key: Digest) -> Option<T> {
        sealed::read(&self.object_path(key), key)
    }

    pub fn put(&self, key: Digest, value: &(impl Serialize + ?Sized)) -> Result<()> {
        sealed::write(&self.object_path(key), key, value).map_err(Self::advise)
    }

    /// Gives a failure to write in the store its next step.
    pub fn advise(error: Error) -> Error {
        error.with_help("set BEAMTALK_HOME to a writable folder with free space")
    }

    /// A folder for files that a VM must find by name.
    pub fn folder(&self, kind: &str, key: Digest) -> PathBuf {
        self.root.join(kind).join(&key.to_string()[..16])
    }

    fn object_path(&self, key: Digest) -> PathBuf {
        let name = key.to_string();
        self.root.join("objects").join(&name[..2]).join(&name[2..])
    }
}
