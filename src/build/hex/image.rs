//! A compiled Hex package, as plain files that can be stored and copied.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

use serde::{Deserialize, Serialize};
use walkdir::WalkDir;

use super::workshop::Workshop;
use crate::beam::Term;
use crate::deps::HexNode;
use crate::error::{Error, IoResult, Result};
use crate::files;
use crate::store::Written;

/// By path in the application's folder.
#[derive(Serialize, Deserialize)]
pub struct Image(BTreeMap<String, File>);

#[derive(Serialize, Deserialize)]
struct File {
    bytes: Vec<u8>,
    is_executable: bool,
}

impl Image {
    pub fn collect(node: &HexNode, workshop: &Workshop) -> Result<Self> {
        let name = &node.application;
        let mut found = BTreeMap::new();
        // A hook may write to either place.
        for base in [workshop.sources(name), workshop.output(name)] {
            let folders = ["ebin", "priv", "include", "src"].map(|folder| base.join(folder));
            let walks = folders.iter().flat_map(|folder| WalkDir::new(folder).follow_links(true));
            for entry in walks.flatten().filter(|entry| entry.file_type().is_file()) {
                let location = entry.path();
                let path = location.strip_prefix(&base).unwrap_or(location).to_string_lossy();
                if !path.starts_with("src/") || path.ends_with(".hrl") {
                    let bytes = fs::read(location).cannot("read", location)?;
                    let is_executable = files::is_executable(location);
                    found.insert(path.into_owned(), File { bytes, is_executable });
                }
            }
        }
        let app_file = found.get_mut(&format!("ebin/{name}.app")).ok_or_else(|| {
            Error::new(format!("rebar3 made no {name}.app of the Hex package {}", node.pin))
                .with_help("choose another version, and tell the package's authors")
        })?;
        if let Some(text) = with_version(&app_file.bytes, &node.pin.version.to_string()) {
            app_file.bytes = text.into_bytes();
        }
        Ok(Self(found))
    }

    /// Whether it may work only while `folder` exists, as a library with a search path does.
    pub fn mentions(&self, folder: &Path) -> bool {
        let finder = memchr::memmem::Finder::new(folder.as_os_str().as_encoded_bytes());
        self.0.values().any(|file| finder.find(&file.bytes).is_some())
    }

    /// Replaces whatever is in `folder`.
    pub fn write(&self, folder: &Path) -> Result<Vec<(String, Written)>> {
        files::remove(folder)?;
        let write = |(path, file): (&String, &File)| {
            let location = folder.join(path);
            if file.is_executable {
                files::write_executable(&location, &file.bytes)?;
            }
            Ok((path.clone(), Written::to(&location, &file.bytes)?))
        };
        self.0.iter().map(write).collect()
    }
}

/// With `{vsn, git}` rebar3 asks a repository that a tarball lacks. `None` if nothing is to mend.
fn with_version(app_file: &[u8], version: &str) -> Option<String> {
    let terms = Term::consult(str::from_utf8(app_file).ok()?);
    let [tag, name, Term::List(properties)] = terms.first()?.as_tuple()? else { return None };
    let wrong = Term::look_up(properties, "vsn").filter(|it| **it != Term::string(version))?;
    let (wrong, right) =
        (Term::pair("vsn", wrong.clone()), Term::pair("vsn", Term::string(version)));
    let properties = properties.iter().map(|it| if *it == wrong { &right } else { it }).cloned();
    Some(format!("{}.\n", Term::tuple([tag.clone(), name.clone(), Term::list(properties)])))
}
