//! The store's bare copy of one git repository.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use tempfile::TempDir;

use super::Git;
use super::error::{GitError, Result};
use crate::diagnostics::IoResult;
use crate::platform::files;
use crate::project::{Commit, FetchContext, GitUrl, Reference};
use crate::store::{Digest, Lock, StoreError, checksummed};

/// `HEAD*` is a glob, since plain `HEAD` is an error on a remote whose `HEAD` names no branch.
const EVERYTHING: [&str; 3] =
    ["+refs/heads/*:refs/heads/*", "+refs/tags/*:refs/tags/*", "+HEAD*:refs/default/HEAD*"];
/// Commits that a forced push dropped must stay, and none of the user's hooks may run.
const SETTINGS: [&str; 4] =
    ["gc.auto=0", "maintenance.auto=false", "core.hooksPath=/dev/null", "core.fsmonitor=false"];
/// What git says of a SHA-256 remote to a SHA-1 repository, in each of its three protocols.
const OTHER_FORMAT: [&str; 3] = ["mismatched algorithms", "object format", "all necessary objects"];

/// The commit of each reference at the last fetch. Reading it needs no git.
type References = BTreeMap<String, Commit>;

pub struct Database<'a> {
    pub context: &'a FetchContext<'a>,
    pub url: &'a GitUrl,
    folder: PathBuf,
    key: Digest,
}

impl<'a> Database<'a> {
    pub fn new(context: &'a FetchContext<'a>, url: &'a GitUrl) -> Self {
        let key = Digest::of(url.identity().as_bytes());
        Self { context, url, folder: context.store.folder("git", key), key }
    }

    pub fn lock(&self) -> Result<Lock> {
        let purpose = format!("fetching {}", self.url);
        Ok(Lock::on_folder(&self.folder, &purpose, self.context.ui)
            .map_err(StoreError::Unwritable)?)
    }

    /// What `reference` named at the last fetch.
    pub fn find(&self, reference: &Reference) -> Option<Commit> {
        let name = match reference {
            Reference::Tag(name) => format!("refs/tags/{name}"),
            Reference::Branch(name) => format!("refs/heads/{name}"),
            Reference::DefaultBranch => "refs/default/HEAD".to_owned(),
            Reference::Rev(rev) => {
                let find = ["rev-parse", "--verify", "--quiet", &format!("{rev}^{{commit}}")];
                return Commit::parse(&self.git().ok()?.args(find).run().ok()?);
            }
        };
        self.references().remove(&name)
    }

    /// The names that a misspelt `reference` could have meant.
    pub fn names_like(&self, reference: &Reference) -> Vec<String> {
        let prefix = if let Reference::Tag(_) = reference { "refs/tags/" } else { "refs/heads/" };
        self.references()
            .keys()
            .filter_map(|name| Some(name.strip_prefix(prefix)?.into()))
            .collect()
    }

    fn references(&self) -> References {
        checksummed::read(&self.folder.join("references"), self.key).unwrap_or_default()
    }

    /// Brings in every branch and tag. Call it under the lock.
    pub fn fetch(&self, may_prompt: bool) -> Result<()> {
        let repository = self.repository();
        // The fault may be in the copy, which a killed git can leave damaged, so try a new one.
        if !repository.is_dir() || self.fetch_into(&repository, &EVERYTHING, false).is_err() {
            self.fetch_afresh(may_prompt)?;
        }
        self.record_references()
    }

    /// Replaces the copy, once the new one is whole. Call it under the lock.
    pub fn fetch_afresh(&self, may_prompt: bool) -> Result<()> {
        let (folder, repository) = (&self.folder, self.repository());
        // The child of a killed command may still be writing in its scratch folder.
        let _ =
            files::remove_all_but(folder, &[self.repository(), folder.join("references")].into());
        // Asking the remote for its format first would cost every repository a second connection.
        let fetch_as = |format: &str| {
            let fresh = self.scratch()?;
            let init = self.git_at(fresh.path())?.env("GIT_DEFAULT_HASH", format);
            let init = init.args(["init", "--quiet", "--bare", "--template="]);
            init.run().map_err(|cause| self.failure(cause))?;
            self.fetch_into(fresh.path(), &EVERYTHING, may_prompt).map(|()| fresh)
        };
        let fresh = match fetch_as("sha1") {
            Err(GitError::OtherObjectFormat { .. }) => fetch_as("sha256"),
            other => other,
        }?;
        let moved = files::remove(&repository)
            .and_then(|()| fs::rename(fresh.path(), &repository).cannot("create", &repository));
        Ok(moved.map_err(StoreError::Unwritable)?)
    }

    /// Asks for what no branch or tag leads to, which only some servers give.
    pub fn fetch_rev(&self, rev: &str, may_prompt: bool) -> Option<Commit> {
        let name = format!("refs/asked/{}", Digest::of(rev.as_bytes()));
        self.fetch_into(&self.repository(), &[&format!("+{rev}:{name}")], may_prompt).ok()?;
        self.find(&Reference::Rev(name))
    }

    fn fetch_into(&self, repository: &Path, refspecs: &[&str], may_prompt: bool) -> Result<()> {
        // Its complaints are matched in English.
        let git = self.users_git_at(repository)?.prompting(may_prompt).env("LANGUAGE", "en");
        let git = git.args(["fetch", "--quiet", "--prune", "--no-tags", "--update-shallow"]);
        let git = git.args(["--no-recurse-submodules", "--", self.url.address()]).args(refspecs);
        git.run().map(drop).map_err(|cause| self.failure(cause))
    }

    fn record_references(&self) -> Result<()> {
        // `show-ref` fails if the repository has no references.
        let listing = self.git()?.args(["show-ref", "--dereference"]).run().unwrap_or_default();
        // The commit of an annotated tag follows the tag itself, and so replaces it.
        let references: References = (listing.lines().filter_map(|line| line.split_once(' ')))
            .filter_map(|(hash, name)| {
                Some((name.trim_end_matches("^{}").to_owned(), Commit::parse(hash)?))
            })
            .collect();
        let written = checksummed::write(&self.folder.join("references"), self.key, &references);
        Ok(written.map_err(StoreError::Unwritable)?)
    }

    pub fn scratch(&self) -> Result<TempDir> {
        let scratch = tempfile::tempdir_in(&self.folder).cannot("write in", &self.folder);
        Ok(scratch.map_err(StoreError::Unwritable)?)
    }

    pub fn repository(&self) -> PathBuf {
        self.folder.join("repository")
    }

    /// Git in the copy, with none of the user's settings.
    pub fn git(&self) -> Result<Git> {
        self.git_at(&self.repository())
    }

    fn git_at(&self, repository: &Path) -> Result<Git> {
        let git = self.users_git_at(repository)?;
        Ok(git.without_user_settings(self.context.environment).env("GIT_DIR", repository))
    }

    /// With the user's settings, which a remote needs for credentials, proxies and `insteadOf`.
    pub fn users_git_at(&self, repository: &Path) -> Result<Git> {
        let git = Git::in_folder(self.context.environment, &self.folder)?;
        Ok(git.env("GIT_DIR", repository).settings(&SETTINGS))
    }

    fn failure(&self, complaint: String) -> GitError {
        let url = self.url.clone();
        match OTHER_FORMAT.iter().any(|words| complaint.contains(words)) {
            true => GitError::OtherObjectFormat { url, complaint },
            false => GitError::Fetch { url, complaint },
        }
    }
}
