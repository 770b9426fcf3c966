//! The user's cache of compiled files and fetched packages, shared by all projects.

pub mod checksummed;
mod digest;
mod error;
mod eviction;
mod lock;
mod stamp;
mod tree;

use std::path::PathBuf;

use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::diagnostics::{Error, Result};
use crate::platform::{Environment, files};
use crate::terminal::Ui;

pub use digest::{Digest, hexadecimal};
pub use error::StoreError;
pub use lock::Lock;
pub use stamp::{Stamp, Written};
pub use tree::Tree;

/// Changes whenever older tools could misread the store.
const FORMAT: &str = "v1";
const CACHE: &str = "cache";
/// The limit on the size of its values, unless `BEAMTALK_CACHE_MB` gives another.
const DEFAULT_MEGABYTES: u32 = 1024;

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
    /// The one in `BEAMTALK_HOME`. Nothing is created until something is stored.
    pub fn open(environment: &Environment) -> Result<Self, StoreError> {
        let megabytes = match environment.variable("BEAMTALK_CACHE_MB") {
            None => DEFAULT_MEGABYTES,
            Some(text) => {
                let text = text.to_string_lossy();
                text.parse().map_err(|_| StoreError::InvalidLimit(text.into_owned()))?
            }
        };
        let home = environment.beamtalk_home().map_err(StoreError::Elsewhere)?;
        let root = home.join(CACHE).join(FORMAT);
        let limit = Some(u64::from(megabytes) << 20);
        Ok(Self { home, objects: root.join("objects"), root, limit })
    }

    /// The part for downloads, which are never evicted since an offline build needs them.
    pub fn downloads(&self) -> Self {
        Self { objects: self.bucket("downloads"), limit: None, ..self.clone() }
    }

    /// Holds this store, and those of other versions of the tool.
    pub fn cache_folder(&self) -> PathBuf {
        self.home.join(CACHE)
    }

    /// Makes [`Self::clean`] wait until the lock is dropped. `None` if the home cannot be created.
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
        checksummed::read(&path, key)
            .inspect(|_| self.limit.iter().for_each(|_| eviction::touch(&path)))
    }

    /// Whether something is stored under `key`, whole or not.
    pub fn has(&self, key: Digest) -> bool {
        self.object_path(key).is_file()
    }

    pub fn put(&self, key: Digest, value: &(impl Serialize + ?Sized)) -> Result<(), StoreError> {
        let path = self.object_path(key);
        checksummed::write(&path, key, value).map_err(StoreError::Unwritable)?;
        if let Some(limit) = self.limit {
            eviction::after_writing(&path, key, &self.objects, limit);
        }
        Ok(())
    }

    /// Adds the next step to a failure to write in one of the store's folders.
    pub fn advise(error: Error) -> Error {
        StoreError::Unwritable(error).into()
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
