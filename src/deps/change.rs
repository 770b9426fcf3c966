//! `deps add`, `remove` and `update`. Nothing is written until the new graph has resolved.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::key::{Key, Listing, Location};
use super::lockfile::{Lockfile, changes};
use super::mistyped;
use super::resolver::{Resolver, Unlock};
use crate::diagnostics::{Diagnostic, Error, Result, Source, suggest};
use crate::naming::PackageName;
use crate::platform::{files, text};
use crate::project::manifest::edit::{Editor, Section};
use crate::project::manifest::{self, Dependency, Wanted};
use crate::project::requirement::{Requirement, Versions};
use crate::project::workspace::Workspace;
use crate::project::{Context, HexName, Project, without_credentials};

pub struct Addition {
    pub name: String,
    pub section: Section,
    pub version: Option<String>,
    pub path: Option<PathBuf>,
    pub git: Option<String>,
    pub is_local: bool,
    /// `tag`, `branch` or `rev`, and its value.
    pub reference: Option<(&'static str, String)>,
}

pub fn add(context: &Context, addition: Addition) -> Result<()> {
    let Addition { name, section, mut version, path, git, is_local, reference } = addition;
    let current_dir = &context.environment.current_dir;
    mistyped::check_name(&name, section, current_dir)?;
    path.iter().try_for_each(|path| mistyped::check_path(&name, path, current_dir))?;
    let workspace = Workspace::current(context)?;
    let project = editable(context, &workspace)?;
    if version.is_none() && path.is_none() && git.is_none() && !is_local {
        let key = match section {
            Section::Native => Key::Hex(HexName::parse(&name)?),
            _ => Key::Package(
                PackageName::parse(&name).map_err(Diagnostic::from)?,
                Location::Registry(Listing::default()),
            ),
        };
        version = Some(newest(context, &workspace, &project, key)?);
    }
    let path = path.map(|path| path_for_manifest(context, &project.root, &path));
    let edit = |git: Option<String>| {
        let keys = [("version", version.clone()), ("path", path.clone()), ("git", git)].into_iter();
        let keys = keys.filter_map(|(key, value)| Some((key, value?))).chain(reference.clone());
        let keys = keys.map(|(key, value)| (key, value.into()));
        let keys: Vec<_> = keys.chain(is_local.then(|| ("local", true.into()))).collect();
        let mut editor = Editor::new(&project.layers[0])?;
        editor.set_dependency(section, &name, &keys);
        Ok::<_, Error>(editor.finish())
    };
    // Credentials serve this one fetch. The manifest is committed, so it gets none.
    let public = git.as_deref().map(without_credentials);
    let has_credentials = public != git;
    commit(context, workspace, &project, &edit(git)?, &edit(public)?.text)?;
    if has_credentials {
        context.ui.warn(
            format!("the credentials in the URL of {name} were not saved"),
            "for later fetches, give them to git: see `git help credentials`",
        );
    }
    context.ui.status("Added", format_args!("{name} to [{}]", section.name()));
    Ok(())
}

/// With no `section`, removes `name` from whichever have it.
pub fn remove(context: &Context, name: &str, section: Option<Section>) -> Result<()> {
    let workspace = Workspace::current(context)?;
    let project = editable(context, &workspace)?;
    let mut editor = Editor::new(&project.layers[0])?;
    let mut sections = section.map_or(Section::ALL.to_vec(), |only| vec![only]);
    sections.retain(|section| editor.remove_dependency(*section, name));
    if sections.is_empty() {
        let (package, table) = (project.name(), section.unwrap_or(Section::ALL[0]).name());
        return Err(Error::new(format!("{name} is not among the {table} of {package}"))
            .with_help("`beamtalk deps tree` shows who depends on what"));
    }
    let edited = editor.finish();
    commit(context, workspace, &project, &edited, &edited.text)?;
    for section in sections {
        context.ui.status("Removed", format_args!("{name} from [{}]", section.name()));
    }
    Ok(())
}

/// With no `names`, updates everything.
pub fn update(context: &Context, names: &[String]) -> Result<()> {
    let workspace = Workspace::current(context)?;
    let old = Lockfile::read(&workspace)?;
    let unlock = if names.is_empty() { Unlock::Everything } else { Unlock::These(names) };
    let graph = Resolver::new(context, &workspace, &old, unlock)?.resolve()?;
    let known = graph.packages.iter().map(|node| node.project.name().as_str());
    let known: Vec<&str> = known.chain(graph.lockfile.native.keys().map(HexName::as_str)).collect();
    if let Some(name) = names.iter().find(|name| !known.contains(&name.as_str())) {
        let error = Error::new(format!("{name} is not a dependency of this package"));
        return Err(error.with_help(suggest::one_of(name, &known)));
    }
    old.replace(context, &workspace, &graph.lockfile)?;
    context.ui.report(&graph.warnings);
    if !changes::announce(&context.ui, &old, &graph.lockfile) {
        context.ui.note("Already up to date");
    }
    Ok(())
}

/// The package whose manifest the command is to change.
pub fn editable(context: &Context, workspace: &Workspace) -> Result<Arc<Project>> {
    let project = workspace.one()?;
    if context.scripted.as_ref().is_some_and(|(root, _)| *root == project.root) {
        return Err(Error::new("under --build-script there is no manifest to edit")
            .with_help("change what build.bt prints"));
    }
    Ok(Arc::clone(project))
}

/// Resolves with `edited` as the manifest, then writes the lock, and `text` as the manifest.
fn commit(
    context: &Context,
    mut workspace: Workspace,
    before: &Project,
    edited: &Arc<Source>,
    text: &str,
) -> Result<()> {
    let layers = [std::slice::from_ref(edited), &before.layers[1..]].concat();
    workspace.replace(Project::new(&before.root, before.shown_root.clone(), layers)?);
    let old = Lockfile::read(&workspace)?;
    let graph = Resolver::new(context, &workspace, &old, Unlock::Nothing)?.resolve()?;
    if context.locked {
        old.replace(context, &workspace, &graph.lockfile)?;
    }
    // The manifest goes first: if the command is killed here, the next one completes the lock.
    let path = before.root.join(manifest::FILE_NAME);
    text::rewrite(&path, text)?;
    old.replace(context, &workspace, &graph.lockfile)
        .or_else(|error| text::rewrite(&path, &before.layers[0].text).and(Err(error)))?;
    context.ui.report(&graph.warnings);
    changes::announce(&context.ui, &old, &graph.lockfile);
    Ok(())
}

/// The requirement to write when the user gives none.
fn newest(
    context: &Context,
    workspace: &Workspace,
    project: &Project,
    mut key: Key,
) -> Result<String> {
    let no_lock = Lockfile::default();
    let resolver = Resolver::new(context, workspace, &no_lock, Unlock::Nothing)?;
    resolver.allow_prompts();
    // An entry that is there keeps its index.
    let is_entry = |it: &&Dependency| matches!((&key, &it.wanted), (Key::Package(name, _), Wanted::Registry { .. }) if *name == it.name);
    if let Some(entry) = project.manifest.all_dependencies().find(is_entry) {
        key = resolver.edge(project, None, entry)?.to;
    }
    match resolver.best(&key, &Versions::full())? {
        Some(version) if version.pre.is_empty() => Ok(Requirement::text_compatible_with(&version)),
        Some(version) => Err(Error::new(format!("only pre-releases of {key} exist"))
            .with_help(format!("ask for one by name: --version {version}"))),
        None => Err(Error::new(format!("{key} has no releases that are not yanked"))
            .with_help("take it from its repository with --git")),
    }
}

/// The user types a path from where they stand, and a manifest's paths start at its own folder.
fn path_for_manifest(context: &Context, root: &Path, typed: &Path) -> String {
    let current_dir = &context.environment.current_dir;
    let path = match current_dir.join(typed).canonicalize() {
        Ok(folder) if typed.is_relative() && current_dir != root => files::relative(&folder, root),
        _ => typed.to_owned(),
    };
    path.to_string_lossy().into_owned()
}
