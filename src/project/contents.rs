//! What a package consists of, for its archive and its hash. `docs/manifest.md` has the format.

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;

use ring::digest::{Context, SHA256};
use walkdir::WalkDir;

use super::ignored::Ignored;
use super::{NAMES_FILE, NATIVE_FOLDER, NATIVE_TEST_FOLDER, Project, manifest};
use crate::diagnostics::{Error, IoResult, Result};
use crate::platform::files;

pub const ERLANG_EXTENSIONS: [&str; 4] = ["erl", "hrl", "xrl", "yrl"];

/// Every file that `exclude` and the package's own `.gitignore` files leave in.
pub fn list(project: &Project) -> Result<BTreeSet<String>> {
    let Project { root, manifest, .. } = project;
    let mut ignored = Ignored::new(root);
    let walk =
        WalkDir::new(root).min_depth(1).follow_links(true).into_iter().filter_entry(|entry| {
            let path = entry.path().strip_prefix(root).unwrap_or(entry.path());
            let is_folder = entry.file_type().is_dir();
            !["_build", ".git", NAMES_FILE].iter().any(|name| entry.file_name() == *name)
                && !files::is_scratch(entry.file_name())
                && !manifest.package.exclude.matched(path, is_folder).is_ignore()
                && !ignored.has(path, is_folder)
        });
    let mut paths = BTreeSet::from([manifest::FILE_NAME.to_owned()]);
    for entry in walk {
        let entry = match entry {
            Ok(entry) => entry,
            // A link that dangles or loops holds nothing.
            Err(cause)
                if cause.io_error().is_none_or(|it| it.kind() == std::io::ErrorKind::NotFound) =>
            {
                continue;
            }
            Err(cause) => return Err(Error::new(format!("could not read the package: {cause}"))),
        };
        if entry.file_type().is_file() {
            let path = entry.path().strip_prefix(&project.root).unwrap_or(entry.path());
            let name = path.to_str().ok_or_else(|| {
                Error::new(format!("the name of {} is not UTF-8", project.show(path)))
                    .with_help("rename it, or list it in `exclude`")
            })?;
            paths.insert(name.to_owned());
        }
    }
    Ok(paths)
}

/// The package's Beamtalk and Erlang, without its tests.
pub fn code(project: &Project) -> Result<BTreeSet<String>> {
    let native = project.files_in(NATIVE_FOLDER, &ERLANG_EXTENSIONS)?.into_iter();
    let native = native.filter(|path| !Path::new(path).starts_with(NATIVE_TEST_FOLDER));
    Ok(project.sources()?.into_iter().chain(native).collect())
}

pub fn hash(project: &Project) -> Result<String> {
    let code = code(project)?;
    // A script may read any file.
    let has_script = project.manifest.script("prebuild").is_some();
    let affects_build = |path: &&String| {
        let is_in = |folder| Path::new(path).starts_with(folder);
        has_script
            || code.contains(*path)
            || [manifest::FILE_NAME, "priv"].into_iter().any(is_in)
            || is_in(NATIVE_FOLDER)
                && !is_in(NATIVE_TEST_FOLDER)
                && !project.manifest.sources.exclude.cover(path)
    };
    let mut hasher = Context::new(&SHA256);
    for path in list(project)?.iter().filter(affects_build) {
        let contents =
            fs::read(project.root.join(path)).cannot("read", project.show(path).as_ref())?;
        for part in [path.as_bytes(), &contents] {
            hasher.update(&(part.len() as u64).to_be_bytes());
            hasher.update(part);
        }
    }
    Ok(format!("sha256:{}", crate::store::hexadecimal(hasher.finish().as_ref())))
}
