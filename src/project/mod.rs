//! A package on disk: its root, its manifest, its source files and its `_build`.

pub mod contents;
mod context;
pub mod document;
mod entry;
mod git_reference;
mod git_url;
pub mod hex_name;
mod ignored;
mod layout;
pub mod manifest;
mod members;
pub mod requirement;
mod scan;
pub mod script;
mod sources;
mod test_files;
pub mod workspace;

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::diagnostics::{Error, IoResult, Result, Source};
use crate::naming::PackageName;
use crate::platform::text;
use manifest::Manifest;

pub use context::{Context, FetchContext};
pub use entry::Entry;
pub use git_reference::{Commit, Reference};
pub use git_url::{GitUrl, without_credentials};
pub use hex_name::HexName;
pub use layout::{Layout, OutputFolder};
pub use scan::{scan, scan_outside_packages};
pub use test_files::FIXTURE_FOLDER;

pub const SOURCE_FOLDER: &str = "src";
pub const TEST_FOLDER: &str = "test";
pub const NATIVE_FOLDER: &str = "native";
pub const NATIVE_INCLUDE_FOLDER: &str = "native/include";
pub const NATIVE_TEST_FOLDER: &str = "native/test";

/// Under `--build-script`, what prints the root manifest.
pub const BUILD_SCRIPT: &str = "build.bt";
/// The names that are registered for this project alone.
pub const NAMES_FILE: &str = "beamtalk.local.toml";

#[derive(Clone, Debug)]
pub struct Project {
    /// Absolute, with links resolved.
    pub root: PathBuf,
    pub manifest: Arc<Manifest>,
    /// The manifest's text, then the `--config` files that override it.
    pub layers: Vec<Arc<Source>>,
    pub layout: Layout,
    /// What messages put before a path in the package: nothing, when the user stands inside it.
    pub shown_root: PathBuf,
    /// The files and folders whose tests are wanted, relative to the root. None means `test/`.
    pub test_paths: Vec<PathBuf>,
}

impl Project {
    /// `shown_root` is how messages should spell `root`.
    pub fn load(root: &Path, shown_root: PathBuf) -> Result<Self> {
        let source = read_manifest(root, &shown_root)?;
        Self::new(root, shown_root, vec![source])
    }

    pub fn new(root: &Path, shown_root: PathBuf, layers: Vec<Arc<Source>>) -> Result<Self> {
        let manifest = Arc::new(Manifest::parse(&layers)?);
        let (layout, test_paths) = (Layout::new(root), Vec::new());
        Ok(Self { root: root.to_owned(), manifest, layers, layout, shown_root, test_paths })
    }

    pub fn name(&self) -> &PackageName {
        &self.manifest.package.name
    }

    /// A path in the package, absolute or relative to its root, as messages show it.
    pub fn show(&self, path: impl AsRef<Path>) -> String {
        let path = path.as_ref();
        self.shown_root.join(path.strip_prefix(&self.root).unwrap_or(path)).display().to_string()
    }
}

pub fn read_manifest(root: &Path, shown_root: &Path) -> Result<Arc<Source>> {
    let name = shown_root.join(manifest::FILE_NAME).display().to_string();
    text::read(&root.join(manifest::FILE_NAME), &name)
}

/// The nearest folder at or above `path` that has a manifest.
pub fn enclosing_root(path: &Path) -> Option<&Path> {
    path.ancestors().find(|folder| folder.join(manifest::FILE_NAME).is_file())
}

/// The root that `named` gives, as a folder or a manifest, or else the one around `current_dir`.
pub fn find_root(current_dir: &Path, named: Option<&Path>) -> Result<PathBuf> {
    let Some(named) = named else {
        return enclosing_root(current_dir).map(Path::to_owned).ok_or_else(|| {
            let folder = current_dir.display();
            Error::new(format!("there is no beamtalk.toml in {folder} or any folder above it"))
                .with_help(
                    "start a package with `beamtalk new NAME` or `beamtalk init`, \
                     or name one with --package DIR",
                )
        });
    };
    let mut root = current_dir.join(named);
    if root.ends_with(manifest::FILE_NAME) {
        root.pop();
    }
    if !root.join(manifest::FILE_NAME).is_file() {
        return Err(Error::new(format!("there is no beamtalk.toml at {}", named.display()))
            .with_help("give a package's folder, or the path of its beamtalk.toml"));
    }
    fs::canonicalize(&root).cannot("open", named)
}

/// How messages spell the folder of the package that a command is about.
pub fn shown_root(root: &Path, current_dir: &Path) -> PathBuf {
    if current_dir.starts_with(root) {
        PathBuf::new()
    } else {
        root.strip_prefix(current_dir).unwrap_or(root).to_owned()
    }
}
