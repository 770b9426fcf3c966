//! The packages that a `[workspace]` names.

use std::collections::BTreeSet;
use std::path::PathBuf;

use walkdir::WalkDir;

use super::Project;
use super::manifest::{self, Pattern};
use crate::diagnostics::{Diagnostic, Result};
use crate::platform::files;

impl Project {
    /// The members' folders, sorted and with links resolved. Its own is not among them.
    pub fn member_folders(&self) -> Result<BTreeSet<PathBuf>> {
        let Some(Pattern { text, place, .. }) = self.missing_member() else {
            return self.present_member_folders();
        };
        let message = format!("the member {text} has no {}", manifest::FILE_NAME);
        let help = format!("make it with `beamtalk new {text}`, or remove it from the list");
        Err(Diagnostic::error(message).with_help(help).at(place.clone()).into())
    }

    /// The first that is listed by name, and is not there.
    pub fn missing_member(&self) -> Option<&Pattern> {
        let is_there = |it: &Pattern| self.root.join(&it.text).join(manifest::FILE_NAME).is_file();
        self.member_patterns().find(|pattern| !pattern.is_glob() && !is_there(pattern))
    }

    pub fn member_patterns(&self) -> impl Iterator<Item = &Pattern> {
        self.manifest.members.iter().flat_map(|patterns| &patterns.0)
    }

    /// As [`Self::member_folders`], but a member may be missing.
    pub fn present_member_folders(&self) -> Result<BTreeSet<PathBuf>> {
        let mut folders = BTreeSet::new();
        for pattern in self.member_patterns() {
            let (start, depth) = pattern.start_and_depth();
            let walk = WalkDir::new(self.root.join(start)).max_depth(depth).into_iter();
            let is_searched = |entry: &walkdir::DirEntry| {
                let name = entry.file_name().as_encoded_bytes();
                entry.depth() == 0 || !name.starts_with(b".") && name != b"_build"
            };
            for entry in walk.filter_entry(is_searched).flatten() {
                folders.extend(self.member_at(entry.into_path(), pattern)?);
            }
        }
        folders.remove(&self.root);
        Ok(folders)
    }

    fn member_at(&self, folder: PathBuf, pattern: &Pattern) -> Result<Option<PathBuf>> {
        let relative = folder.strip_prefix(&self.root).unwrap_or(&folder).to_string_lossy();
        if !pattern.matches(&relative) || !folder.join(manifest::FILE_NAME).is_file() {
            return Ok(None);
        }
        let real = files::resolve(&folder);
        if !real.starts_with(&self.root) {
            let problem =
                Diagnostic::error(format!("the member {relative} is outside the workspace"));
            let help = "a link may not lead out of it: make that a path dependency";
            return Err(problem.with_help(help).at(pattern.place.clone()).into());
        }
        Ok(Some(real))
    }
}
