//! The store's bare copy of one git repository.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use crate::context::Context;
use crate::error::{Error, IoResult, Result};
use crate::files::{self, Lock};
use crate::git::{Commit, Git, GitUrl, Reference};
use crate::store::{Digest, Store, sealed};

/// The glob spares a remote whose `HEAD` names no branch an error.
const EVERYTHING: [&str; 3] =
    ["+refs/heads/*:refs/heads/*", "+refs/tags/*:refs/tags/*", "+HEAD*:refs/default/HEAD*"];
/// Commits that a forced push dropped must stay, and files must come out alike on every machine.
const SETTINGS: [&str; 7] = [
    "gc.auto=0",
    "maintenance.auto=false",
    "core.autocrlf=false",
    "core.symlinks=true",
    "core.hooksPath=/dev/null",
    "core.fsmonitor=false",
    "core.sparseCheckout=false",
];

/// The commit of each reference at the last fetch. Reading it needs no git.
type References = BTreeMap<String, Commit>;

pub struct Database<'a> {
    context: &'a Context,
    url: &'a GitUrl,
    folder: PathBuf,
    key: Digest,
}

impl<'a> Database<'a> {
    pub fn new(context: &'a Context, store: &Store, url: &'a GitUrl) -> Self {
        let key = Digest::of(url.identity().as_bytes());
        Self { context, url, folder: store.folder("git", key), key }
    }

    pub fn lock(&self) -> Result<Lock> {
        let purpose = format!("fetching {}", self.url);
        Lock::on_folder(&self.folder, &purpose, &self.context.ui).map_err(Store::advise)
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
        sealed::read(&self.folder.join("references"), self.key).unwrap_or_default()
    }

    /// Brings in every branch and tag. Call it under the lock.
    pub fn fetch(&self, may_prompt: bool) -> Result<()> {
        let repository = self.repository();
        // A copy that a killed git left locked or damaged fails too. A new one tells the two apart.
        if !repository.is_dir() || self.fetch_into(&repository, &EVERYTHING, false).is_err() {
            self.fetch_afresh(may_prompt)?;
        }
        self.note_references()
    }

    /// Replaces the copy, once the new one is whole. Call it under the lock.
    pub fn fetch_afresh(&self, may_prompt: bool) -> Result<()> {
        let (folder, repository) = (&self.folder, self.repository());
        // The child of a killed command may still be writing in its scratch folder.
        let _ =
            files::remove_all_but(folder, &[self.repository(), folder.join("references")].into());
        let fresh = tempfile::tempdir_in(folder).cannot("write in", folder)?;
        let init = self.git_at(fresh.path())?.args(["init", "--quiet", "--bare", "--template="]);
        init.run().map_err(|cause| self.failure(&cause))?;
        self.fetch_into(fresh.path(), &EVERYTHING, may_prompt)?;
        files::remove(&repository)?;
        fs::rename(fresh.path(), &repository).cannot("create", &repository)
    }

    /// Asks for what no branch or tag leads to, which only some servers give.
    pub fn fetch_rev(&self, rev: &str, may_prompt: bool) -> Option<Commit> {
        let name = format!("refs/asked/{}", Digest::of(rev.as_bytes()));
        self.fetch_into(&self.repository(), &[&format!("+{rev}:{name}")], may_prompt).ok()?;
        self.find(&Reference::Rev(name))
    }

    fn fetch_into(&self, repository: &Path, refspecs: &[&str], may_prompt: bool) -> Result<()> {
        let git = self.git_at(repository)?.prompting(may_prompt);
        let git = git.args(["fetch", "--quiet", "--prune", "--no-tags", "--update-shallow"]);
        let git = git.args(["--no-recurse-submodules", "--", self.url.address()]).args(refspecs);
        git.run().map(drop).map_err(|cause| self.failure(&cause))
    }

    fn note_references(&self) -> Result<()> {
        // It fails, in silence, where there are none.
        let listing = self.git()?.args(["show-ref", "--dereference"]).run().unwrap_or_default();
        // The commit of an annotated tag follows the tag itself, and so replaces it.
        let references: References = (listing.lines().filter_map(|line| line.split_once(' ')))
            .filter_map(|(hash, name)| {
                Some((name.trim_end_matches("^{}").to_owned(), Commit::parse(hash)?))
            })
            .collect();
        sealed::write(&self.folder.join("references"), self.key, &references)
    }

    /// Writes the files of `commit` into the empty folder `into`. Answers its submodules.
    pub fn export(&self, commit: &Commit, into: &Path) -> Result<Vec<Submodule>> {
        let scratch = tempfile::tempdir_in(&self.folder).cannot("write in", &self.folder)?;
        let git = |arguments: &[&str]| {
            let git = self.git()?.env("GIT_INDEX_FILE", scratch.path().join("index"));
            git.env("GIT_WORK_TREE", into).args(arguments).run().map_err(|cause| {
                Error::new(format!("could not check out {}: {cause}", self.url))
                    .with_help("check for free space in BEAMTALK_HOME, and try again")
            })
        };
        git(&["read-tree", "--reset", "-u", "--no-recurse-submodules", commit.as_str()])?;
        if !into.join(".gitmodules").is_file() {
            return Ok(Vec::new());
        }
        let blob = format!("{}:.gitmodules", commit.as_str());
        let settings = git(&["config", "--no-includes", "--blob", &blob, "--null", "--list"])?;
        let settings: BTreeMap<_, _> =
            settings.split('\0').filter_map(|setting| setting.split_once('\n')).collect();
        let tree = git(&["ls-tree", "-r", "-z", "--full-tree", commit.as_str()])?;
        let submodules = tree.split('\0').filter_map(|entry| {
            let (hash, path) = entry.strip_prefix("160000 commit ")?.split_once('\t')?;
            let mut with_path = settings.iter().filter(|(_, value)| **value == path);
            let name = with_path.find_map(|(key, _)| key.strip_suffix(".path"))?;
            let setting = |key: &str| settings.get(format!("{name}.{key}").as_str()).copied();
            let (url, commit) = (setting("url")?.to_owned(), Commit::parse(hash)?);
            (setting("update") != Some("none")).then(|| Submodule {
                path: path.into(),
                url,
                commit,
            })
        });
        Ok(submodules.collect())
    }

    fn repository(&self) -> PathBuf {
        self.folder.join("repository")
    }

    fn git(&self) -> Result<Git> {
        self.git_at(&self.repository())
    }

    fn git_at(&self, repository: &Path) -> Result<Git> {
        let git = Git::in_folder(&self.context.environment, &self.folder)?;
        Ok(git.env("GIT_DIR", repository).args(SETTINGS.iter().flat_map(|setting| ["-c", setting])))
    }

    fn failure(&self, cause: &str) -> Error {
        Error::new(format!("could not fetch {}:\n{cause}", self.url))
            .with_help("check the URL, your access to it and the network")
    }
}

pub struct Submodule {
    pub path: PathBuf,
    pub url: String,
    pub commit: Commit,
}
