//! A compiled Hex package, as plain files that can be stored and copied.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

use serde::{Deserialize, Serialize};
use walkdir::{DirEntry, WalkDir};

use super::mentions::mentions;
use super::sources::Sources;
use crate::build::freshness::observation::Observation;
use crate::deps::HexNode;
use crate::diagnostics::{Error, IoResult, Result};
use crate::erlang::Term;
use crate::platform::files;
use crate::store::Written;

const APPLICATION_FOLDERS: [&str; 3] = ["ebin", "priv", "include"];
/// Holds the other files that its build made, which the hooks of packages that need it may use.
const BY_PRODUCTS: &str = ".by-products/";
const MAX_BY_PRODUCT_BYTES: u64 = 32 << 20;

#[derive(Default, Serialize, Deserialize)]
pub struct Image {
    /// By path in the application's folder.
    files: BTreeMap<String, File>,
    /// The folders in `priv/`, since a program may write in an empty one.
    folders: Vec<String>,
    /// The variables and files, outside any package, that its scripts and transforms read.
    pub outside: Vec<Observation>,
}

#[derive(Serialize, Deserialize)]
struct File {
    bytes: Vec<u8>,
    is_executable: bool,
}

impl Image {
    pub fn collect(node: &HexNode, sources: &Sources) -> Result<Self> {
        let (name, mut image) = (&node.application, Self::default());
        let base = sources.of(name);
        let path_of = |entry: &DirEntry| {
            entry.path().strip_prefix(&base).unwrap_or(entry.path()).to_string_lossy().into_owned()
        };
        let walks = APPLICATION_FOLDERS.map(|it| WalkDir::new(base.join(it)).follow_links(true));
        for entry in walks.into_iter().flatten().flatten() {
            match path_of(&entry) {
                path if entry.file_type().is_file() => image.add(path, entry.path())?,
                path if entry.file_type().is_dir() && path.starts_with("priv") => {
                    image.folders.push(path);
                }
                _ => {}
            }
        }
        let is_by_product = |entry: &DirEntry| {
            let Ok(metadata) = entry.metadata() else { return false };
            metadata.modified().is_ok_and(|date| date != sources.date)
                && metadata.len() <= MAX_BY_PRODUCT_BYTES
                && entry.path().extension().is_none_or(|kind| kind != "o" && kind != "d")
        };
        for entry in WalkDir::new(&base).into_iter().flatten().filter(|it| it.file_type().is_file())
        {
            match path_of(&entry) {
                path if image.files.contains_key(&path) => {}
                path if path.ends_with(".hrl") => image.add(path, entry.path())?,
                path if is_by_product(&entry) => {
                    image.add(BY_PRODUCTS.to_owned() + &path, entry.path())?
                }
                _ => {}
            }
        }
        let app_file = image.files.get_mut(&format!("ebin/{name}.app")).ok_or_else(|| {
            Error::new(format!("rebar3 made no {name}.app of the Hex package {}", node.pin))
                .with_help("choose another version, and tell the package's authors")
        })?;
        if let Some(text) = with_version(&app_file.bytes, &node.pin.version.to_string()) {
            app_file.bytes = text.into_bytes();
        }
        Ok(image)
    }

    fn add(&mut self, path: String, location: &Path) -> Result<()> {
        let bytes = fs::read(location).cannot("read", location)?;
        self.files.insert(path, File { bytes, is_executable: files::is_executable(location) });
        Ok(())
    }

    /// Whether it may work only while `folder` exists, as a library with a search path does.
    pub fn mentions(&self, folder: &Path) -> bool {
        let mut used = self.files.iter().filter(|(path, _)| !path.starts_with(BY_PRODUCTS));
        used.any(|(path, file)| mentions(path, &file.bytes, folder))
    }

    /// Replaces whatever is in `folder`.
    pub fn write(&self, folder: &Path) -> Result<Vec<(String, Written)>> {
        files::remove(folder)?;
        for inside in self.folders.iter().map(|path| folder.join(path)) {
            fs::create_dir_all(&inside).cannot("create", &inside)?;
        }
        let write = |(path, file): (&String, &File)| {
            let location = folder.join(path);
            if file.is_executable {
                files::write_executable(&location, &file.bytes)?;
            }
            Ok((path.clone(), Written::to(&location, &file.bytes)?))
        };
        self.files.iter().map(write).collect()
    }

    /// Lays the image that was written in `folder` over its unpacked `sources`, as if built there.
    pub fn restore(folder: &Path, sources: &Path) -> Result<()> {
        for entry in
            WalkDir::new(folder).into_iter().flatten().filter(|it| it.file_type().is_file())
        {
            let path = entry.path().strip_prefix(folder).unwrap_or(entry.path());
            files::copy(
                entry.path(),
                &sources.join(path.strip_prefix(BY_PRODUCTS).unwrap_or(path)),
            )?;
        }
        Ok(())
    }
}

/// With `{vsn, git}` rebar3 asks a repository that a tarball lacks. `None` if the version is right.
fn with_version(app_file: &[u8], version: &str) -> Option<String> {
    let terms = Term::consult(str::from_utf8(app_file).ok()?);
    let [tag, name, Term::List(properties)] = terms.first()?.as_tuple()? else { return None };
    let wrong = Term::look_up(properties, "vsn").filter(|it| **it != Term::string(version))?;
    let (wrong, right) =
        (Term::pair("vsn", wrong.clone()), Term::pair("vsn", Term::string(version)));
    let properties = properties.iter().map(|it| if *it == wrong { &right } else { it }).cloned();
    Some(format!("{}.\n", Term::tuple([tag.clone(), name.clone(), Term::list(properties)])))
}
