//! The user's cache of compiled files and fetched packages, shared by all projects.

mod digest;
mod eviction;
mod lock;
pub mod sealed;
mod stamp;
mod tree;

use std::path::{Path, PathBuf};

use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::diagnostics::{Error, Result};
use crate::platform::files;
use crate::terminal::Ui;

pub use digest::{Digest, hexadecimal};
pub use lock::Lock;
pub use stamp::{Stamp, Written};
pub use tree::Tree;

/// Changes whenever older tools could misread the store.
const FORMAT: &str = "v1";
const CACHE: &str = "cache";

#[derive(Clone, Debug)]
pub struct Store {
    home: PathBuf,
    root: PathBuf,
    /// The folder of its values.
    objects: PathBuf,
    /// In bytes.
    limit: Option<u64>,
}

impl Store {
    /// `limit` is the most bytes of values to keep.
    pub fn new(beamtalk_home: &Path, limit: u64) -> Self {
        let root = beamtalk_home.join(CACHE).join(FORMAT);
        Self {
            home: beamtalk_home.to_owned(),
            objects: root.join("objects"),
            root,
            limit: Some(limit),
        }
    }

    /// Values that only the network could bring back, and so are never dropped.
    pub fn downloads(&self) -> Self {
        Self { objects: self.bucket("downloads"), limit: None, ..self.clone() }
    }

    /// Holds this store, and those of other versions of the tool.
    pub fn cache_folder(&self) -> PathBuf {
        self.home.join(CACHE)
    }

    /// Makes [`Self::clean`] wait. A home that cannot be made has nothing to protect.
    pub fn hold(&self, ui: &Ui) -> Option<Lock> {
        Lock::shared(&self.home, "cleaning the cache", ui).ok()
    }

    /// Calls `first` once no other command is using the cache.
    pub fn clean(&self, ui: &Ui, first: impl FnOnce(&Self)) -> Result<()> {
        let _lock = Lock::on_folder(&self.home, "with the cache", ui)?;
        first(self);
        files::remove(&self.cache_folder())
    }

    /// The value stored under `key`. A cut or altered one counts as missing.
    pub fn get<T: DeserializeOwned>(&self, key: Digest) -> Option<T> {
        let path = self.object_path(key);
        sealed::read(&path, key).inspect(|_| self.limit.iter().for_each(|_| eviction::touch(&path)))
    }

    /// Whether something is stored under `key`, whole or not.
    pub fn has(&self, key: Digest) -> bool {
        self.object_path(key).is_file()
    }

    pub fn put(&self, key: Digest, value: &(impl Serialize + ?Sized)) -> Result<()> {
        let path = self.object_path(key);
        sealed::write(&path, key, value).map_err(Self::advise)?;
        if let Some(limit) = self.limit {
            eviction::after_writing(&path, key, &self.objects, limit);
        }
        Ok(())
    }

    /// Gives a failure to write in the store its next step.
    pub fn advise(error: Error) -> Error {
        error.with_help("set BEAMTALK_HOME to a writable folder with free space")
    }

    /// A folder for files that another program must find by name.
    pub fn folder(&self, kind: &str, key: Digest) -> PathBuf {
        self.bucket(kind).join(&key.to_string()[..16])
    }

    /// Holds every folder of one kind.
    pub fn bucket(&self, kind: &str) -> PathBuf {
        self.root.join(kind)
    }

    fn object_path(&self, key: Digest) -> PathBuf {
        let name = key.to_string();
        self.objects.join(&name[..2]).join(&name[2..])
    }
}
