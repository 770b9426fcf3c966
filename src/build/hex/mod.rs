//! The Hex packages of a build.

use std::path::PathBuf;

use crate::store::Digest;

pub struct Installed {
    pub digest: Digest,
    applications: Vec<(String, PathBuf, Vec<String>)>,
}

impl Installed {
    pub fn none() -> Self {
        Self { digest: Digest::of(&[]), applications: Vec::new() }
    }

    /// Each with its package.
    pub fn modules(&self) -> impl Iterator<Item = (&str, &str)> {
        self.applications
            .iter()
            .flat_map(|(p, _, all)| all.iter().map(|m| (p.as_str(), m.as_str())))
    }

    pub fn defines(&self, module: &str) -> bool {
        self.modules().any(|(_, name)| name == module)
    }

    pub fn code_path(&self) -> impl Iterator<Item = PathBuf> {
        self.applications.iter().map(|(_, ebin, _)| ebin.clone())
    }
}
