//! A release's tarball. All of it is checked in memory before any of it reaches the disk.

use std::collections::{BTreeMap, HashSet};
use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Component, Path, PathBuf};
use std::time::SystemTime;

use flate2::read::MultiGzDecoder;
use tar::{Archive, EntryType};
use walkdir::WalkDir;

use super::Pin;
use super::error::HexError;
use crate::diagnostics::{IoResult, Result};
use crate::erlang::Term;
use crate::platform::files;
use crate::store::hexadecimal;

/// These three are hex.pm's own limits.
pub const MAX_BYTES: u64 = 16 << 20;
const MAX_UNPACKED_BYTES: u64 = 128 << 20;
const MAX_METADATA_BYTES: usize = 1 << 20;

pub struct Tarball {
    pub metadata: Vec<Term>,
    entries: BTreeMap<PathBuf, Entry>,
}

enum Entry {
    File { bytes: Vec<u8>, is_executable: bool },
    Folder,
    Link(PathBuf),
}

pub fn checksum(bytes: &[u8]) -> String {
    hexadecimal(ring::digest::digest(&ring::digest::SHA256, bytes).as_ref())
}

impl Tarball {
    pub fn read(pin: &Pin, bytes: &[u8]) -> Result<Self, HexError> {
        Self::parse(bytes).map_err(|fault| HexError::UnsafeTarball {
            release: pin.to_string(),
            fault: fault.to_string(),
        })
    }

    fn parse(bytes: &[u8]) -> io::Result<Self> {
        let outer = Self { metadata: Vec::new(), entries: entries(bytes)? };
        let part = |name| outer.file(name).ok_or_else(|| fault(format!("it has no {name}")));
        if part("VERSION")?.trim_ascii() != b"3" {
            return Err(fault("its format is not version 3".to_owned()));
        }
        let metadata = part("metadata.config")?;
        if metadata.len() > MAX_METADATA_BYTES {
            return Err(fault("its metadata is over the limit of 1 MB".to_owned()));
        }
        let mut inflated = Vec::new();
        let contents = MultiGzDecoder::new(part("contents.tar.gz")?);
        if contents.take(MAX_UNPACKED_BYTES + 1).read_to_end(&mut inflated)? as u64
            > MAX_UNPACKED_BYTES
        {
            return Err(fault(format!("it is over the limit of {} MB", MAX_UNPACKED_BYTES >> 20)));
        }
        let mut entries = entries(&inflated)?;
        // Hex's own client leaves this, and scripts tell a Hex package from a checkout by it.
        let copy = Entry::File { bytes: metadata.to_vec(), is_executable: false };
        entries.entry("hex_metadata.config".into()).or_insert(copy);
        Ok(Self { metadata: Term::consult(&String::from_utf8_lossy(metadata)), entries })
    }

    pub fn file(&self, path: &str) -> Option<&[u8]> {
        match self.entries.get(Path::new(path))? {
            Entry::File { bytes, .. } => Some(bytes),
            Entry::Folder | Entry::Link(_) => None,
        }
    }

    pub fn paths(&self) -> impl Iterator<Item = &Path> {
        self.entries.keys().map(PathBuf::as_path)
    }

    /// Every file gets `date`, so that `make` does not rebuild shipped generated files.
    pub fn unpack(&self, folder: &Path, date: SystemTime) -> Result<()> {
        files::remove(folder)?;
        for (path, entry) in &self.entries {
            let path = folder.join(path);
            match entry {
                Entry::Folder => fs::create_dir_all(&path).cannot("create", &path)?,
                Entry::Link(target) => files::ensure_link(&path, target)?,
                Entry::File { bytes, is_executable: true } => {
                    files::write_executable(&path, bytes)?
                }
                Entry::File { bytes, .. } => files::write_atomically(&path, bytes)?,
            }
        }
        for entry in WalkDir::new(folder).into_iter().flatten().filter(|it| !it.path_is_symlink()) {
            let path = entry.path();
            File::open(path).and_then(|file| file.set_modified(date)).cannot("write", path)?;
        }
        Ok(())
    }
}

fn entries(archive: &[u8]) -> io::Result<BTreeMap<PathBuf, Entry>> {
    let mut entries = BTreeMap::new();
    for entry in Archive::new(archive).entries()? {
        let mut entry = entry?;
        let written = entry.path()?.into_owned();
        let refuse = |why: &str| Err(fault(format!("{} {why}", written.display())));
        let path: PathBuf = written.components().filter(|c| *c != Component::CurDir).collect();
        if !path.components().all(|part| matches!(part, Component::Normal(_))) {
            return refuse("is outside the package");
        }
        let kept = match entry.header().entry_type() {
            EntryType::Directory if path.file_name().is_some() => Entry::Folder,
            EntryType::Directory | EntryType::XGlobalHeader => continue,
            _ if path.file_name().is_none() => return refuse("is an entry with no name"),
            EntryType::Regular => {
                let is_executable = entry.header().mode().is_ok_and(|mode| mode & 0o100 != 0);
                let mut bytes = Vec::new();
                entry.read_to_end(&mut bytes)?;
                Entry::File { bytes, is_executable }
            }
            EntryType::Symlink => match entry.link_name()? {
                Some(target) if stays_inside(&path, &target) => Entry::Link(target.into_owned()),
                _ => return refuse("is a link that leads outside the package"),
            },
            _ => return refuse("is neither a file nor a symbolic link"),
        };
        entries.insert(path, kept);
    }
    // An entry below a link lands elsewhere, where its `..` was not checked. Paths are compared in
    // lower case, since some file systems ignore case.
    let folded = |path: &Path| path.to_string_lossy().to_lowercase();
    let links = entries.iter().filter(|(_, entry)| matches!(entry, Entry::Link(_)));
    let links: HashSet<String> = links.map(|(path, _)| folded(path)).collect();
    let is_below_link =
        |path: &&PathBuf| path.ancestors().skip(1).any(|up| links.contains(&folded(up)));
    match entries.keys().find(is_below_link) {
        Some(path) => Err(fault(format!("{} is written through a link", path.display()))),
        None => Ok(entries),
    }
}

/// `..` is allowed only at the start of a target. Later, it could follow a link out of the package.
fn stays_inside(link: &Path, target: &Path) -> bool {
    let parts = || target.components().filter(|part| *part != Component::CurDir);
    let climbs = parts().take_while(|part| *part == Component::ParentDir).count();
    climbs < link.components().count()
        && parts().skip(climbs).all(|part| matches!(part, Component::Normal(_)))
}

fn fault(message: String) -> io::Error {
    io::Error::other(message)
}
