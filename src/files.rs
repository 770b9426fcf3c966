//! File operations that survive an interruption and a second process.

use std::collections::HashSet;
use std::fs::{self, File, Permissions, TryLockError};
use std::io::{self, ErrorKind, Write};
use std::os::unix::fs::{PermissionsExt, symlink};
use std::path::{Component, Path, PathBuf};

use crate::error::{Error, IoResult, Result};
use crate::ui::Ui;

/// Replaces `path` in one step, creating its folder. A reader sees the old file or the new one.
pub fn write_atomically(path: &Path, contents: &[u8]) -> Result<()> {
    let folder = create_parent(path)?;
    let mut file = tempfile::Builder::new()
        // The umask narrows this, as it does for any new file.
        .permissions(Permissions::from_mode(0o666))
        .tempfile_in(folder)
        .cannot("write", path)?;
    file.as_file_mut().write_all(contents).cannot("write", path)?;
    file.persist(path).map_err(|failure| Error::io("write", path, &failure.error))?;
    Ok(())
}

/// Writes to a path that the user chose. A link, a device or a pipe stays what it is, and a file
/// keeps its permissions.
pub fn write_users_file(path: &Path, contents: &[u8]) -> Result<()> {
    match fs::metadata(path) {
        Err(_) => write_atomically(path, contents),
        Ok(existing) if existing.is_file() => {
            let real = fs::canonicalize(path).cannot("open", path)?;
            write_atomically(&real, contents)?;
            fs::set_permissions(&real, existing.permissions()).cannot("write", path)
        }
        Ok(_) => fs::write(path, contents).cannot("write", path),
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

/// The system releases it on drop, and when the process dies.
#[derive(Debug)]
pub struct Lock {
    _file: File,
}

impl Lock {
    /// Locks `folder` itself, so there is no lock file for a `clean` to pull from under a waiter.
    /// If another process holds it, says that the command is waiting for `purpose`.
    pub fn on_folder(folder: &Path, purpose: &str, ui: &Ui) -> Result<Self> {
        Self::take(folder, purpose, ui, File::try_lock, File::lock)
    }

    /// Keeps out only [`Self::on_folder`].
    pub fn shared(folder: &Path, purpose: &str, ui: &Ui) -> Result<Self> {
        Self::take(folder, purpose, ui, File::try_lock_shared, File::lock_shared)
    }

    fn take(
        folder: &Path,
        purpose: &str,
        ui: &Ui,
        attempt: fn(&File) -> Result<(), TryLockError>,
        wait: fn(&File) -> io::Result<()>,
    ) -> Result<Self> {
        fs::create_dir_all(folder).cannot("create", folder)?;
        let file = File::open(folder).cannot("open", folder)?;
        let locked = match attempt(&file) {
            Ok(()) => Ok(()),
            Err(TryLockError::WouldBlock) => {
                ui.status("Waiting", format_args!("for another beamtalk to finish {purpose}"));
                wait(&file)
            }
            Err(TryLockError::Error(cause)) => Err(cause),
        };
        if let Err(cause) = locked {
            ui.warn(
                format!("could not lock {}: {cause}", folder.display()),
                "this file system has no locks, so run one beamtalk at a time",
            );
        }
        Ok(Self { _file: file })
    }
}
