//! Finds the files and the manifest of a Beamtalk package, wherever it comes from.

use std::path::Path;
use std::sync::Arc;

use semver::Version;

use super::{Resolver, Unlock};
use crate::deps::graph::{GitPin, Origin};
use crate::deps::key::{Edge, Key, Listing, Location};
use crate::deps::lockfile::{self, LockedPackage};
use crate::deps::sources::{Freshness, Registry, RegistryRelease};
use crate::diagnostics::{Diagnostic, Error, Result};
use crate::naming::PackageName;
use crate::platform::files;
use crate::project::manifest::{self, Dependency, Wanted};
use crate::project::requirement::comparable;
use crate::project::{GitUrl, Project, Reference};

pub struct LoadedPackage {
    pub project: Arc<Project>,
    pub origin: Origin,
}

impl Resolver<'_> {
    /// Only a registry package needs `version`.
    pub fn load(&self, key: &Key, version: Option<&Version>) -> Result<Arc<LoadedPackage>> {
        let Key::Package(name, location) = key else {
            return Err(Error::new(format!("{key} is not a package")));
        };
        let version = version.filter(|_| key.has_releases());
        self.packages.get(&(key.clone(), version.cloned()), || {
            let loaded = match location {
                Location::Folder(folder) => self.load_folder(folder)?,
                Location::Git(url, reference) => self.load_pin(self.pin(name, url, reference)?)?,
                Location::Registry(listing) => {
                    self.load_pin(self.pin_release(name, listing, version)?)?
                }
            };
            let loaded = LoadedPackage { project: member_named(name, loaded.project)?, ..loaded };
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

    fn load_folder(&self, folder: &Path) -> Result<LoadedPackage> {
        if let Some(member) = self.workspace.members.iter().find(|member| member.root == folder) {
            return Ok(LoadedPackage { project: Arc::clone(member), origin: Origin::Workspace });
        }
        let (shown, origin) = match self.git.checkout_around(folder) {
            Some(checkout) => {
                let inside = folder.strip_prefix(checkout).unwrap_or(folder);
                (folder.to_owned(), Origin::InsideFetched(inside.to_owned()))
            }
            None => {
                let path = files::relative(folder, self.workspace.root());
                (self.workspace.show(folder), Origin::Path(path))
            }
        };
        if !folder.join(manifest::FILE_NAME).is_file() {
            let lack = if folder.is_dir() { "beamtalk.toml in" } else { "folder" };
            return Err(Error::new(format!("there is no {lack} {}", shown.display()))
                .with_help("`path` names a package's folder, relative to this manifest"));
        }
        Ok(LoadedPackage { project: Arc::new(Project::load(folder, shown)?), origin })
    }

    fn load_pin(&self, pin: GitPin) -> Result<LoadedPackage> {
        let folder = self.git.checkout(&pin.url, &pin.commit)?;
        if !folder.join(manifest::FILE_NAME).is_file() {
            let GitPin { url, reference, .. } = pin;
            return Err(Error::new(format!("{url} has no beamtalk.toml at its {reference}"))
                .with_help("check that it is a Beamtalk package"));
        }
        let project = Arc::new(Project::load(&folder, folder.clone())?);
        Ok(LoadedPackage { project, origin: Origin::Fetched(pin) })
    }

    fn pin(&self, name: &PackageName, url: &GitUrl, reference: &Reference) -> Result<GitPin> {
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
        Ok(GitPin {
            version: None,
            listing: Listing::default(),
            url: url.clone(),
            reference: reference.clone(),
            commit,
        })
    }

    /// The lock's entry for a registry package, if it came from the index that is asked for now.
    pub fn locked_release(&self, name: &PackageName, listing: &Listing) -> Option<&LockedPackage> {
        self.locked_releases(name).find(|locked| {
            locked.listing.name == listing.name
                && match (&locked.listing.index, &listing.index) {
                    (None, wanted) => wanted.is_none(),
                    (Some(locked), None) => self.is_workspace_index(locked),
                    (Some(locked), Some(wanted)) => self.is_same_index(locked, wanted),
                }
        })
    }

    /// The entries for `name` from any index.
    pub(super) fn locked_releases(
        &self,
        name: &PackageName,
    ) -> impl Iterator<Item = &LockedPackage> {
        self.lock.packages.iter().filter(move |it| it.version.is_some() && it.name == *name)
    }

    /// Other tools write the workspace's own index in the lock too. The manifest's index and
    /// `BEAMTALK_REGISTRY` both count, so that pointing at a mirror changes no locked version.
    fn is_workspace_index(&self, locked: &str) -> bool {
        [self.registry.url().address(), Registry::declared_by(self.workspace)]
            .iter()
            .any(|index| self.is_same_index(locked, index))
    }

    fn is_same_index(&self, one: &str, other: &str) -> bool {
        let url =
            |text| GitUrl::parse(text).ok().map(|it| it.relative_to_folder(self.workspace.root()));
        one == other
            || url(one).zip(url(other)).is_some_and(|(one, other)| one.is_same_repository(&other))
    }

    fn pin_release(
        &self,
        name: &PackageName,
        listing: &Listing,
        wanted: Option<&Version>,
    ) -> Result<GitPin> {
        let is_unlocked = self.is_unlocked(name.as_str());
        let is_wanted = |version: &Version| Some(&comparable(version)) == wanted;
        if let Some(LockedPackage { version, url, reference, commit, .. }) =
            self.locked_release(name, listing).cloned()
            && !is_unlocked
            && version.as_ref().is_some_and(is_wanted)
        {
            let url = GitUrl::parse(&url)?.relative_to_folder(self.workspace.root());
            return Ok(GitPin { version, listing: listing.clone(), url, reference, commit });
        }
        let releases = self.releases(name, listing)?;
        let release = releases.iter().find(|release| is_wanted(&release.version));
        let RegistryRelease { version, url, tag, .. } =
            release.cloned().ok_or_else(|| Error::new(format!("{name} has no such release")))?;
        // A release's tag should never move, so only an update asks whether it has.
        let freshness = if is_unlocked { Freshness::Latest } else { Freshness::Cached };
        let commit = self.git.find(&url, &tag, freshness)?;
        Ok(GitPin { version: Some(version), listing: listing.clone(), url, reference: tag, commit })
    }

    pub(super) fn releases(
        &self,
        name: &PackageName,
        listing: &Listing,
    ) -> Result<Arc<Vec<RegistryRelease>>> {
        self.releases.get(&(name.clone(), listing.clone()), || {
            let registry = match &listing.index {
                Some(index) => self
                    .other_registries
                    .get(index, || Registry::at(index, self.workspace.root()))?,
                None => self.registry.clone(),
            };
            let freshness = match self.unlock {
                Unlock::Nothing => Freshness::Cached,
                _ => Freshness::Latest,
            };
            let index = self
                .index
                .get(&listing.index, || registry.open(&self.context.ui, &self.git, freshness))?;
            registry
                .releases(&index, listing.name.as_deref().unwrap_or(name.as_str()))
                .map(Arc::new)
        })
    }

    /// Returns the lock's name for the index at `url`, which the manifest of `owner` gives.
    fn remember_registry(
        &self,
        url: &GitUrl,
        owner: &Project,
        remote: Option<&GitUrl>,
    ) -> Result<String> {
        let url = remote.map_or(url.clone(), |remote| url.relative_to_remote(remote));
        let registry = Registry::at(url.address(), &owner.root)?;
        let name = registry.name(self.workspace.root());
        // The name has no credentials, so the registry is kept to fetch with later.
        self.other_registries.get(&name, || Ok(registry)).map(|_| name)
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
                    self.log().skipped.insert(name.clone());
                }
                _ => edges.push(edge),
            }
        }
        Ok(edges)
    }

    pub fn edge(
        &self,
        owner: &Project,
        remote: Option<&GitUrl>,
        dependency: &Dependency,
    ) -> Result<Edge> {
        let Dependency { name, wanted, requirement, place, trust, .. } = dependency.clone();
        let location = match (wanted, remote) {
            (Wanted::Registry { index, listed_as }, _) => Location::Registry(Listing {
                index: index.map(|url| self.remember_registry(&url, owner, remote)).transpose()?,
                name: listed_as,
            }),
            (Wanted::Local, _) => self.locate(dependency)?,
            (Wanted::Git(url, reference), Some(remote)) => {
                Location::Git(url.relative_to_remote(remote), reference)
            }
            (Wanted::Git(url, reference), None) => {
                Location::Git(url.relative_to_folder(&owner.root), reference)
            }
            (Wanted::Path(path), _) => {
                let folder = files::resolve(&owner.root.join(&path));
                if self.git.checkout_around(&owner.root).is_some_and(|c| !folder.starts_with(c)) {
                    let (owner, path) = (owner.name(), path.display());
                    let message = format!("{owner} needs {name} at {path}, outside its repository");
                    let help = format!("say where {name} is in your own [patch] table");
                    return Err(Diagnostic::error(message).at(place).with_help(help).into());
                }
                Location::Folder(folder)
            }
        };
        let edge = Edge::required(Key::Package(name, location), requirement, Some(place));
        Ok(Edge { sha256: trust.sha256, ..edge })
    }
}

/// `project`, unless it is a workspace and the package is one of its members.
fn member_named(name: &PackageName, project: Arc<Project>) -> Result<Arc<Project>> {
    if project.name() == name || project.manifest.members.is_none() {
        return Ok(project);
    }
    let (mut names, mut broken) = (Vec::new(), None);
    for folder in project.member_folders()? {
        match Project::load(&folder, project.show(&folder).into()) {
            Ok(member) if member.name() == name => return Ok(Arc::new(member)),
            Ok(other) => names.push(other.name().to_string()),
            Err(error) => broken = Some(error),
        }
    }
    names.extend(project.manifest.is_package.then(|| project.name().to_string()));
    let help = format!("its packages are: {}", names.join(", "));
    Err(broken.unwrap_or(
        Error::new(format!("that workspace has no member named {name}")).with_help(help),
    ))
}
