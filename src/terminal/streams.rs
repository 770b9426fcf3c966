//! Writing to stdout and stderr. A write that fails does not stop a command, but makes it fail.

use std::io::{self, ErrorKind, Write};
use std::sync::OnceLock;

use crate::diagnostics::{Error, Result};

/// The first write that failed.
static FAILURE: OnceLock<(Stream, io::Error)> = OnceLock::new();

#[derive(Clone, Copy)]
pub enum Stream {
    Stdout,
    Stderr,
}

impl Stream {
    pub fn write(self, bytes: &[u8]) {
        let write = |out: &mut dyn Write| out.write_all(bytes).and_then(|()| out.flush());
        self.note(match self {
            Self::Stdout => write(&mut io::stdout().lock()),
            Self::Stderr => write(&mut io::stderr().lock()),
        });
    }

    /// Records the result of a write, such as one that a library made.
    pub fn note(self, written: io::Result<()>) {
        // A reader that has left, such as `head -1`, is no reason to fail.
        if let Some(cause) = written.err().filter(|cause| cause.kind() != ErrorKind::BrokenPipe) {
            let _ = FAILURE.set((self, cause));
        }
    }
}

/// Fails if anything that was written so far got lost.
pub fn check_output() -> Result<()> {
    let Some((stream, cause)) = FAILURE.get() else { return Ok(()) };
    let name = match stream {
        Stream::Stdout => "standard output",
        Stream::Stderr => "standard error",
    };
    Err(Error::new(format!("could not write to {name}: {cause}")).with_help(match cause.kind() {
        ErrorKind::StorageFull | ErrorKind::QuotaExceeded => "free some space and try again",
        _ => "check where it is redirected to",
    }))
}
