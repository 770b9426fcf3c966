//! Locks on folders, which keep two commands from changing one at once.

use std::fs::{self, File, TryLockError};
use std::io;
use std::path::Path;

use crate::diagnostics::{IoResult, Result};
use crate::terminal::Ui;

/// The system releases it on drop, and when the process dies.
#[derive(Debug)]
pub struct Lock {
    _file: File,
}

impl Lock {
    /// Locks `folder` itself, since `clean` could delete a lock file that another is waiting on.
    /// If another process holds it, says that the command is waiting for `purpose`.
    pub fn on_folder(folder: &Path, purpose: &str, ui: &Ui) -> Result<Self> {
        Self::take(folder, purpose, ui, File::try_lock, File::lock)
    }

    /// Many processes can hold this one at once. It blocks only [`Self::on_folder`].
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
