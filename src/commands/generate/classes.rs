//! Finds a package's classes from their text alone, so the package need not build yet.

use std::sync::Arc;

use crate::build::stdlib_defines;
use crate::deps;
use crate::diagnostics::{Error, Result, Source, suggest};
use crate::language::{self, ClassInterface, ClassName};
use crate::platform::text;
use crate::project::workspace::Workspace;
use crate::project::{Context, Project, SOURCE_FOLDER};

/// The standard library's actors that are not sealed.
const STDLIB_ACTORS: [&str; 3] = ["Actor", "Server", "TranscriptStream"];

pub struct Class {
    pub source: Arc<Source>,
    package: String,
    interface: ClassInterface,
}

pub struct Classes<'a> {
    project: &'a Project,
    own: Vec<Class>,
}

impl<'a> Classes<'a> {
    pub fn of(project: &'a Project) -> Result<Self> {
        Ok(Self { project, own: read(project)? })
    }

    pub fn named(&self, name: &str) -> Result<&Class> {
        self.own.iter().find(|class| class.interface.name == name).ok_or_else(|| {
            let natives = self.own.iter().filter(|class| class.interface.native.is_some());
            let natives: Vec<_> = natives.map(|class| class.interface.name.as_str()).collect();
            let folder = self.project.show(SOURCE_FOLDER);
            Error::new(format!("there is no class `{name}` in {folder}/")).with_help(match natives
                .is_empty()
            {
                true => "declare it first, as in `Actor subclass: Store native: shop_store`".into(),
                false => suggest::one_of(name, &natives),
            })
        })
    }

    /// Dependencies are resolved only if an ancestor is in one.
    pub fn is_actor(
        &self,
        class: &Class,
        context: &Context,
        workspace: &Workspace,
    ) -> Result<bool> {
        if let Ok(answer) = descends_from_actor(class, self.own.iter().collect()) {
            return Ok(answer);
        }
        let mut others = Vec::new();
        for node in deps::resolve(context, workspace)?.packages {
            others.extend(read(&node.project)?);
        }
        descends_from_actor(class, others.iter().collect()).map_err(|missing| {
            let name = &class.interface.name;
            Error::new(format!("cannot follow the superclasses of `{name}` past `{missing}`"))
                .with_help("`beamtalk check` shows what is wrong with that name")
        })
    }
}

/// The error is the superclass that is unknown, or closes a cycle.
fn descends_from_actor<'a>(
    mut class: &'a Class,
    mut unvisited: Vec<&'a Class>,
) -> Result<bool, &'a ClassName> {
    while let Some(parent) = &class.interface.superclass {
        let package = parent.package.as_ref().unwrap_or(&class.package);
        let is_named = |other: &&Class| other.interface.name == parent.name;
        let nearest = unvisited.iter().position(|c| is_named(c) && c.package == *package);
        let may_be_stdlib = parent.package.as_ref().is_none_or(|name| name == "stdlib");
        if nearest.is_none() && may_be_stdlib && stdlib_defines(&parent.name) {
            return Ok(STDLIB_ACTORS.contains(&parent.name.as_str()));
        }
        let anywhere = || unvisited.iter().position(is_named).filter(|_| parent.package.is_none());
        let found = nearest.or_else(anywhere).ok_or(parent)?;
        class = unvisited.swap_remove(found);
    }
    Ok(false)
}

fn read(project: &Project) -> Result<Vec<Class>> {
    let classes = project.sources()?.into_iter().map(|relative| {
        let path = project.root.join(relative);
        let source = text::read(&path, &project.show(&path))?;
        let class = language::interface(&source.text).class;
        Ok(class.map(|interface| Class { source, package: project.name().to_string(), interface }))
    });
    classes.filter_map(Result::transpose).collect()
}
