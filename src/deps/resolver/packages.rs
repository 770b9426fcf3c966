//! Finds the files and the manifest of a Beamtalk package, wherever it comes from.

use std::path::Path;
use std::sync::Arc;

use semver::Version;

use super::{Resolver, Unlock};
use crate::deps::graph::{Origin, Pin};
use crate::deps::key::{Edge, Key, Location};
use crate::deps::lockfile::{self, LockedPackage};
use crate::deps::sources::{Freshness, Release};
use crate::diagnostic::Diagnostic;
use crate::error::{Error, Result};
use crate::git::{GitUrl, Reference};
use crate::manifest::{self, Dependency, Wanted};
use crate::naming::PackageName;
use crate::project::Project;
use crate::requirement::comparable;

pub struct Loaded {
    pub project: Arc<Project>,
    pub origin: Origin,
}

impl Resolver<'_> {
    /// Only a registry package needs `version`.
    pub fn load(&self, key: &Key, version: Option<&Version>) -> Result<Arc<Loaded>> {
        let Key::Package(name, location) = key else {
            return Err(Error::new(format!("{key} is not a package")));
        };
        let version = version.filter(|_| *location == Location::Registry);
        self.packages.get(&(key.clone(), version.cloned()), || {
            let loaded = match location {
                Location::Folder(folder) => self.load_folder(folder)?,
                Location::Git(url, reference) => self.load_pin(self.pin(name, url, reference)?)?,
                Location::Registry => self.load_pin(self.pin_release(name, version)?)?,
            };
            let own_name = loaded.project.name();
            if own_name != name {
                let message = format!("the dependency {name} is a package named {own_name}");
                return Err(
                    Error::new(message).with_help(format!("rename the key to `{own_name}`"))
                );
            }
            Ok(Arc::new(loaded))
        })
    }

    fn load_folder(&self, folder: &Path) -> Result<Loaded> {
        if folder == self.workspace.root() {
            let project = Arc::clone(&self.workspace.project);
            return Ok(Loaded { project, origin: Origin::Workspace });
        }
        let (shown, origin) = match self.git.checkout_around(folder) {
            Some(checkout) => {
                let inside = folder.strip_prefix(checkout).unwrap_or(folder);
                (folder.to_owned(), Origin::InsideFetched(inside.to_owned()))
            }
            None => {
                let path = crate::files::relative(folder, self.workspace.root());
                (self.workspace.show(folder), Origin::Path(path))
            }
        };
        if !folder.join(manifest::FILE_NAME).is_file() {
            let lack = if folder.is_dir() { "beamtalk.toml in" } else { "folder" };
            return Err(Error::new(format!("there is no {lack} {}", shown.display()))
                .with_help("`path` names a package's folder, relative to this manifest"));
        }
        Ok(Loaded { project: Arc::new(Project::load(folder, shown)?), origin })
    }

    fn load_pin(&self, pin: Pin) -> Result<Loaded> {
        let folder = self.git.checkout(&pin.url, &pin.commit)?;
        if !folder.join(manifest::FILE_NAME).is_file() {
            let Pin { url, reference, .. } = pin;
            return Err(Error::new(format!("{url} has no beamtalk.toml at its {reference}"))
                .with_help("check that it is a Beamtalk package"));
        }
        let project = Arc::new(Project::load(&folder, folder.clone())?);
        Ok(Loaded { project, origin: Origin::Fetched(pin) })
    }

    fn pin(&self, name: &PackageName, url: &GitUrl, reference: &Reference) -> Result<Pin> {
        let is_unlocked = self.is_unlocked(name.as_str());
        let locked = self.lock.packages.iter().find(|locked| {
            locked.name == *name && locked.url == url.to_string() && locked.reference == *reference
        });
        let commit = match locked {
            Some(locked) if !is_unlocked => locked.commit.clone(),
            None if self.context.locked => {
                return Err(lockfile::would_change(&format!(
                    "it lacks {name} at {url} {reference}"
                )));
            }
            _ => self.git.find(url, reference, Freshness::Latest)?,
        };
        Ok(Pin { version: None, url: url.clone(), reference: reference.clone(), commit })
    }

    pub(super) fn locked_release(&self, name: &PackageName) -> Option<&LockedPackage> {
        self.lock.packages.iter().find(|locked| locked.name == *name && locked.version.is_some())
    }

    fn pin_release(&self, name: &PackageName, wanted: Option<&Version>) -> Result<Pin> {
        let is_unlocked = self.is_unlocked(name.as_str());
        let is_wanted = |version: &Version| Some(&comparable(version)) == wanted;
        if let Some(LockedPackage { version, url, reference, commit, .. }) =
            self.locked_release(name).cloned()
            && !is_unlocked
            && version.as_ref().is_some_and(is_wanted)
        {
            let url = GitUrl::parse(&url)?.relative_to_folder(self.workspace.root());
            return Ok(Pin { version, url, reference, commit });
        }
        let releases = self.releases(name)?;
        let release = releases.iter().find(|release| is_wanted(&release.version));
        let Release { version, url, tag, .. } =
            release.cloned().ok_or_else(|| Error::new(format!("{name} has no such release")))?;
        // A release's tag should never move, so only an update asks whether it has.
        let freshness = if is_unlocked { Freshness::Latest } else { Freshness::Cached };
        let commit = self.git.find(&url, &tag, freshness)?;
        Ok(Pin { version: Some(version), url, reference: tag, commit })
    }

    pub(super) fn releases(&self, name: &PackageName) -> Result<Arc<Vec<Release>>> {
        self.releases.get(name, || {
            let freshness = match self.unlock {
                Unlock::Nothing => Freshness::Cached,
                _ => Freshness::Latest,
            };
            let index =
                self.index.get(&(), || self.registry.open(self.context, &self.git, freshness))?;
            self.registry.releases(&index, name.as_str()).map(Arc::new)
        })
    }

    /// `remote` is where `project` was fetched from.
    pub(super) fn edges_of(
        &self,
        project: &Project,
        remote: Option<&GitUrl>,
        dependencies: &[Dependency],
    ) -> Result<Vec<Edge>> {
        let root = &self.workspace.project;
        let mut edges = Vec::new();
        for dependency in dependencies {
            let edge = match root.manifest.patches.iter().find(|p| p.name == dependency.name) {
                Some(patch) => self.edge(root, None, patch)?,
                None => self.edge(project, remote, dependency)?,
            };
            match &edge.to {
                Key::Package(name, Location::Folder(folder))
                    if self.skips_missing_paths && !folder.join(manifest::FILE_NAME).exists() =>
                {
                    self.trail().skipped.insert(name.clone());
                }
                _ => edges.push(edge),
            }
        }
        Ok(edges)
    }

    fn edge(&self, owner: &Project, remote: Option<&GitUrl>, wish: &Dependency) -> Result<Edge> {
        let Dependency { name, wanted, requirement, place } = wish.clone();
        let location = match (wanted, remote) {
            (Wanted::Registry, _) => Location::Registry,
            (Wanted::Git(url, reference), Some(remote)) => {
                Location::Git(url.relative_to_remote(remote), reference)
            }
            (Wanted::Git(url, reference), None) => {
                Location::Git(url.relative_to_folder(&owner.root), reference)
            }
            (Wanted::Path(path), _) => {
                let folder = crate::files::resolve(&owner.root.join(&path));
                if self.git.checkout_around(&owner.root).is_some_and(|c| !folder.starts_with(c)) {
                    let (owner, path) = (owner.name(), path.display());
                    let message = format!("{owner} needs {name} at {path}, outside its repository");
                    let help = format!("say where {name} is in your own [patch] table");
                    return Err(Diagnostic::error(message).at(place).with_help(help).into());
                }
                Location::Folder(folder)
            }
        };
        Ok(Edge::required(Key::Package(name, location), requirement, Some(place)))
    }
}
