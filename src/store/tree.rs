//! A cached folder of files. If any of them is missing or altered, the folder is made again.

use std::fs;
use std::path::{Path, PathBuf};

use tempfile::TempDir;
use walkdir::WalkDir;

use super::{Digest, Lock, Stamp, Store, StoreError, checksummed};
use crate::diagnostics::{Error, IoResult, Result};
use crate::platform::files;
use crate::terminal::Ui;

pub struct Tree {
    folder: PathBuf,
    key: Digest,
    write_error: fn(Error) -> StoreError,
}

/// The hash of the files' stamps, and of their contents. Files are read only if the first differs.
type Hashes = (Digest, Digest);

impl Tree {
    /// In the store.
    pub fn new(store: &Store, kind: &str, key: Digest) -> Self {
        Self { folder: store.folder(kind, key), key, write_error: StoreError::Unwritable }
    }

    /// Outside the store.
    pub fn at(folder: PathBuf, key: Digest) -> Self {
        Self { folder, key, write_error: StoreError::Elsewhere }
    }

    /// The files' folder, with links resolved, if it is intact.
    pub fn get(&self) -> Option<PathBuf> {
        let (stamps, contents) = checksummed::read::<Hashes>(&self.hashes_file(), self.key)?;
        let files = self.files();
        let intact = hash(&files, stamp)? == stamps || hash(&files, content)? == contents;
        intact.then(|| files.canonicalize().ok())?
    }

    /// As [`Self::get`], after having `fill` put the files in an empty folder if need be.
    pub fn get_or_fill<E: From<StoreError>>(
        &self,
        purpose: &str,
        ui: &Ui,
        fill: impl FnOnce(&Path) -> Result<(), E>,
    ) -> Result<PathBuf, E> {
        if let Some(files) = self.get() {
            return Ok(files);
        }
        let _lock = Lock::on_folder(&self.folder, purpose, ui).map_err(self.write_error)?;
        if let Some(files) = self.get() {
            return Ok(files);
        }
        let (_scratch, fresh) = self.empty_folder().map_err(self.write_error)?;
        fill(&fresh)?;
        Ok(self.install(&fresh).map_err(self.write_error)?)
    }

    /// A folder to fill, inside a temporary one.
    fn empty_folder(&self) -> Result<(TempDir, PathBuf)> {
        // The child of a killed command may still be writing in its scratch folder.
        let _ = files::remove_all_but(&self.folder, &[].into());
        let scratch = tempfile::tempdir_in(&self.folder).cannot("write in", &self.folder)?;
        let fresh = scratch.path().join("files");
        fs::create_dir(&fresh).cannot("create", &fresh)?;
        Ok((scratch, fresh))
    }

    /// Moves `fresh` into place, and records its hashes.
    fn install(&self, fresh: &Path) -> Result<PathBuf> {
        let files = self.files();
        files::remove(&files)?;
        fs::rename(fresh, &files).cannot("create", &files)?;
        if let Some(hashes) = hash(&files, stamp).zip(hash(&files, content)) {
            checksummed::write(&self.hashes_file(), self.key, &hashes)?;
        }
        files.canonicalize().cannot("open", &files)
    }

    fn files(&self) -> PathBuf {
        self.folder.join("files")
    }

    fn hashes_file(&self) -> PathBuf {
        self.folder.join("receipt")
    }
}

fn hash(folder: &Path, describe: fn(&Path) -> Option<Vec<u8>>) -> Option<Digest> {
    let mut parts = Vec::new();
    for entry in WalkDir::new(folder).sort_by_file_name() {
        let entry = entry.ok()?;
        let path = entry.path();
        if entry.file_type().is_dir() {
            continue;
        }
        parts.push(path.strip_prefix(folder).ok()?.as_os_str().as_encoded_bytes().to_vec());
        parts.push(match entry.path_is_symlink() {
            true => fs::read_link(path).ok()?.as_os_str().as_encoded_bytes().to_vec(),
            false => describe(path)?,
        });
    }
    Some(Digest::of_parts(parts.iter().map(Vec::as_slice)))
}

fn stamp(path: &Path) -> Option<Vec<u8>> {
    postcard::to_stdvec(&Stamp::of(path)?).ok()
}

fn content(path: &Path) -> Option<Vec<u8>> {
    Some(Digest::of(&fs::read(path).ok()?).as_bytes().to_vec())
}
