//! What can go wrong with a git package, and the next step for each.

use std::path::PathBuf;

use thiserror::Error;

use crate::diagnostics::{self, suggest};
use crate::erlang::install_advice;
use crate::project::{Commit, GitUrl, Reference};
use crate::store::StoreError;

pub type Result<T, E = GitError> = std::result::Result<T, E>;

/// A `complaint` is what git wrote on stderr.
#[derive(Clone, Debug, Error)]
pub enum GitError {
    #[error("git is not installed")]
    NotInstalled,
    #[error("the cache lacks what is needed from {url}")]
    Offline { url: GitUrl },
    #[error("could not fetch {url}:\n{complaint}")]
    Fetch { url: GitUrl, complaint: String },
    /// The remote and our copy use different hashes, SHA-1 and SHA-256.
    #[error("could not fetch {url}:\n{complaint}")]
    OtherObjectFormat { url: GitUrl, complaint: String },
    /// `others` are the names of the same kind that the remote has.
    #[error("{url} has no {reference}")]
    NoSuchReference { url: GitUrl, reference: Reference, others: Vec<String> },
    #[error("the commit {} is gone from {url}", commit.short())]
    CommitGone { url: GitUrl, commit: Commit },
    #[error("could not check out {url}: {complaint}")]
    Checkout { url: GitUrl, complaint: String },
    #[error("the submodule {} of {parent} {fault}", path.display())]
    UnsafeSubmodule { parent: GitUrl, path: PathBuf, fault: SubmoduleFault },
    #[error("{url} keeps {} in Git LFS, and {fault}", path.display())]
    Lfs { url: GitUrl, path: PathBuf, fault: LfsFault },
    #[error(transparent)]
    Store(#[from] StoreError),
}

#[derive(Clone, Debug, Error)]
pub enum SubmoduleFault {
    #[error("has a bad URL: {0}")]
    InvalidUrl(String),
    #[error("names a folder on this machine")]
    LocalFolder,
    #[error("is behind a link")]
    BehindLink,
}

#[derive(Clone, Debug, Error)]
pub enum LfsFault {
    #[error("the cache lacks it")]
    Offline,
    #[error("git-lfs is not installed")]
    NotInstalled,
    #[error("it could not be fetched\n{complaint}")]
    Fetch { complaint: String },
}

impl From<GitError> for diagnostics::Error {
    fn from(error: GitError) -> Self {
        let message = error.to_string();
        let help = match error {
            GitError::Store(cause) => return cause.into(),
            GitError::NotInstalled => &format!("install it with {}", install_advice("git")),
            GitError::Lfs { fault: LfsFault::NotInstalled, .. } => {
                &format!("install it with {}", install_advice("git-lfs"))
            }
            GitError::Offline { .. } | GitError::Lfs { fault: LfsFault::Offline, .. } => {
                "--offline forbids fetching it: run `beamtalk deps fetch` online first"
            }
            GitError::Fetch { .. } | GitError::OtherObjectFormat { .. } => {
                "check the URL, your access to it and the network"
            }
            GitError::NoSuchReference {
                reference: Reference::Tag(name) | Reference::Branch(name),
                others,
                ..
            } if !others.is_empty() => {
                &suggest::one_of(&name, &Vec::from_iter(others.iter().map(String::as_str)))
            }
            GitError::NoSuchReference { .. } => {
                "name a tag, a branch or a commit that has been pushed there"
            }
            GitError::CommitGone { .. } => {
                "its history was rewritten: `beamtalk deps update` takes the new one"
            }
            GitError::Checkout { .. } => "check for free space in BEAMTALK_HOME, and try again",
            GitError::UnsafeSubmodule { .. } => {
                "tell the package's authors; it is not safe to check out"
            }
            GitError::Lfs { fault: LfsFault::Fetch { .. }, .. } => {
                "check your access, and that its authors ran `git lfs push`"
            }
        };
        Self::new(message).with_help(help)
    }
}
