//! Git packages: one copy of each repository, and one checkout of each commit, for all projects.

use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, PoisonError};

use super::checkout::{Checkout, Submodule};
use super::database::Database;
use crate::deps::memo::Memo;
use crate::diagnostics::{Error, Result, suggest};
use crate::project::Commit;
use crate::project::{Context, GitUrl, Reference};
use crate::store::{Digest, Store, Tree};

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
    context: &'a Context,
    store: Store,
    /// Each repository is fetched at most once in a command.
    fetches: Memo<GitUrl, ()>,
    checkouts: Memo<(GitUrl, Commit), PathBuf>,
    /// Our own threads take turns here, so that the store's lock only ever waits for others.
    turns: Memo<String, Arc<Mutex<()>>>,
    may_prompt: AtomicBool,
}

impl<'a> GitCache<'a> {
    pub fn new(context: &'a Context) -> Result<Self> {
        Ok(Self {
            context,
            store: context.store()?,
            fetches: Memo::default(),
            checkouts: Memo::default(),
            turns: Memo::default(),
            may_prompt: AtomicBool::new(false),
        })
    }

    /// Parallel fetches would garble prompts. Call this once they are over, and on a terminal
    /// those that failed get a second try. Answers whether they do.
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
        let database = Database::new(self.context, &self.store, url);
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
            let mut names = database.names_like(reference);
            names.drain(..names.len().saturating_sub(20));
            let names: Vec<&str> = names.iter().map(String::as_str).collect();
            let help = match reference {
                Reference::Tag(name) | Reference::Branch(name) if !names.is_empty() => {
                    suggest::one_of(name, &names)
                }
                _ => "name a tag, a branch or a commit that has been pushed there".to_owned(),
            };
            Error::new(format!("{url} has no {reference}")).with_help(help)
        })
    }

    /// The folder that holds the files of `commit`, with its submodules.
    pub fn checkout(&self, url: &GitUrl, commit: &Commit) -> Result<PathBuf> {
        self.checkouts.get(&(url.clone(), commit.clone()), || {
            let purpose = format!("checking out {url}");
            let fill = |folder: &Path| self.export(url, commit, folder);
            self.tree(commit).get_or_fill(&purpose, &self.context.ui, fill)
        })
    }

    /// The checkout that `path` is in, if it is in one.
    pub fn checkout_around<'p>(&self, path: &'p Path) -> Option<&'p Path> {
        let cache = self.store.cache_folder().canonicalize().ok()?;
        path.ancestors().find(|folder| folder.ancestors().nth(4) == Some(&cache))
    }

    fn tree(&self, commit: &Commit) -> Tree {
        let key = Digest::of_parts([CHECKOUT_FORMAT, commit.as_str()].map(str::as_bytes));
        Tree::new(&self.store, "checkouts", key)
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
                let message = format!("the commit {} is gone from {url}", commit.short());
                return Err(Error::new(message).with_help(
                    "its history was rewritten: `beamtalk deps update` takes the new one",
                ));
            }
        }
        let submodules = self.with_database(url, |database| {
            let checkout = match Checkout::write(database, commit, folder) {
                Err(_) if !self.context.offline => {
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
        let url = GitUrl::parse(&submodule.url)?.relative_to_remote(parent);
        let folder = root.join(&submodule.path);
        let real_root = root.canonicalize().unwrap_or_default();
        let fault = if url.is_local() && !parent.is_local() {
            "names a folder on this machine"
        } else if folder.canonicalize().ok() != Some(real_root.join(&submodule.path)) {
            "is behind a link"
        } else {
            return self.export(&url, &submodule.commit, &folder);
        };
        let path = submodule.path.display();
        Err(Error::new(format!("the submodule {path} of {parent} {fault}"))
            .with_help("tell the package's authors; it is not safe to check out"))
    }

    fn fetch(&self, url: &GitUrl) -> Result<()> {
        if self.context.offline {
            return Err(Error::new(format!("the cache lacks what is needed from {url}"))
                .with_help(
                    "--offline forbids fetching it: run `beamtalk deps fetch` online first",
                ));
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
        let turn = self.turns.get(&url.identity(), || Ok(Arc::default()))?;
        let _turn = turn.lock().unwrap_or_else(PoisonError::into_inner);
        let database = Database::new(self.context, &self.store, url);
        let _lock = database.lock()?;
        work(&database)
    }

    pub fn may_prompt(&self) -> bool {
        self.may_prompt.load(Ordering::Relaxed)
    }
}
