//! `deps add`, `remove` and `update`. Nothing is written until the new graph has resolved.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::key::{Key, Location};
use super::lockfile::Lockfile;
use super::resolver::{Resolver, Unlock};
use crate::context::Context;
use crate::diagnostic::Diagnostic;
use crate::error::{Error, Result};
use crate::hex::HexName;
use crate::manifest::edit::{Editor, Section};
use crate::naming::PackageName;
use crate::project::Project;
use crate::requirement::{Requirement, Versions};
use crate::workspace::Workspace;
use crate::{files, manifest, source, suggest};

pub struct Addition {
    pub name: String,
    pub section: Section,
    pub version: Option<String>,
    pub path: Option<PathBuf>,
    pub git: Option<String>,
    /// `tag`, `branch` or `rev`, and its value.
    pub reference: Option<(&'static str, String)>,
}

pub fn add(context: &Context, addition: Addition) -> Result<()> {
    let Addition { name, section, mut version, path, git, reference } = addition;
    let workspace = Workspace::current(context)?;
    if version.is_none() && path.is_none() && git.is_none() {
        let key = match section {
            Section::Native => Key::Hex(HexName::parse(&name)?),
            _ => Key::Package(
                PackageName::parse(&name).map_err(Diagnostic::from)?,
                Location::Registry,
            ),
        };
        version = Some(newest(context, &workspace, &key)?);
    }
    let path = path.map(|path| path_for_manifest(context, workspace.root(), &path));
    let keys = [("version", version), ("path", path), ("git", git)].into_iter();
    let keys: Vec<_> =
        keys.filter_map(|(key, value)| Some((key, value?))).chain(reference).collect();
    let mut editor = Editor::new(&workspace.project.source)?;
    editor.set_dependency(section, &name, &keys);
    commit(context, workspace, editor)?;
    context.ui.status("Added", format_args!("{name} to [{}]", section.name()));
    Ok(())
}

/// With no `section`, removes `name` from whichever have it.
pub fn remove(context: &Context, name: &str, section: Option<Section>) -> Result<()> {
    let workspace = Workspace::current(context)?;
    let mut editor = Editor::new(&workspace.project.source)?;
    let mut sections = section.map_or(Section::ALL.to_vec(), |only| vec![only]);
    sections.retain(|section| editor.remove_dependency(*section, name));
    if sections.is_empty() {
        let (package, table) =
            (workspace.project.name(), section.unwrap_or(Section::ALL[0]).name());
        return Err(Error::new(format!("{name} is not among the {table} of {package}"))
            .with_help("`beamtalk deps tree` shows who depends on what"));
    }
    commit(context, workspace, editor)?;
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
    let known: Vec<&str> =
        known.chain(graph.hex.iter().map(|node| node.pin.name.as_str())).collect();
    if let Some(name) = names.iter().find(|name| !known.contains(&name.as_str())) {
        let error = Error::new(format!("{name} is not a dependency of this package"));
        return Err(error.with_help(suggest::one_of(name, &known)));
    }
    old.replace(context, &workspace, &graph.lockfile)?;
    context.ui.report(&graph.warnings);
    if !announce_moves(context, &old, &graph.lockfile) {
        context.ui.note("Already up to date");
    }
    Ok(())
}

fn commit(context: &Context, mut workspace: Workspace, editor: Editor) -> Result<()> {
    let before = Arc::clone(&workspace.project);
    let after = Project::new(&before.root, before.shown_root.clone(), editor.finish())?;
    workspace.project = Arc::new(after);
    let old = Lockfile::read(&workspace)?;
    let graph = Resolver::new(context, &workspace, &old, Unlock::Nothing)?.resolve()?;
    if context.locked {
        old.replace(context, &workspace, &graph.lockfile)?;
    }
    // The manifest goes first: if the command is killed here, the next one completes the lock.
    let path = before.root.join(manifest::FILE_NAME);
    source::rewrite(&path, &workspace.project.source.text)?;
    old.replace(context, &workspace, &graph.lockfile)
        .or_else(|error| source::rewrite(&path, &before.source.text).and(Err(error)))?;
    context.ui.report(&graph.warnings);
    announce_moves(context, &old, &graph.lockfile);
    Ok(())
}

/// Answers whether there were any.
fn announce_moves(context: &Context, old: &Lockfile, new: &Lockfile) -> bool {
    let moves = old.moves_to(new);
    for (verb, rest) in moves.iter().map(|one| one.verb_and_rest()) {
        context.ui.status(&format!("  {verb}"), rest);
    }
    !moves.is_empty()
}

/// The requirement to write when the user gives none.
fn newest(context: &Context, workspace: &Workspace, key: &Key) -> Result<String> {
    let no_lock = Lockfile::default();
    let resolver = Resolver::new(context, workspace, &no_lock, Unlock::Nothing)?;
    resolver.allow_prompts();
    match resolver.best(key, &Versions::full())? {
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
