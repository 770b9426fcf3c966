//! The diagnostics that ended a command. Layers whose callers must tell failures apart have error
//! enums of their own, which convert to this.

use std::fmt;
use std::io::{self, ErrorKind};
use std::path::Path;

use super::Diagnostic;

pub type Result<T, E = Error> = std::result::Result<T, E>;

#[derive(Clone, Debug)]
pub struct Error {
    pub diagnostics: Vec<Diagnostic>,
}

impl Error {
    pub fn new(message: impl Into<String>) -> Self {
        Diagnostic::error(message).into()
    }

    /// Adds the next step to the last diagnostic.
    #[must_use]
    pub fn with_help(mut self, help: impl Into<String>) -> Self {
        if let Some(last) = self.diagnostics.last_mut() {
            last.help = Some(help.into());
        }
        self
    }

    /// A failure to `verb` the file or folder at `path`.
    pub fn io(verb: &str, path: &Path, cause: &io::Error) -> Self {
        let error = Self::new(format!("could not {verb} {}: {cause}", path.display()));
        error.with_help(match cause.kind() {
            ErrorKind::PermissionDenied | ErrorKind::ReadOnlyFilesystem => {
                "check the owner and permissions of that path and its folder"
            }
            ErrorKind::StorageFull | ErrorKind::QuotaExceeded => "free some space and try again",
            _ => "check that path and try again",
        })
    }
}

/// The messages alone. `terminal` shows the places and the help too.
impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let messages = self.diagnostics.iter().map(|it| it.message.as_str());
        formatter.write_str(&Vec::from_iter(messages).join("\n"))
    }
}

impl std::error::Error for Error {}

impl From<Diagnostic> for Error {
    fn from(diagnostic: Diagnostic) -> Self {
        vec![diagnostic].into()
    }
}

impl From<Vec<Diagnostic>> for Error {
    fn from(diagnostics: Vec<Diagnostic>) -> Self {
        Self { diagnostics }
    }
}

/// Names the path in an I/O error: `fs::read(path).cannot("read", path)?`.
pub trait IoResult<T> {
    fn cannot(self, verb: &str, path: &Path) -> Result<T>;
}

impl<T> IoResult<T> for io::Result<T> {
    fn cannot(self, verb: &str, path: &Path) -> Result<T> {
        self.map_err(|cause| Error::io(verb, path, &cause))
    }
}
