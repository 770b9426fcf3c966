//! Adds a release to a registry's index, which others may be changing at the same time.

use std::fmt;
use std::path::{Path, PathBuf};
use std::time::Duration;
use std::{process, thread};

use tempfile::TempDir;
use toml_edit::{ArrayOfTables, DocumentMut, InlineTable, Item, Table, value};

use super::publish::Repository;
use crate::deps::Registry;
use crate::diagnostics::{Error, IoResult, Result};
use crate::platform::{files, text};
use crate::project::{Context, Project};
use crate::store::Lock;

/// A push fails when another publisher pushes first, so this many can publish at once.
const TRIES: u64 = 20;

/// A release as the index has it.
pub struct NewRelease<'a> {
    pub project: &'a Project,
    pub url: String,
    pub tag: String,
}

pub struct Index<'a> {
    context: &'a Context,
    registry: Registry,
    identity: &'a [String],
    /// Present if the index has a remote to push to.
    clone: Option<TempDir>,
    folder: PathBuf,
}

impl<'a> Index<'a> {
    /// `identity` is git's settings for the commit's author.
    pub fn open(context: &'a Context, registry: &Registry, identity: &'a [String]) -> Result<Self> {
        let folder = registry.folder().unwrap_or(&context.environment.current_dir).to_owned();
        let mut index = Self { context, registry: registry.clone(), identity, clone: None, folder };
        let remote = match registry.folder() {
            None => Some(registry.url().address().to_owned()),
            Some(_) if index.is_checkout() => index.git(&["remote", "get-url", "origin"]).ok(),
            Some(_) => None,
        };
        if let Some(remote) = remote {
            let clone = TempDir::new().cannot("write in", &std::env::temp_dir())?;
            index.git(&["clone", "--quiet", "--", &remote, &clone.path().to_string_lossy()]).map_err(|it| {
                it.with_help("BEAMTALK_REGISTRY or `[registry] url` names the index: a folder or a git URL")
            })?;
            (index.folder, index.clone) = (clone.path().to_owned(), Some(clone));
        }
        Ok(index)
    }

    pub fn check_unused(&self, new_release: &NewRelease<'_>) -> Result<()> {
        let (name, version) =
            (new_release.project.name(), &new_release.project.manifest.package.version);
        if !Registry::file_of(&self.folder, name.as_str()).exists() {
            return Ok(());
        }
        let releases = self.registry.releases(&self.folder, name.as_str())?;
        if releases.iter().any(|release| release.version.cmp_precedence(version).is_eq()) {
            return Err(Error::new(format!("{name} {version} is already published in {self}"))
                .with_help(
                    "choose a new version with `beamtalk version bump patch`, and commit it",
                ));
        }
        Ok(())
    }

    pub fn add(&self, new_release: &NewRelease<'_>) -> Result<()> {
        if self.clone.is_none() {
            let _lock = Lock::on_folder(&self.folder, "with the index", &self.context.ui)?;
            let path = self.write(new_release)?;
            if self.is_checkout() && self.commit(new_release, &path).is_err() {
                self.context.ui.warn("the index's new entry is not committed", "commit it by hand");
            }
            return Ok(());
        }
        let branch = self.git(&["symbolic-ref", "HEAD"])?;
        let remote_head = || self.git(&["ls-remote", "origin", &branch]);
        for attempt in 1.. {
            let base = self.git(&["rev-parse", "--verify", "--quiet", "HEAD"]).unwrap_or_default();
            self.commit(new_release, &self.write(new_release)?)?;
            let Err(refusal) = self.git(&["push", "--quiet", "origin", &format!("HEAD:{branch}")])
            else {
                break;
            };
            // The other publisher may still be writing. The pause differs by process, so that two
            // that retry do not collide again.
            thread::sleep(Duration::from_millis(50 * attempt + u64::from(process::id() % 100)));
            if attempt == TRIES || remote_head()?.split('\t').next() == Some(&base) {
                return Err(refusal);
            }
            self.git(&["fetch", "--quiet", "origin", &branch])?;
            self.git(&["reset", "--quiet", "--hard", "FETCH_HEAD"])?;
        }
        if let Some(folder) = self.registry.folder()
            && self.repository(folder).git(&["pull", "--quiet", "--ff-only"]).is_err()
        {
            self.context.ui.warn(format!("{self} is behind its remote"), "run `git pull` in it");
        }
        Ok(())
    }

    /// Returns the path of the package's file.
    fn write(&self, new_release: &NewRelease<'_>) -> Result<PathBuf> {
        self.check_unused(new_release)?;
        let package = &new_release.project.manifest.package;
        let path = Registry::file_of(&self.folder, package.name.as_str());
        if !files::resolve(&path).starts_with(files::resolve(&self.folder)) {
            return Err(Error::new(format!(
                "the entry of {} is a link that leads out of the index",
                package.name
            )));
        }
        let old = path.exists().then(|| text::read(&path, &path.to_string_lossy())).transpose()?;
        let parsed = old.as_ref().map_or("", |old| &old.text).parse::<DocumentMut>();
        let mut document = parsed.map_err(|cause| Error::new(cause.to_string()))?;
        document.entry("name").or_insert(value(package.name.as_str()));
        if let Some(description) = &package.description {
            document.entry("description").or_insert(value(description));
        }
        let keys = [
            ("version", &package.version.to_string()),
            ("git", &new_release.url),
            ("tag", &new_release.tag),
        ];
        match document.entry("versions").or_insert(ArrayOfTables::new().into()) {
            Item::ArrayOfTables(all) => all.push(Table::from_iter(keys)),
            inline => inline
                .as_array_mut()
                .into_iter()
                .for_each(|all| all.push(InlineTable::from_iter(keys))),
        }
        text::rewrite(&path, &document.to_string()).map(|()| path)
    }

    fn commit(&self, new_release: &NewRelease<'_>, path: &Path) -> Result<String> {
        let message = format!(
            "Add {} {}",
            new_release.project.name(),
            new_release.project.manifest.package.version
        );
        let path = path.strip_prefix(&self.folder).unwrap_or(path).to_string_lossy();
        self.git(&["add", "--", &path])?;
        self.git(&["commit", "--quiet", "--message", &message, "--", &path])
    }

    fn is_checkout(&self) -> bool {
        self.folder.join(".git").exists()
    }

    fn git(&self, arguments: &[&str]) -> Result<String> {
        self.repository(&self.folder).git(arguments)
    }

    fn repository<'f>(&'f self, folder: &'f Path) -> Repository<'f> {
        Repository { context: self.context, folder, settings: self.identity }
    }
}

impl fmt::Display for Index<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "the registry {}", self.registry.url())
    }
}
