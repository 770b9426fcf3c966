//! What can go wrong with the store.

use thiserror::Error;

use super::DEFAULT_MEGABYTES;
use crate::diagnostics::{self, Diagnostic};

#[derive(Clone, Debug, Error)]
pub enum StoreError {
    #[error("BEAMTALK_CACHE_MB is '{0}', not a number")]
    InvalidLimit(String),
    /// A write in the user's cache failed.
    #[error("{0}")]
    Unwritable(diagnostics::Error),
    /// A failure outside the cache, which has its own next step.
    #[error("{0}")]
    Elsewhere(diagnostics::Error),
}

impl From<StoreError> for diagnostics::Error {
    fn from(error: StoreError) -> Self {
        match error {
            StoreError::InvalidLimit(_) => Diagnostic::error(error.to_string())
                .with_help(format!("give whole megabytes, such as {DEFAULT_MEGABYTES}"))
                .into(),
            StoreError::Unwritable(cause) => {
                cause.with_help("set BEAMTALK_HOME to a writable folder with free space")
            }
            StoreError::Elsewhere(cause) => cause,
        }
    }
}
