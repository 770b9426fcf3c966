//! Git LFS: the pointer that a commit holds in place of a large file, and the object that it names.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use ignore::gitignore::{Gitignore, GitignoreBuilder};
use ring::digest::{Context, SHA256};

use crate::store::hexadecimal;

const MAX_POINTER_BYTES: u64 = 1024;
const VERSIONS: [&str; 2] =
    ["https://git-lfs.github.com/spec/v1", "https://hawser.github.com/spec/v1"];

pub struct Pointer {
    /// The file that holds it.
    pub path: PathBuf,
    /// The object's SHA-256.
    oid: String,
}

impl Pointer {
    /// `None` if the file was committed whole, which git-lfs allows.
    pub fn read(path: PathBuf) -> Option<Self> {
        fs::symlink_metadata(&path)
            .ok()
            .filter(|it| it.is_file() && it.len() < MAX_POINTER_BYTES)?;
        let text = fs::read_to_string(&path).ok()?;
        let value = |key| text.lines().find_map(|line| line.strip_prefix(key));
        let oid = value("oid sha256:")?.to_owned();
        let is_pointer = VERSIONS.contains(&value("version ")?)
            && oid.len() == 64
            && oid.bytes().all(|byte| byte.is_ascii_hexdigit());
        is_pointer.then_some(Self { path, oid })
    }

    /// Whether `repository` has the object. A damaged one is removed, so that it is fetched again.
    pub fn is_stored_in(&self, repository: &Path) -> bool {
        let object = self.object_in(repository);
        let is_intact = sha256_of(&object).is_ok_and(|actual| actual == self.oid);
        if !is_intact {
            let _ = fs::remove_file(object);
        }
        is_intact
    }

    /// Writes the object over the pointer, whose permissions stay.
    pub fn replace_from(&self, repository: &Path) -> io::Result<()> {
        let mut object = File::open(self.object_in(repository))?;
        io::copy(&mut object, &mut File::create(&self.path)?).map(drop)
    }

    fn object_in(&self, repository: &Path) -> PathBuf {
        repository.join("lfs/objects").join(&self.oid[..2]).join(&self.oid[2..4]).join(&self.oid)
    }
}

/// The files that a clone downloads, by the comma-separated patterns in `.lfsconfig`.
pub struct Downloads {
    include: Gitignore,
    exclude: Gitignore,
}

impl Downloads {
    pub fn new(include: &str, exclude: &str) -> Self {
        let [include, exclude] = [include, exclude].map(|patterns| {
            let mut builder = GitignoreBuilder::new("");
            for pattern in patterns.split(',') {
                let _ = builder.add_line(None, pattern.trim());
            }
            builder.build().unwrap_or_else(|_| Gitignore::empty())
        });
        Self { include, exclude }
    }

    /// `path` is relative to the repository.
    pub fn contain(&self, path: &Path) -> bool {
        let is_in = |it: &Gitignore| it.matched_path_or_any_parents(path, false).is_ignore();
        (self.include.is_empty() || is_in(&self.include)) && !is_in(&self.exclude)
    }
}

fn sha256_of(path: &Path) -> io::Result<String> {
    let (mut file, mut hasher) = (File::open(path)?, Context::new(&SHA256));
    let mut buffer = vec![0; 1 << 16];
    while let count @ 1.. = file.read(&mut buffer)? {
        hasher.update(&buffer[..count]);
    }
    Ok(hexadecimal(hasher.finish().as_ref()))
}
