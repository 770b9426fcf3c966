//! `{ local = true }`: names that the user has registered, and `BEAMTALK_PACKAGE_PATH`.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use serde::Deserialize;
use toml::Spanned;
use toml_edit::{DocumentMut, InlineTable, Item, Table};

use crate::diagnostics::{Diagnostic, Error, Result, Source, suggest};
use crate::naming::PackageName;
use crate::platform::{files, text};
use crate::project::document::{self, Entry};
use crate::project::{Context, GitUrl, NAMES_FILE, Project, manifest};
use crate::store::Lock;
use crate::terminal::printable;

const SHARED_FILE: &str = "names.toml";
const TABLE: &str = "names";

/// Where a name is registered. An earlier scope overrides a later one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scope {
    Project,
    User,
    Team,
}

impl Scope {
    pub const ALL: [Self; 3] = [Self::Project, Self::User, Self::Team];

    pub fn name(self) -> &'static str {
        ["project", "user", "team"][self as usize]
    }
}

#[derive(Clone, Debug)]
pub enum Address {
    /// Absolute.
    Folder(PathBuf),
    Git(GitUrl),
}

impl Address {
    /// What the user typed: a folder that holds the package `name`, or a git URL.
    pub fn parse(context: &Context, name: &PackageName, typed: &str) -> Result<Self> {
        let environment = &context.environment;
        let below_home = typed.strip_prefix("~/").zip(environment.path("HOME"));
        let folder =
            below_home.map_or(environment.current_dir.join(typed), |(it, home)| home.join(it));
        let folder = files::resolve(&folder);
        if folder.join(manifest::FILE_NAME).is_file() {
            let project = Project::load(&folder, typed.into())?;
            return match project.name() == name {
                true => Ok(Self::Folder(folder)),
                false => Err(Error::new(format!(
                    "{typed} is the package {}, not {name}",
                    project.name()
                ))
                .with_help("a name must be the package's own")),
            };
        }
        if typed.contains(':') || folder.join("HEAD").is_file() {
            let url = GitUrl::parse(typed)?.relative_to_folder(&environment.current_dir);
            return Ok(Self::Git(url.absolute()));
        }
        Err(Error::new(format!("{typed} has no {}, and is not a git URL", manifest::FILE_NAME))
            .with_help("give the package's folder, or a URL such as https://example.com/it.git"))
    }
}

/// The registered names, as seen from one workspace or from outside any.
pub struct Names<'a> {
    pub context: &'a Context,
    pub workspace: Option<&'a Path>,
}

