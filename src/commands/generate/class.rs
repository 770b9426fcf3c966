//! Finds the class to generate for. The package need not build yet.

use std::sync::Arc;

use crate::build;
use crate::deps::{self, Graph};
use crate::diagnostics::{Error, Result, Source, suggest};
use crate::language::{ClassKind, File};
use crate::platform::text;
use crate::project::workspace::Workspace;
use crate::project::{Context, Project, SOURCE_FOLDER};

pub struct Class<'a> {
    name: &'a str,
    pub source: Arc<Source>,
    /// `None` if the package's own files do not tell.
    kind: Option<ClassKind>,
}

impl<'a> Class<'a> {
    pub fn find(context: &Context, project: &Project, name: &'a str) -> Result<Self> {
        let (program, unit) = build::index(context, &Graph::alone(project.clone()))?;
        let files = &program.units()[unit].files;
        let read = |path: &str| {
            let path = project.root.join(path);
            text::read(&path, &project.show(&path))
        };
        match files.iter().find(|file| file.index.outline.class.as_deref() == Some(name)) {
            Some(file) => {
                Ok(Self { name, source: read(&file.path)?, kind: program.kind_of(unit, name) })
            }
            None => {
                // It may be in a file that cannot be read.
                files.iter().try_for_each(|file| read(&file.path).map(drop))?;
                Err(no_such_class(name, project, files))
            }
        }
    }

    /// Dependencies are resolved only if an ancestor is in one.
    pub fn is_actor(&self, context: &Context, workspace: &Workspace) -> Result<bool> {
        let mut kind = self.kind;
        if kind.is_none() {
            let graph = deps::resolve(context, workspace)?.of_member(workspace.one()?);
            let (program, unit) = build::index(context, &graph)?;
            kind = program.kind_of(unit, self.name);
        }
        kind.map(|kind| kind == ClassKind::Actor).ok_or_else(|| {
            Error::new(format!("cannot follow the superclasses of `{}`", self.name)).with_help(
                "`beamtalk check` shows which of them is unknown, or inherits from itself",
            )
        })
    }
}

fn no_such_class(name: &str, project: &Project, files: &[File]) -> Error {
    let headers = files.iter().filter_map(|file| Some(&file.index.class()?.header));
    let natives = headers.filter(|header| header.native.is_some());
    let natives: Vec<_> = natives.map(|header| header.name.as_str()).collect();
    let help = match natives.is_empty() {
        true => "declare it first, as in `Actor subclass: Store native: shop_store`".into(),
        false => suggest::one_of(name, &natives),
    };
    let folder = project.show(SOURCE_FOLDER);
    Error::new(format!("there is no class `{name}` in {folder}/")).with_help(help)
}
