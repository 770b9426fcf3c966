//! Completes `_build/dev/lib`, so that it holds each application as OTP expects it, and no other.

use std::collections::HashSet;
use std::fs;
use std::path::Path;

use walkdir::WalkDir;

use crate::build::plan::{Plan, Role};
use crate::build::runtime::APPLICATIONS;
use crate::deps::Graph;
use crate::diagnostics::{Error, IoResult, Result};
use crate::language::UnitKind;
use crate::platform::files;
use crate::project::{NATIVE_INCLUDE_FOLDER, Project};

/// Links are relative, so they survive a rename of the project's folder.
pub fn fill(graph: &Graph, plan: &Plan<'_>) -> Result<()> {
    let layout = &graph.packages[graph.root].project.layout;
    let (lib, test_lib) = (layout.lib(), layout.test_lib());
    let at_run_time = graph.closure([graph.root]);
    let hex_at_run_time = graph.hex_of(at_run_time.clone());
    let hex_link = |index: usize| {
        let lib = if hex_at_run_time.contains(&index) { &lib } else { &test_lib };
        lib.join(&graph.hex[index].application)
    };
    if graph.is_whole {
        let folders = graph.packages.iter().enumerate().map(|(index, node)| {
            let lib = if at_run_time.contains(&index) { &lib } else { &test_lib };
            lib.join(node.project.name().as_str())
        });
        let hex = graph.hex_of(0..graph.packages.len()).into_iter().map(hex_link);
        let kept = folders.chain(hex).chain(APPLICATIONS.map(|name| lib.join(name))).collect();
        files::remove_all_but(&lib, &kept)?;
        files::remove_all_but(&test_lib, &kept)?;
    }
    for &index in &plan.hex {
        let (link, folder) =
            (hex_link(index), layout.hex_application(&graph.hex[index].application));
        files::ensure_link(&link, &files::relative(&folder, link.parent().unwrap_or(&lib)))?;
    }
    let libraries = plan.units.iter().filter(|unit| unit.kind != UnitKind::Tests);
    for home in libraries.filter_map(|unit| unit.home.as_ref()) {
        let folder = match home.role {
            Role::Own => lib.join(&home.application),
            _ => home.output.path().to_owned(),
        };
        // A Hex package may have had this name.
        if folder.is_symlink() {
            files::remove(&folder)?;
        }
        if home.role == Role::Own {
            files::ensure_link(&folder.join("ebin"), Path::new("../../ebin"))?;
        }
        for (source, target) in [("priv", "priv"), (NATIVE_INCLUDE_FOLDER, "include")] {
            let (source, target) = (home.project.root.join(source), folder.join(target));
            if !source.is_dir() {
                files::remove(&target)?;
            } else if home.role == Role::Fetched {
                copy_data(home.project, &source, &target)?;
            } else {
                files::ensure_link(&target, &files::relative(&source, &files::resolve(&folder)))?;
            }
        }
    }
    Ok(())
}

/// A copy, since a program may write to its `priv/`, and may outlive the cache.
pub fn copy_data(project: &Project, source: &Path, target: &Path) -> Result<()> {
    if target.is_symlink() {
        files::remove(target)?;
    }
    let mut kept = HashSet::new();
    for entry in WalkDir::new(source).follow_links(true).into_iter().filter_map(Result::ok) {
        let path = entry.path();
        if !files::resolve(path).starts_with(&project.root) {
            let (path, name) = (project.show(path), project.name());
            return Err(Error::new(format!(
                "{path} is a link that leads out of the package {name}"
            ))
            .with_help("tell the package's authors; it is not safe to copy"));
        }
        let copy = target.join(path.strip_prefix(source).unwrap_or(path));
        if entry.file_type().is_dir() != copy.is_dir() {
            files::remove(&copy)?;
        }
        if entry.file_type().is_file()
            && files::write_if_changed(&copy, &fs::read(path).cannot("read", path)?)?
        {
            let permissions = fs::metadata(path).cannot("read", path)?.permissions();
            fs::set_permissions(&copy, permissions).cannot("write", &copy)?;
        }
        kept.insert(copy);
    }
    kept.iter().filter(|path| path.is_dir()).try_for_each(|f| files::remove_all_but(f, &kept))
}
