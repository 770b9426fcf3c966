//! A registry's index: a folder or a git repository with a `packages/NAME.toml` for each package.

use std::path::{Path, PathBuf};

use semver::Version;
use serde::Deserialize;
use toml::Spanned;

use super::git::{Freshness, GitCache, GitError};
use crate::diagnostics::{Error, Result, suggest};
use crate::platform::{files, text};
use crate::project::document::{self, Table};
use crate::project::manifest::{parse_listed_name, parse_version};
use crate::project::workspace::Workspace;
use crate::project::{self, Context, GitUrl, Reference};
use crate::terminal::Ui;

const DEFAULT: &str = "https://github.com/jamesc/beamtalk-registry";

#[derive(Clone, Debug)]
pub struct Registry {
    url: GitUrl,
    /// Present if the index is read in place.
    folder: Option<PathBuf>,
}

#[derive(Clone, Debug)]
pub struct RegistryRelease {
    pub version: Version,
    pub url: GitUrl,
    pub tag: Reference,
    pub yanked: bool,
}

/// A `[[versions]]` of a package's file.
#[derive(Deserialize)]
struct VersionEntry {
    version: Spanned<String>,
    git: Spanned<String>,
    tag: Option<Spanned<String>>,
    #[serde(default)]
    yanked: bool,
}

impl Registry {
    /// The one that the environment, the manifest or the default names, in that order.
    pub fn of(context: &Context, workspace: &Workspace) -> Result<Self> {
        let variable =
            context.environment.variable("BEAMTALK_REGISTRY").map(|v| v.to_string_lossy());
        Self::at(variable.as_deref().unwrap_or(Self::declared_by(workspace)), workspace.root())
    }

    /// Where the index is, unless the environment names another.
    pub fn declared_by(workspace: &Workspace) -> &str {
        workspace.project.manifest.registry.as_deref().unwrap_or(DEFAULT)
    }

    pub fn url(&self) -> &GitUrl {
        &self.url
    }

    pub fn folder(&self) -> Option<&Path> {
        self.folder.as_deref()
    }

    /// What the lock calls it.
    pub fn name(&self, workspace: &Path) -> String {
        match Path::new(self.url.address()) {
            path if path.is_absolute() => {
                format!("./{}", files::relative(path, workspace).display())
            }
            _ => self.url.to_string(),
        }
    }

    pub fn at(location: &str, base: &Path) -> Result<Self> {
        let url = GitUrl::parse(location)?.relative_to_folder(base);
        let folder = base.join(location);
        let is_bare_repository = folder.join("HEAD").is_file() && folder.join("objects").is_dir();
        Ok(Self { url, folder: (folder.is_dir() && !is_bare_repository).then_some(folder) })
    }

    /// The folder that holds the index. A remote that cannot be reached leaves the last copy.
    pub fn open(&self, ui: &Ui, git: &GitCache<'_>, how: Freshness) -> Result<PathBuf> {
        if let Some(folder) = &self.folder {
            return Ok(folder.clone());
        }
        let find = |how| git.find(&self.url, &Reference::DefaultBranch, how);
        let commit = match find(Freshness::Latest) {
            Err(_) if how == Freshness::Cached && find(how).is_ok() => {
                let message = format!("could not refresh the registry {}", self.url);
                ui.warn(message, "its last copy is used, which may lack new releases");
                find(how)
            }
            other => other,
        };
        let commit = commit.map_err(|error| match error {
            GitError::Fetch { .. } | GitError::NoSuchReference { .. } => Error::from(error).with_help(
                "BEAMTALK_REGISTRY or `[registry] url` names the registry: a folder or a git URL",
            ),
            other => other.into(),
        })?;
        Ok(git.checkout(&self.url, &commit)?)
    }

    /// The releases of `name`, in the index that [`Self::open`] found.
    pub fn releases(&self, index: &Path, name: &str) -> Result<Vec<RegistryRelease>> {
        let path = Self::file_of(index, name);
        if !path.is_file() {
            let files = project::scan(&index.join("packages"), &["toml"]).unwrap_or_default();
            let names = files.iter().map(|file| file.trim_end_matches(".toml"));
            let help = suggest::closest(name, names).map_or_else(
                || "check its name, or say where it is with `path` or `git`".to_owned(),
                |near| format!("did you mean `{near}`?"),
            );
            let message = format!("there is no package {name} in the registry {}", self.url);
            return Err(Error::new(message).with_help(help));
        }
        let source = text::read(&path, &path.display().to_string())?;
        let (releases, _) = document::read(&source, |root| {
            let tables = root.get("versions").map(|entry| entry.tables()).unwrap_or_default();
            Some(tables.iter().filter_map(|table| self.read_release(table)).collect())
        })?;
        Ok(releases)
    }

    /// In a name with a group, letter case does not matter, and `-` is `_`.
    pub fn file_of(index: &Path, name: &str) -> PathBuf {
        let packages = index.join("packages");
        let exact = packages.join(format!("{name}.toml"));
        if exact.is_file() || !name.contains(['/', '-']) {
            return exact;
        }
        let is_it = |file: &String| {
            parse_listed_name(file.trim_end_matches(".toml")).is_ok_and(|listed| listed == name)
        };
        let found = project::scan(&packages, &["toml"]).unwrap_or_default().into_iter().find(is_it);
        found.map_or(exact, |file| packages.join(file))
    }

    fn read_release(&self, table: &Table<'_>) -> Option<RegistryRelease> {
        let entry: VersionEntry = table.deserialize(
            "an entry has `version` and `git`, and may have `tag`, all in double quotes; \
             `yanked` is true or false",
        )?;
        let version = table.parse_field(&entry.version, parse_version);
        let url = table.parse_field(&entry.git, GitUrl::parse);
        let tag = entry.tag.and_then(|tag| table.parse_field(&tag, |it| Reference::new("tag", it)));
        let (version, url) = (version?, url?);
        let tag = tag.unwrap_or_else(|| Reference::Tag(format!("v{version}")));
        let url = match &self.folder {
            Some(folder) if !Path::new(url.address()).is_absolute() => {
                url.relative_to_folder(folder).absolute()
            }
            _ => url.relative_to_remote(&self.url),
        };
        Some(RegistryRelease { version, url, tag, yanked: entry.yanked })
    }
}
