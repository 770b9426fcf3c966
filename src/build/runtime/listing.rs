//! Tells from folder listings alone that two copies of the runtime are hard links to the same files.

use std::collections::HashSet;
use std::ffi::OsString;
use std::path::Path;

use crate::naming::{RUNTIME_APPLICATION, STDLIB_APPLICATION};
use crate::platform::metadata;

const FOLDERS: [(&str, &str); 3] =
    [(RUNTIME_APPLICATION, "ebin"), (RUNTIME_APPLICATION, "include"), (STDLIB_APPLICATION, "ebin")];

/// The device, inode and name of each file.
#[derive(PartialEq)]
pub struct Listing(Vec<(u64, u64, OsString)>);

impl Listing {
    pub fn of(lib: &Path) -> Option<Self> {
        let mut files = Vec::new();
        for (application, part) in FOLDERS {
            files.extend(metadata::identities_in(&lib.join(application).join(part)).ok()?);
        }
        files.sort_unstable();
        Some(Self(files))
    }

    /// Some file systems list one made-up inode for every file.
    pub fn has_real_inodes(&self) -> bool {
        self.0.iter().map(|file| file.1).collect::<HashSet<_>>().len() == self.0.len()
    }
}
