//! The user's cache of compiled files, shared by all projects.

mod digest;

use std::fs;
use std::path::{Path, PathBuf};

use crate::error::Result;
use crate::files;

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

    /// The object stored under `key`. A cut or altered one counts as missing.
    pub fn get(&self, key: Digest) -> Option<Vec<u8>> {
        let mut contents = fs::read(self.object_path(key)).ok()?;
        let checksum = contents.split_off(contents.len().checked_sub(Digest::LENGTH)?);
        (checksum == Digest::of(&contents).as_bytes()).then_some(contents)
    }

    pub fn put(&self, key: Digest, contents: &[u8]) -> Result<()> {
        let object = [contents, Digest::of(contents).as_bytes()].concat();
        files::write_atomically(&self.object_path(key), &object)
            .map_err(|error| error.with_help("set BEAMTALK_HOME to a writable folder with space"))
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