impl Names<'_> {
    pub fn find(&self, name: &PackageName) -> Result<Option<Address>> {
        for scope in self.scopes() {
            if let Some((_, address)) = self.read(scope)?.into_iter().find(|(it, _)| it == name) {
                return Ok(Some(address));
            }
        }
        let is_it = |folder: &PathBuf| {
            folder.join(manifest::FILE_NAME).is_file()
                && Project::load(folder, folder.clone())
                    .map_or(folder.ends_with(name.as_str()), |it| it.name() == name)
        };
        let folders = self.context.environment.paths("BEAMTALK_PACKAGE_PATH").into_iter();
        let found = folders.flat_map(|folder| [folder.join(name.as_str()), folder]).find(is_it);
        Ok(found.map(|folder| Address::Folder(files::resolve(&folder))))
    }

    pub fn list(&self, only: Option<Scope>) -> Result<()> {
        let (ui, mut seen) = (&self.context.ui, Vec::new());
        for scope in self.scopes().filter(|scope| only.is_none_or(|only| only == *scope)) {
            for (name, address) in self.read(scope)? {
                let address = match address {
                    Address::Folder(folder) => folder.display().to_string(),
                    Address::Git(url) => url.to_string(),
                };
                let hidden = if seen.contains(&name) { ", overridden" } else { "" };
                ui.output(printable(&format!("{name}  {address}  ({}{hidden})", scope.name())));
                seen.push(name);
            }
        }
        if seen.is_empty() {
            ui.note("No names are registered");
        }
        Ok(())
    }

    pub fn register(&self, scope: Scope, name: &PackageName, address: &Address) -> Result<()> {
        let (key, value) = match (address, self.workspace.filter(|_| scope == Scope::Project)) {
            (Address::Folder(folder), Some(root)) => ("path", files::relative(folder, root)),
            (Address::Folder(folder), None) => ("path", folder.clone()),
            (Address::Git(url), _) => ("git", url.address().into()),
        };
        let entry = InlineTable::from_iter([(key, value.to_string_lossy().as_ref())]);
        let path = self.edit(scope, |table| drop(table.insert(name.as_str(), entry.into())))?;
        self.context.ui.status("Registered", format_args!("{name} in {}", path.display()));
        Ok(())
    }

    /// With no `scope`, removes the registration that is in effect.
    pub fn remove(&self, only: Option<Scope>, name: &str) -> Result<()> {
        let mut known = Vec::new();
        for scope in self.scopes().filter(|scope| only.is_none_or(|only| only == *scope)) {
            known.extend(self.read(scope)?.into_iter().map(|(name, _)| name.to_string()));
            if known.iter().any(|other| other == name) {
                let path = self.edit(scope, |table| drop(table.remove(name)))?;
                self.context.ui.status("Removed", format_args!("{name} from {}", path.display()));
                return Ok(());
            }
        }
        let near = suggest::closest(name, known.iter().map(String::as_str));
        let help = near.map(|near| format!("did you mean `{near}`?"));
        Err(Error::new(format!("{name} is not registered"))
            .with_help(help.unwrap_or("`beamtalk register --list` shows what is".to_owned())))
    }

    fn scopes(&self) -> impl Iterator<Item = Scope> {
        Scope::ALL.into_iter().filter(|scope| *scope != Scope::Project || self.workspace.is_some())
    }

    fn file(&self, scope: Scope) -> Result<PathBuf> {
        let environment = &self.context.environment;
        Ok(match (scope, self.workspace) {
            (Scope::Project, Some(root)) => root.join(NAMES_FILE),
            (Scope::Project, None) => self.context.project_root()?.join(NAMES_FILE),
            (Scope::User, _) => environment.beamtalk_home()?.join(SHARED_FILE),
            (Scope::Team, _) => environment
                .path("BEAMTALK_TEAM_HOME")
                .unwrap_or("/etc/beamtalk".into())
                .join(SHARED_FILE),
        })
    }

    fn text(path: &Path) -> Result<Arc<Source>> {
        let name = path.display().to_string();
        if path.exists() { text::read(path, &name) } else { Ok(Source::new(name, "")) }
    }

    fn read(&self, scope: Scope) -> Result<Vec<(PackageName, Address)>> {
        let path = self.file(scope)?;
        let folder = path.parent().unwrap_or(&path);
        let read = document::read(&Self::text(&path)?, |root| {
            let entries = root.table(TABLE).into_iter().flat_map(|table| table.entries());
            Some(entries.filter_map(|entry| read_name(&entry, folder)).collect())
        });
        read.map(|(names, _)| names)
    }

    fn edit(
        &self,
        scope: Scope,
        change: impl FnOnce(&mut dyn toml_edit::TableLike),
    ) -> Result<PathBuf> {
        let path = self.file(scope)?;
        // This command may already hold the lock on the file's own folder, so another is used.
        let locks = self.context.environment.beamtalk_home()?.join("locks");
        let _lock = Lock::on_folder(&locks, "registering a name", &self.context.ui)?;
        self.read(scope)?;
        let parsed = Self::text(&path)?.text.parse::<DocumentMut>();
        let mut document = parsed.map_err(|cause| Diagnostic::error(cause.to_string()))?;
        document.entry(TABLE).or_insert(Item::Table(Table::new())).as_table_like_mut().map(change);
        if scope == Scope::Project && path.is_symlink() {
            files::remove(&path)?;
        }
        text::rewrite(&path, &document.to_string()).map(|()| path)
    }
}

#[derive(Deserialize)]
struct GitEntry {
    git: Spanned<String>,
}

#[derive(Deserialize)]
struct FolderEntry {
    path: PathBuf,
}

/// `folder` holds the file, and relative paths start there.
fn read_name(entry: &Entry<'_>, folder: &Path) -> Option<(PackageName, Address)> {
    let help = r#"write `NAME = { path = "FOLDER" }` or `NAME = { git = "URL" }`"#;
    let name = PackageName::parse(entry.written).map_err(|bad| entry.refuse_key(bad.into())).ok();
    let table = entry.table()?;
    let address = if table.get("git").is_some() {
        let GitEntry { git } = table.deserialize(help)?;
        Address::Git(table.parse_field(&git, GitUrl::parse)?.relative_to_folder(folder))
    } else {
        let FolderEntry { path } = table.deserialize(help)?;
        Address::Folder(files::resolve(&folder.join(path)))
    };
    Some((name?, address))
}
