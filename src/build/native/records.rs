//! What the last build knew of a unit's Erlang files.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::scan::Scan;
use crate::build::freshness::observation::{Observation, Observer};
use crate::build::freshness::records::tool_key;
use crate::build::plan::UnitPlan;
use crate::erlang::Message;
use crate::project::OutputFolder;
use crate::store::{Digest, Written, checksummed};

#[derive(Default, Serialize, Deserialize)]
pub struct Records {
    pub observer: Observer,
    /// By the source's path in its package, each with the key that it was made under.
    pub scans: BTreeMap<String, (Digest, Scan)>,
    pub by_module: BTreeMap<String, Record>,
    #[serde(skip)]
    pub have_changed: bool,
}

#[derive(Serialize, Deserialize)]
pub struct Record {
    pub source: Option<Digest>,
    pub otp: String,
    /// Covers everything that the compiler read.
    pub input: Digest,
    /// What its parse transforms read, and the modules that they could call.
    pub transform_reads: Vec<Observation>,
    pub messages: Vec<Message>,
    pub beams: Vec<Written>,
}

impl Records {
    pub fn load(folder: &OutputFolder) -> Self {
        checksummed::read(&folder.native_records(), tool_key()).unwrap_or_default()
    }

    pub fn save(&mut self, unit: &UnitPlan<'_>) {
        let Some(home) = &unit.home else { return };
        if !self.have_changed && !self.observer.has_learnt {
            return;
        }
        self.observer.forget_removed_files();
        self.scans.retain(|path, _| home.project.root.join(path).exists());
        self.by_module.retain(|module, _| unit.native.iter().any(|file| file.module == *module));
        // Stale records match no new output, so a failure here only slows the next build.
        let _ = checksummed::write(&home.output.native_records(), tool_key(), self);
    }
}
