//! The source archive. One set of files gives one archive, byte for byte.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::{fs, io};

use flate2::Compression;
use flate2::write::GzEncoder;
use tar::{Archive, Builder, Header};

use crate::build;
use crate::diagnostics::{Error, IoResult, Result};
use crate::platform::files;
use crate::project::workspace::Workspace;
use crate::project::{Context, Project, contents};
use crate::terminal::{count, printable};

/// 2000-01-01. Some tools warn of a time of zero.
const MODIFIED: u64 = 946_684_800;

pub fn package(context: &Context, output: Option<PathBuf>) -> Result<()> {
    let workspace = Workspace::current(context)?;
    let (ui, project) = (&context.ui, workspace.one()?);
    let output = output.map(|typed| files::resolve(&context.environment.current_dir.join(typed)));
    let file_name = format!("{}.tar.gz", stem(project));
    let output = output.unwrap_or(project.root.clone());
    let output = if output.is_dir() { output.join(file_name) } else { output };
    super::refuse_to_overwrite_source(project, &output)?;
    let mut paths = paths(&workspace, project)?;
    paths.retain(|path| project.root.join(path) != output);
    paths.iter().for_each(|path| ui.output(printable(path)));
    let archive = pack(project, &paths)?;
    verify(context, &workspace, project, &archive)?;
    files::write_users_file(&output, &archive)?;
    let (shown, files) = (project.show(&output), count(paths.len(), "file"));
    ui.status("Created", format_args!("{shown}, with {files}"));
    Ok(())
}

/// Builds what would be in the archive, and leaves nothing behind.
pub fn verify_only(context: &Context, workspace: &Workspace, project: &Arc<Project>) -> Result<()> {
    verify(context, workspace, project, &pack(project, &paths(workspace, project)?)?)
}

fn stem(project: &Project) -> String {
    format!("{}-{}", project.name(), project.manifest.package.version)
}

fn paths(workspace: &Workspace, project: &Project) -> Result<Vec<String>> {
    let is_archive = |path: &str| {
        let version = path.strip_prefix(&format!("{}-", project.name()));
        version
            .and_then(|it| it.strip_suffix(".tar.gz"))
            .is_some_and(|it| semver::Version::parse(it).is_ok())
    };
    let paths: Vec<_> =
        contents::list(project)?.into_iter().filter(|path| !is_archive(path)).collect();
    match paths
        .iter()
        .find(|path| !files::resolve(&project.root.join(path)).starts_with(workspace.root()))
    {
        Some(path) => Err(Error::new(format!(
            "{} is behind a link that leads out of the package",
            project.show(path)
        ))
        .with_help("copy it in, or list it in `exclude`")),
        None => Ok(paths),
    }
}

fn pack(project: &Project, paths: &[String]) -> Result<Vec<u8>> {
    let mut archive = Builder::new(GzEncoder::new(Vec::new(), Compression::default()));
    for path in paths {
        let location = project.root.join(path);
        let mut add = || {
            let (bytes, mut header) = (fs::read(&location)?, Header::new_gnu());
            header.set_size(bytes.len() as u64);
            header.set_mode(if files::is_executable(&location) { 0o755 } else { 0o644 });
            header.set_mtime(MODIFIED);
            header.set_uid(0);
            header.set_gid(0);
            archive.append_data(&mut header, Path::new(&stem(project)).join(path), &bytes[..])
        };
        add().cannot("read", project.show(path).as_ref())?;
    }
    archive.into_inner().and_then(GzEncoder::finish).cannot("pack", &project.root)
}

fn verify(
    context: &Context,
    workspace: &Workspace,
    project: &Arc<Project>,
    archive: &[u8],
) -> Result<()> {
    context.ui.status("Verifying", format_args!("{}, by building an unpacked copy", stem(project)));
    let unpack = || -> io::Result<_> {
        let scratch = tempfile::tempdir()?;
        Archive::new(flate2::read::GzDecoder::new(archive)).unpack(scratch.path())?;
        Ok(scratch)
    };
    let scratch = unpack().cannot("unpack in", &std::env::temp_dir())?;
    let folder = files::resolve(&scratch.path().join(stem(project)));
    for path in contents::code(project)?.iter().filter(|path| !folder.join(path).exists()) {
        if project.manifest.script("prebuild").is_none() {
            let message =
                format!("{} is built here, but is left out of the package", project.show(path));
            context.ui.warn(message, "`exclude` or a .gitignore names it");
        }
    }
    build::build_copy(context, workspace, project, &folder).map_err(|mut error| {
        let failure = Error::new(format!("the packaged copy of {} does not build", project.name()));
        let help =
            "if the package itself builds, `exclude` or a .gitignore leaves out what it needs";
        error.diagnostics.extend(failure.with_help(help).diagnostics);
        error
    })
}
