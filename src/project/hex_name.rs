//! The names of Hex packages.

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::diagnostics::Diagnostic;

const MAX_LENGTH: usize = 128;

/// The name of a Hex package. It is safe in a URL and in a path.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct HexName(String);

impl HexName {
    pub fn parse(name: &str) -> Result<Self, Diagnostic> {
        if is_plain(name) {
            return Ok(Self(name.to_owned()));
        }
        Err(Diagnostic::error(format!("'{name}' is not the name of a Hex package")).with_help(
            "a name starts with a lowercase letter, and holds letters, digits and underscores",
        ))
    }

    pub fn as_str(&self) -> &str {
        &self.0
    }
}

impl fmt::Display for HexName {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.0)
    }
}

pub fn is_plain(name: &str) -> bool {
    name.len() <= MAX_LENGTH
        && name.starts_with(|first: char| first.is_ascii_lowercase())
        && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
}
