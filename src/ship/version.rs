//! `beamtalk version`.

use semver::{BuildMetadata, Prerelease, Version};

use crate::deps::change::editable;
use crate::diagnostics::{Error, Result};
use crate::platform::text;
use crate::project::manifest::edit::Editor;
use crate::project::workspace::Workspace;
use crate::project::{Context, manifest};

pub enum Change {
    Set(Version),
    Bump(Part),
}

#[derive(Clone, Copy, clap::ValueEnum)]
pub enum Part {
    Major,
    Minor,
    Patch,
}

/// Prints the package's version, after any change.
pub fn version(context: &Context, change: Option<Change>) -> Result<()> {
    let Some(change) = change else {
        let workspace = Workspace::read(context, &context.project_root()?)?;
        context.ui.output(&workspace.one()?.manifest.package.version);
        return Ok(());
    };
    let workspace = Workspace::current(context)?;
    let project = editable(context, &workspace)?;
    let old = &project.manifest.package.version;
    let new = match change {
        Change::Set(version) => version,
        Change::Bump(part) => bump(old, part).ok_or_else(|| {
            Error::new(format!("{old} has no next version")).with_help("set one by hand")
        })?,
    };
    if new < *old {
        context.ui.warn(format!("{new} is lower than {old}"), "a registry prefers the highest");
    }
    let mut editor = Editor::new(&project.layers[0])?;
    editor.set_version(&new);
    text::rewrite(&project.root.join(manifest::FILE_NAME), &editor.finish().text)?;
    context.ui.output(new);
    Ok(())
}

/// A pre-release of the wanted version becomes that version: bumping the minor part of
/// `1.3.0-rc.1` gives `1.3.0`.
fn bump(old: &Version, part: Part) -> Option<Version> {
    let release = Version { pre: Prerelease::EMPTY, build: BuildMetadata::EMPTY, ..*old };
    let (floor, next) = match part {
        Part::Major => {
            (Version::new(old.major, 0, 0), Version::new(old.major.checked_add(1)?, 0, 0))
        }
        Part::Minor => {
            (Version { patch: 0, ..release }, Version::new(old.major, old.minor.checked_add(1)?, 0))
        }
        Part::Patch => (release.clone(), Version { patch: old.patch.checked_add(1)?, ..release }),
    };
    Some(if floor > *old { floor } else { next })
}
