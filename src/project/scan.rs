//! Finds source files.

use std::collections::{HashSet, VecDeque};
use std::ffi::OsStr;
use std::fs;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use super::manifest;
use crate::diagnostics::{Error, IoResult, Result};
use crate::platform::metadata::identity;

/// The files below `folder` with one of `extensions`, sorted, as `/`-separated relative paths.
///
/// Hidden files, such as editors' lock files, are left out. Links are followed after the real
/// folders, so a file that is reached twice counts once, under its own name.
pub fn scan(folder: &Path, extensions: &[&str]) -> Result<Vec<String>> {
    let seen = match fs::metadata(folder) {
        Err(cause) if cause.kind() == ErrorKind::NotFound => return Ok(Vec::new()),
        other => HashSet::from([identity(&other.cannot("read", folder)?)]),
    };
    let mut scanner =
        Scanner { folder, extensions, seen, links: VecDeque::new(), found: Vec::new() };
    scanner.read_folder(Path::new(""))?;
    if !scanner.links.is_empty() {
        // A link to a folder above would sweep in tests and build outputs.
        let real_folder = fs::canonicalize(folder).cannot("read", folder)?;
        scanner.seen.extend(real_folder.ancestors().flat_map(fs::metadata).map(|m| identity(&m)));
    }
    while let Some(link) = scanner.links.pop_front() {
        if let Ok(target) = fs::metadata(folder.join(&link))
            && !scanner.seen.contains(&identity(&target))
        {
            scanner.visit(&link, &target)?;
        }
    }
    scanner.found.sort();
    Ok(scanner.found)
}

/// The `.bt` files below `folder`, without those of the packages there or of a `_build`.
pub fn scan_outside_packages(folder: &Path) -> Result<Vec<String>> {
    let is_foreign = |above: &Path| {
        above.ends_with("_build")
            || above.file_name().is_some() && folder.join(above).join(manifest::FILE_NAME).exists()
    };
    let mut found = scan(folder, &["bt"])?;
    found.retain(|path| !Path::new(path).ancestors().skip(1).any(is_foreign));
    Ok(found)
}

struct Scanner<'a> {
    folder: &'a Path,
    extensions: &'a [&'a str],
    seen: HashSet<(u64, u64)>,
    links: VecDeque<PathBuf>,
    found: Vec<String>,
}

impl Scanner<'_> {
    fn read_folder(&mut self, relative: &Path) -> Result<()> {
        let folder = self.folder.join(relative);
        let mut entries: Vec<_> =
            fs::read_dir(&folder).and_then(Iterator::collect).cannot("read", &folder)?;
        entries.sort_by_cached_key(fs::DirEntry::file_name);
        for entry in entries {
            if entry.file_name().as_encoded_bytes().starts_with(b".") {
                continue;
            }
            let path = relative.join(entry.file_name());
            match entry.metadata() {
                Ok(metadata) if metadata.is_symlink() => self.links.push_back(path),
                Ok(metadata) => self.visit(&path, &metadata)?,
                // An editor's temporary file can vanish between the listing and here.
                Err(cause) if cause.kind() == ErrorKind::NotFound => {}
                Err(cause) => return Err(Error::io("read", &entry.path(), &cause)),
            }
        }
        Ok(())
    }

    fn visit(&mut self, relative: &Path, metadata: &fs::Metadata) -> Result<()> {
        let is_wanted =
            |extension: &OsStr| self.extensions.iter().any(|wanted| *wanted == extension);
        if metadata.is_dir() {
            if self.seen.insert(identity(metadata)) {
                self.read_folder(relative)?;
            }
        } else if metadata.is_file() && relative.extension().is_some_and(is_wanted) {
            self.seen.insert(identity(metadata));
            self.found.push(relative.to_string_lossy().into_owned());
        }
        Ok(())
    }
}
