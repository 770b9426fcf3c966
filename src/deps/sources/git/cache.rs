//! Git packages: one copy of each repository, and one checkout of each commit, for all projects.

use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, PoisonError};

use super::checkout::{Checkout, Submodule};
use super::database::Database;
use super::error::{GitError, Result, SubmoduleFault};
use crate::deps::memo::Memo;
use crate::project::{Commit, FetchContext, GitUrl, Reference};
use crate::store::{Digest, Tree};

/// Changes whenever the files that are written for a commit could.
const CHECKOUT_FORMAT: &str = "2";

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Freshness {
    /// Ask the remote, unless `--offline`.
    Latest,
    /// Ask it only if the cache has no answer.
    Cached,
}

pub struct GitCache<'a> {
    context: FetchContext<'a>,
    /// Each repository is fetched at most once in a command.
    fetches: Memo<GitUrl, (), GitError>,
    checkouts: Memo<(GitUrl, Commit), PathBuf, GitError>,
    /// Our own threads wait here, so that the "Waiting" status is only about other processes.
    thread_locks: Memo<String, Arc<Mutex<()>>, GitError>,
    may_prompt: AtomicBool,
}

impl<'a> GitCache<'a> {
    pub fn new(context: FetchContext<'a>) -> Self {
        Self {
            context,
            fetches: Memo::default(),
            checkouts: Memo::default(),
            thread_locks: Memo::default(),
            may_prompt: AtomicBool::new(false),
        }
    }

    /// Parallel fetches would garble prompts. Call this once they are over. On a terminal, it
    /// returns true, and failed fetches will be tried again with prompts.
    pub fn allow_prompts(&self) -> bool {
        let on_terminal = io::stdin().is_terminal() && io::stderr().is_terminal();
        if on_terminal {
            self.may_prompt.store(true, Ordering::Relaxed);
            self.fetches.forget_failures();
            self.checkouts.forget_failures();
        }
        on_terminal
    }

    pub fn find(&self, url: &GitUrl, reference: &Reference, how: Freshness) -> Result<Commit> {
        let database = Database::new(&self.context, url);
        if let Reference::Rev(rev) = reference
            && let Some(commit) = Commit::parse(rev)
            && self.tree(&commit).get().is_some()
        {
            return Ok(commit);
        }
        if (how == Freshness::Cached || self.context.offline)
            && let Some(commit) = database.find(reference)
        {
            return Ok(commit);
        }
        self.fetch(url)?;
        let found = self.with_database(url, |database| {
            Ok(database.find(reference).or_else(|| match reference {
                Reference::Rev(rev) => database.fetch_rev(rev, self.may_prompt()),
                _ => None,
            }))
        })?;
        found.ok_or_else(|| {
            let mut others = database.names_like(reference);
            others.drain(..others.len().saturating_sub(20));
            GitError::NoSuchReference { url: url.clone(), reference: reference.clone(), others }
        })
    }

    /// The folder that holds the files of `commit`, with its submodules.
    pub fn checkout(&self, url: &GitUrl, commit: &Commit) -> Result<PathBuf> {
        self.checkouts.get(&(url.clone(), commit.clone()), || {
            let purpose = format!("checking out {url}");
            let fill = |folder: &Path| self.export(url, commit, folder);
            self.tree(commit).get_or_fill(&purpose, self.context.ui, fill)
        })
    }

    /// The checkout that `path` is in, if it is in one.
    pub fn checkout_around<'p>(&self, path: &'p Path) -> Option<&'p Path> {
        let cache = self.context.store.cache_folder().canonicalize().ok()?;
        path.ancestors().find(|folder| folder.ancestors().nth(4) == Some(&cache))
    }

    fn tree(&self, commit: &Commit) -> Tree {
        let key = Digest::of_parts([CHECKOUT_FORMAT, commit.as_str()].map(str::as_bytes));
        Tree::new(&self.context.store, "checkouts", key)
    }

    fn export(&self, url: &GitUrl, commit: &Commit, folder: &Path) -> Result<()> {
        let rev = Reference::Rev(commit.as_str().to_owned());
        let has_commit = |database: &Database<'_>| Ok(database.find(&rev).is_some());
        let fetch_commit = |database: &Database<'_>| {
            Ok(has_commit(database)?
                || database.fetch_rev(commit.as_str(), self.may_prompt()).is_some())
        };
        if !self.with_database(url, has_commit)? {
            self.fetch(url)?;
            if !self.with_database(url, fetch_commit)? {
                return Err(GitError::CommitGone { url: url.clone(), commit: commit.clone() });
            }
        }
        let submodules = self.with_database(url, |database| {
            let checkout = match Checkout::write(database, commit, folder) {
                Err(GitError::Checkout { .. }) if !self.context.offline => {
                    // The copy may have lost an object.
                    database.fetch_afresh(self.may_prompt())?;
                    fetch_commit(database)?;
                    Checkout::write(database, commit, folder)
                }
                other => other,
            }?;
            checkout.replace_pointers(self.may_prompt())?;
            checkout.submodules()
        })?;
        submodules.iter().try_for_each(|submodule| self.export_submodule(url, submodule, folder))
    }

    fn export_submodule(&self, parent: &GitUrl, submodule: &Submodule, root: &Path) -> Result<()> {
        let refuse = |fault| GitError::UnsafeSubmodule {
            parent: parent.clone(),
            path: submodule.path.clone(),
            fault,
        };
        let url = GitUrl::parse(&submodule.url)
            .map_err(|problem| refuse(SubmoduleFault::InvalidUrl(problem.message)))?;
        let url = url.relative_to_remote(parent);
        if url.is_local() && !parent.is_local() {
            return Err(refuse(SubmoduleFault::LocalFolder));
        }
        let (folder, real_root) =
            (root.join(&submodule.path), root.canonicalize().unwrap_or_default());
        if folder.canonicalize().ok() != Some(real_root.join(&submodule.path)) {
            return Err(refuse(SubmoduleFault::BehindLink));
        }
        self.export(&url, &submodule.commit, &folder)
    }

    fn fetch(&self, url: &GitUrl) -> Result<()> {
        if self.context.offline {
            return Err(GitError::Offline { url: url.clone() });
        }
        self.fetches.get(url, || {
            self.context.ui.status("  Fetching", url);
            self.with_database(url, |database| database.fetch(self.may_prompt()))
        })
    }

    fn with_database<T>(
        &self,
        url: &GitUrl,
        work: impl FnOnce(&Database<'_>) -> Result<T>,
    ) -> Result<T> {
        let mutex = self.thread_locks.get(&url.identity(), || Ok(Arc::default()))?;
        let _guard = mutex.lock().unwrap_or_else(PoisonError::into_inner);
        let database = Database::new(&self.context, url);
        let _lock = database.lock()?;
        work(&database)
    }

    pub fn may_prompt(&self) -> bool {
        self.may_prompt.load(Ordering::Relaxed)
    }
}
