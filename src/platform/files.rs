//! File operations that survive an interruption and a second process.

use std::collections::HashSet;
use std::ffi::OsStr;
use std::fs::{self, File, Permissions};
use std::io::{self, ErrorKind, Write};
use std::os::unix::fs::{PermissionsExt, symlink};
use std::path::{Component, Path, PathBuf};

use tempfile::NamedTempFile;

use crate::diagnostics::{IoResult, Result};

const SCRATCH_PREFIX: &str = ".beamtalk-scratch-";

/// Replaces `path` in one step, creating its folder. A reader sees the old file or the new one.
pub fn write_atomically(path: &Path, contents: &[u8]) -> Result<()> {
    replace(path, |mut file| file.write_all(contents))
}

/// As [`write_atomically`], for a program.
pub fn write_executable(path: &Path, contents: &[u8]) -> Result<()> {
    replace(path, |mut file| {
        let mode = file.metadata()?.permissions().mode();
        file.set_permissions(Permissions::from_mode(mode | (mode & 0o444) >> 2))?;
        file.write_all(contents)
    })
}

/// Writes to a path that the user chose. A link, a device or a pipe stays what it is, and a file
/// keeps its permissions. No cache can restore the file, so it is synced before it is renamed.
pub fn write_users_file(path: &Path, contents: &[u8]) -> Result<()> {
    let existing = fs::metadata(path).ok();
    let real = match &existing {
        None => path.to_owned(),
        Some(existing) if existing.is_file() => fs::canonicalize(path).cannot("open", path)?,
        Some(_) => return fs::write(path, contents).cannot("write", path),
    };
    replace(&real, |mut file| {
        existing.into_iter().try_for_each(|it| file.set_permissions(it.permissions()))?;
        file.write_all(contents).and_then(|()| file.sync_all())
    })
}

/// The file appears whole, and only if nothing has its name.
pub fn create_new(path: &Path, contents: &[u8]) -> Result<()> {
    let file = scratch_for(path, |mut file| file.write_all(contents))?;
    file.persist_noclobber(path).map(drop).map_err(|failure| failure.error).cannot("create", path)
}

fn replace(path: &Path, fill: impl FnOnce(&File) -> io::Result<()>) -> Result<()> {
    let file = scratch_for(path, fill)?;
    file.persist(path).map(drop).map_err(|failure| failure.error).cannot("write", path)
}

/// A filled file beside `path`, ready to be given that name.
fn scratch_for(path: &Path, fill: impl FnOnce(&File) -> io::Result<()>) -> Result<NamedTempFile> {
    let file = tempfile::Builder::new()
        .prefix(SCRATCH_PREFIX)
        // The umask narrows this, as it does for any new file.
        .permissions(Permissions::from_mode(0o666))
        .tempfile_in(create_parent(path)?)
        .cannot("write", path)?;
    fill(file.as_file()).cannot("write", path)?;
    Ok(file)
}

pub fn is_scratch(name: &OsStr) -> bool {
    name.as_encoded_bytes().starts_with(SCRATCH_PREFIX.as_bytes())
}

/// Removes what a killed command was writing in `folder`. Call it under that folder's lock.
pub fn remove_scratch(folder: &Path) {
    for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
        if is_scratch(&entry.file_name()) {
            let _ = fs::remove_file(entry.path());
        }
    }
}

/// Leaves a file that already holds `contents` untouched. Answers whether it wrote.
pub fn write_if_changed(path: &Path, contents: &[u8]) -> Result<bool> {
    let changed = !fs::read(path).is_ok_and(|existing| existing == contents);
    if changed {
        write_atomically(path, contents)?;
    }
    Ok(changed)
}

/// Removes a file, a link or a whole folder, if it is there. Links are never followed.
pub fn remove(path: &Path) -> Result<()> {
    let removed = fs::symlink_metadata(path).and_then(|metadata| {
        if metadata.is_dir() { fs::remove_dir_all(path) } else { fs::remove_file(path) }
    });
    match removed {
        Err(cause) if cause.kind() == ErrorKind::NotFound => Ok(()),
        other => other.cannot("remove", path),
    }
}

/// Removes everything in `folder` that is not one of `kept`.
pub fn remove_all_but(folder: &Path, kept: &HashSet<PathBuf>) -> Result<()> {
    let entries = match fs::read_dir(folder) {
        Err(cause) if cause.kind() == ErrorKind::NotFound => return Ok(()),
        other => other.cannot("read", folder)?,
    };
    for entry in entries {
        let path = entry.cannot("read", folder)?.path();
        if !kept.contains(&path) {
            remove(&path)?;
        }
    }
    Ok(())
}

/// Makes `link` another name of `file`, in one step.
pub fn hard_link(file: &Path, link: &Path) -> Result<()> {
    let scratch = create_parent(link)?
        .join(SCRATCH_PREFIX)
        .with_added_extension(link.file_name().unwrap_or_default());
    fs::hard_link(file, &scratch)
        .and_then(|()| fs::rename(&scratch, link))
        .cannot("write", link)?;
    // If `link` was already a link to `file`, renaming did nothing and the scratch name remains.
    remove(&scratch)
}

/// Makes `link` a symbolic link to `target`, replacing whatever else is there.
pub fn ensure_link(link: &Path, target: &Path) -> Result<()> {
    if fs::read_link(link).is_ok_and(|current| current == target) {
        return Ok(());
    }
    remove(link)?;
    create_parent(link)?;
    symlink(target, link).cannot("create the link", link)
}

fn create_parent(path: &Path) -> Result<&Path> {
    let folder = path.parent().unwrap_or(Path::new("."));
    fs::create_dir_all(folder).cannot("create", folder)?;
    Ok(folder)
}

/// The absolute `path` with no links or `..`, as far as it exists.
pub fn resolve(path: &Path) -> PathBuf {
    path.canonicalize().unwrap_or_else(|_| match (path.parent(), path.file_name()) {
        (Some(parent), Some(name)) => resolve(parent).join(name),
        (Some(parent), None) => resolve(parent).parent().unwrap_or(Path::new("/")).to_owned(),
        (None, _) => path.to_owned(),
    })
}

/// `path` as seen from the folder `base`. Both must be absolute, with no `..`.
pub fn relative(path: &Path, base: &Path) -> PathBuf {
    let shared = path.components().zip(base.components()).take_while(|(a, b)| a == b).count();
    let ups = base.components().skip(shared).map(|_| Component::ParentDir);
    ups.chain(path.components().skip(shared)).collect()
}

pub fn is_executable(path: &Path) -> bool {
    fs::metadata(path).is_ok_and(|metadata| metadata.permissions().mode() & 0o100 != 0)
}

/// Copies a file's contents, and whether it can be run.
pub fn copy(from: &Path, to: &Path) -> Result<()> {
    let write = if is_executable(from) { write_executable } else { write_atomically };
    write(to, &fs::read(from).cannot("read", from)?)
}
