//! What a file, a folder or a variable held when a job read it, and whether it still does.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use crate::erlang::Read;
use crate::platform::Environment;
use crate::store::{Digest, Stamp};

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Observation {
    pub read: Read,
    /// `None` if there was no such thing.
    pub digest: Option<Digest>,
    #[serde(skip)]
    pub stamp: Option<Stamp>,
}

impl Observation {
    /// The file or folder, if one was there.
    pub fn found(&self) -> Option<&Path> {
        match &self.read {
            Read::Path(path) if self.digest.is_some() => Some(path),
            _ => None,
        }
    }

    /// Whether nothing has written there since, during this command.
    pub fn is_untouched(&self) -> bool {
        match &self.read {
            Read::Path(path) => Stamp::of(path) == self.stamp && digest_of(path) == self.digest,
            Read::Variable(_) => true,
        }
    }
}

/// Makes observations. It reads a file only if the file's stamp has changed.
#[derive(Default, Serialize, Deserialize)]
pub struct Observer {
    /// Only a settled stamp gets here.
    known: BTreeMap<PathBuf, (Stamp, Digest)>,
    #[serde(skip)]
    pub has_learnt: bool,
}

impl Observer {
    pub fn observe(&mut self, read: Read, environment: &Environment) -> Observation {
        let (digest, stamp) = match &read {
            Read::Path(path) => {
                let stamp = Stamp::of(path);
                (stamp.and_then(|stamp| self.digest(path, stamp)), stamp)
            }
            Read::Variable(name) => {
                let value = environment.exact_variable(name);
                (value.map(|value| Digest::of(value.as_encoded_bytes())), None)
            }
        };
        Observation { read, digest, stamp }
    }

    pub fn observe_all(
        &mut self,
        reads: impl IntoIterator<Item = Read>,
        environment: &Environment,
    ) -> Vec<Observation> {
        reads.into_iter().map(|read| self.observe(read, environment)).collect()
    }

    /// The same with today's stamps, if every one of them still holds.
    pub fn confirm(
        &mut self,
        earlier: &[Observation],
        environment: &Environment,
    ) -> Option<Vec<Observation>> {
        let again = |old: &Observation| {
            Some(self.observe(old.read.clone(), environment)).filter(|new| new.digest == old.digest)
        };
        earlier.iter().map(again).collect()
    }

    pub fn forget_removed_files(&mut self) {
        self.known.retain(|path, _| path.to_str().is_some() && path.exists());
    }

    fn digest(&mut self, path: &Path, stamp: Stamp) -> Option<Digest> {
        if let Some((_, digest)) = self.known.get(path).filter(|(known, _)| *known == stamp) {
            return Some(*digest);
        }
        let is_settled = stamp.is_settled();
        let digest = digest_of(path)?;
        if is_settled {
            self.known.insert(path.to_owned(), (stamp, digest));
            self.has_learnt = true;
        }
        Some(digest)
    }
}

/// Of a file's bytes, or of the names in a folder. Reading a device or a pipe might never end.
fn digest_of(path: &Path) -> Option<Digest> {
    if fs::metadata(path).ok()?.is_file() {
        return fs::read(path).ok().map(|bytes| Digest::of(&bytes));
    }
    let entries = fs::read_dir(path).into_iter().flatten().flatten();
    let mut names: Vec<_> = entries.map(|entry| entry.file_name()).collect();
    names.sort_unstable();
    Some(Digest::of_parts(names.iter().map(|name| name.as_encoded_bytes())))
}
