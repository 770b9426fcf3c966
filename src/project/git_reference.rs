//! Names for a commit.

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::diagnostics::Diagnostic;

/// How a lockfile spells the default branch. No real branch can have this name.
const DEFAULT_BRANCH: &str = "HEAD";

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Reference {
    Tag(String),
    Branch(String),
    Rev(String),
    DefaultBranch,
}

impl Reference {
    /// `kind` is a manifest's key: `tag`, `branch`, `rev` or `commit`.
    pub fn new(kind: &str, name: &str) -> Result<Self, Diagnostic> {
        let is_odd = |c: char| c.is_control() || " :*?[\\".contains(c);
        if name.is_empty() || name.starts_with(['-', '+']) || name.contains(is_odd) {
            return Err(Diagnostic::error(format!("'{name}' is not a valid git {kind}"))
                .with_help("it cannot be empty, start with `-`, or hold a space, `:` or `*`"));
        }
        match kind {
            "tag" => Ok(Self::Tag(name.to_owned())),
            "branch" if name == DEFAULT_BRANCH => Ok(Self::DefaultBranch),
            "branch" => Ok(Self::Branch(name.to_owned())),
            "rev" | "commit" => Ok(Self::Rev(name.to_owned())),
            _ => Err(Diagnostic::error(format!("'{kind}' is not a kind of git reference"))
                .with_help("write tag:NAME, branch:NAME or rev:COMMIT")),
        }
    }

    pub fn from_locked(text: &str) -> Result<Self, Diagnostic> {
        let (kind, name) = text.split_once(':').unwrap_or((text, text));
        Self::new(kind, name)
    }

    pub fn to_locked(&self) -> String {
        match self {
            Self::Tag(name) => format!("tag:{name}"),
            Self::Branch(name) => format!("branch:{name}"),
            Self::Rev(name) => format!("rev:{name}"),
            Self::DefaultBranch => format!("branch:{DEFAULT_BRANCH}"),
        }
    }
}

impl fmt::Display for Reference {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::DefaultBranch => formatter.write_str("default branch"),
            named => formatter.write_str(&named.to_locked().replacen(':', " ", 1)),
        }
    }
}

/// A commit's full name, in lower case.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Commit(String);

impl Commit {
    pub fn parse(text: &str) -> Option<Self> {
        let is_hash = matches!(text.len(), 40 | 64) && text.bytes().all(|b| b.is_ascii_hexdigit());
        is_hash.then(|| Self(text.to_ascii_lowercase()))
    }

    pub fn as_str(&self) -> &str {
        &self.0
    }

    pub fn short(&self) -> &str {
        &self.0[..7]
    }
}
