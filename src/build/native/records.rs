//! What the last build knew of a unit's Erlang files.

use std::collections::BTreeMap;
use std::io;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::outline::Outline;
use crate::beam::Message;
use crate::build::beams::Sighting;
use crate::build::records::tool_key;
use crate::project::OutputFolder;
use crate::store::{Digest, Stamp, Written, sealed};

#[derive(Default, Serialize, Deserialize)]
pub struct Records {
    /// Of sources and headers. Only a settled stamp gets here.
    outlines: BTreeMap<PathBuf, (Stamp, Outline)>,
    pub by_module: BTreeMap<String, Record>,
    #[serde(skip)]
    pub have_changed: bool,
}

#[derive(Serialize, Deserialize)]
pub struct Record {
    pub source: Digest,
    pub otp: String,
    /// Covers everything that the compiler read.
    pub input: Digest,
    pub messages: Vec<Message>,
    pub beams: Vec<Written>,
}

impl Records {
    pub fn load(folder: &OutputFolder) -> Self {
        sealed::read(&folder.native_records(), tool_key()).unwrap_or_default()
    }

    /// Reads the file only if its stamp has changed.
    pub fn outline(&mut self, location: &Path) -> io::Result<(Sighting, Outline)> {
        let stamp = Stamp::of(location);
        let outline = match self.outlines.get(location) {
            Some((known, outline)) if Some(*known) == stamp => outline.clone(),
            _ => {
                let settled = stamp.filter(Stamp::is_settled);
                let outline = Outline::read(location)?;
                self.outlines
                    .extend(settled.map(|stamp| (location.into(), (stamp, outline.clone()))));
                self.have_changed = true;
                outline
            }
        };
        Ok((Sighting { location: location.to_owned(), stamp, digest: outline.digest }, outline))
    }

    pub fn save(&mut self, folder: &OutputFolder, is_kept: impl Fn(&str) -> bool) {
        if !self.have_changed {
            return;
        }
        self.outlines.retain(|path, _| path.to_str().is_some() && path.exists());
        self.by_module.retain(|module, _| is_kept(module));
        // Old records match no new output, so a read-only project loses only a shortcut.
        let _ = sealed::write(&folder.native_records(), tool_key(), self);
    }
}
