//! Tells whether a file has changed, mostly without reading it.

use std::fs;
use std::path::Path;
use std::time::{Duration, SystemTime};

use serde::{Deserialize, Serialize};

use super::Digest;
use crate::diagnostics::Result;
use crate::platform::files;
use crate::platform::metadata::{self, Timestamp};

/// A file's size, inode and times. No tool can set `changed` back, so an edit always shows.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Stamp {
    size: u64,
    inode: u64,
    modified: Timestamp,
    changed: Timestamp,
}

impl Stamp {
    pub fn of(path: &Path) -> Option<Self> {
        let file = fs::metadata(path).ok()?;
        Some(Self {
            size: file.len(),
            inode: metadata::identity(&file).1,
            modified: metadata::modified(&file),
            changed: metadata::changed(&file),
        })
    }

    /// Whether the file system's clock has moved on, so that another edit would get another stamp.
    pub fn is_settled(&self) -> bool {
        self.changed_before(SystemTime::now() - Duration::from_millis(50))
    }

    pub fn changed_before(&self, moment: SystemTime) -> bool {
        let (seconds, nanoseconds) = self.changed;
        // A time in whole seconds suggests a file system whose clock has steps of up to two.
        let tick = if nanoseconds == 0 { 2 } else { 0 };
        let changed = Duration::new(seconds.unsigned_abs() + tick, nanoseconds as u32);
        moment.duration_since(SystemTime::UNIX_EPOCH).is_ok_and(|moment| changed < moment)
    }
}

/// A file that the build wrote.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Written {
    stamp: Option<Stamp>,
    digest: Digest,
}

impl Written {
    pub fn to(path: &Path, contents: &[u8]) -> Result<Self> {
        files::write_if_changed(path, contents)?;
        Ok(Self { stamp: Stamp::of(path), digest: Digest::of(contents) })
    }

    pub fn digest(&self) -> Digest {
        self.digest
    }

    pub fn is_intact(&self, path: &Path) -> bool {
        self.renew(path).is_some()
    }

    /// The same with the file's present stamp, if it is intact.
    pub fn renew(&self, path: &Path) -> Option<Self> {
        let stamp = Some(Stamp::of(path)?);
        (stamp == self.stamp || Digest::of(&fs::read(path).ok()?) == self.digest)
            .then_some(Self { stamp, digest: self.digest })
    }
}
