//! Shipping a package: escripts, releases, source archives and publishing.

mod archive;
mod escript;
mod index;
mod publish;
mod release;
mod shared_libraries;
mod version;

use std::path::{Path, PathBuf};

use walkdir::WalkDir;

use crate::build::{self, Built, Request};
use crate::diagnostics::{Error, Result};
use crate::platform::files;
use crate::project::manifest::{Target, TargetKind};
use crate::project::workspace::Workspace;
use crate::project::{Context, Project};
use crate::run::Start;

pub use archive::package;
pub use publish::publish;
pub use version::{Change, Part, version};

/// What to make of a package, once it is built.
pub struct Product {
    /// `None` means the target's own kind.
    pub kind: Option<TargetKind>,
    pub start: Start,
    pub output: Option<PathBuf>,
    pub includes_erts: bool,
}

pub fn make(context: &Context, start: &Path, request: &Request, product: Product) -> Result<()> {
    let workspace = Workspace::open(context, start)?;
    let project = workspace.one()?;
    let target: Option<&Target> = match &product.start {
        Start::Target { name, .. } => Some(project.manifest.targets.named(name)?),
        _ => None,
    };
    let kind = product.kind.or(target.and_then(|target| target.kind));
    let output = product.output.map(|typed| context.environment.current_dir.join(typed));
    let output = output.or(target.and_then(|it| Some(project.root.join(it.output.as_ref()?))));
    let name = target.map_or(project.name().as_str(), |target| &target.name);
    let build = |profile| {
        let built = build::build(context, &workspace, project, &Request { profile, ..*request })?;
        warn_of_build_paths(context, &built);
        Ok::<_, Error>(built)
    };
    match kind {
        None => build::build(context, &workspace, project, request).map(drop),
        Some(TargetKind::Escript) => {
            let entry = product.start.entry(&project.manifest)?;
            let output = output.unwrap_or_else(|| project.layout.escript(name));
            refuse_to_overwrite_source(project, &output)?;
            escript::write(context, &build(None)?, entry.as_ref(), &output)
        }
        Some(TargetKind::Release) => {
            let mut built = build(Some("prod"))?;
            let output = output.unwrap_or_else(|| built.project.layout.release(name));
            let entry = target.map(|target| &target.entry);
            release::write(context, &mut built, entry, &output, product.includes_erts)
        }
    }
}

/// A typing mistake after `-o` must not destroy a source file.
fn refuse_to_overwrite_source(project: &Project, output: &Path) -> Result<()> {
    let real = files::resolve(output);
    let kind = real.extension().unwrap_or_default();
    if real.is_file() && ["bt", "erl", "hrl", "lock", "toml"].iter().any(|it| kind == *it) {
        return Err(Error::new(format!("{} is a source file", project.show(output)))
            .with_help("name another output"));
    }
    Ok(())
}

fn warn_of_build_paths(context: &Context, built: &Built) {
    for package in &built.unrelocatable {
        context.ui.warn(
            format!("the files of the Hex package {package} name the folder that it was built in"),
            "it may not work once that folder is gone: try the result on another machine",
        );
    }
}

/// What an application needs to run, sorted, as paths relative to its `folder`.
fn application_files(folder: &Path) -> Result<Vec<PathBuf>> {
    let parts = ["ebin", "include", "priv"].into_iter().filter(|part| folder.join(part).is_dir());
    let walks = parts
        .flat_map(|part| WalkDir::new(folder.join(part)).follow_links(true).sort_by_file_name());
    let mut paths = Vec::new();
    for entry in walks {
        match entry {
            Ok(entry) if entry.file_type().is_file() => {
                paths.extend(entry.path().strip_prefix(folder).map(Path::to_owned));
            }
            // A link that dangles or loops is skipped. Any other failure is an error.
            Err(cause) if cause.path().is_none_or(|path| !path.is_symlink()) => {
                return Err(Error::new(format!("could not read an application: {cause}")));
            }
            _ => {}
        }
    }
    Ok(paths)
}
