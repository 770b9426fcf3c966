//! A folder of files, which is whole and unaltered or else is made again.

use std::fs;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

use walkdir::WalkDir;

use super::{Digest, Lock, Stamp, Store, sealed};
use crate::diagnostics::{IoResult, Result};
use crate::platform::files;
use crate::terminal::Ui;

pub struct Tree {
    folder: PathBuf,
    key: Digest,
}

/// The hash of the files' stamps, which spares the reading, and the hash of what they hold.
type Receipt = (Digest, Digest);

impl Tree {
    pub fn new(store: &Store, kind: &str, key: Digest) -> Self {
        Self::at(store.folder(kind, key), key)
    }

    pub fn at(folder: PathBuf, key: Digest) -> Self {
        Self { folder, key }
    }

    /// The files' folder, with links resolved, if it is intact.
    pub fn get(&self) -> Option<PathBuf> {
        let (stamps, contents) = sealed::read::<Receipt>(&self.receipt(), self.key)?;
        let files = self.files();
        let intact = hash(&files, stamp)? == stamps || hash(&files, content)? == contents;
        intact.then(|| files.canonicalize().ok())?
    }

    /// As [`Self::get`], after having `fill` put the files in an empty folder if need be.
    pub fn get_or_fill(
        &self,
        purpose: &str,
        ui: &Ui,
        fill: impl FnOnce(&Path) -> Result<()>,
    ) -> Result<PathBuf> {
        if let Some(files) = self.get() {
            return Ok(files);
        }
        let _lock = Lock::on_folder(&self.folder, purpose, ui).map_err(Store::advise)?;
        if let Some(files) = self.get() {
            return Ok(files);
        }
        // The child of a killed command may still be writing in its scratch folder.
        let _ = files::remove_all_but(&self.folder, &[].into());
        let scratch = tempfile::tempdir_in(&self.folder).cannot("write in", &self.folder)?;
        let (fresh, files) = (scratch.path().join("files"), self.files());
        fs::create_dir(&fresh).cannot("create", &fresh)?;
        fill(&fresh)?;
        files::remove(&files)?;
        fs::rename(&fresh, &files).cannot("create", &files)?;
        if let Some(receipt) = hash(&files, stamp).zip(hash(&files, content)) {
            sealed::write(&self.receipt(), self.key, &receipt)?;
        }
        files.canonicalize().cannot("open", &files)
    }

    fn files(&self) -> PathBuf {
        self.folder.join("files")
    }

    fn receipt(&self) -> PathBuf {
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
        parts.push(path.strip_prefix(folder).ok()?.as_os_str().as_bytes().to_vec());
        parts.push(match entry.path_is_symlink() {
            true => fs::read_link(path).ok()?.as_os_str().as_bytes().to_vec(),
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
