//! The runtime's source files: the embedded ones, or a contributor's folder.

use std::borrow::Cow;
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::APPLICATIONS;
use crate::diagnostics::{Error, IoResult, Result, Source};
use crate::naming::{RUNTIME_APPLICATION, STDLIB_APPLICATION};
use crate::platform::Environment;
use crate::project;
use crate::store::Digest;

const EMBEDDED: &[(&str, &[u8])] = include!(concat!(env!("OUT_DIR"), "/runtime.rs"));

/// The test runners have a folder of their own, but belong to the standard library's application.
const TEST_FOLDER: &str = "beamtalk_test";

pub struct Sources {
    /// The value of `BEAMTALK_RUNTIME_SOURCE`.
    pub folder: Option<PathBuf>,
    /// Covers the files, and the tool that compiles them.
    pub digest: Digest,
    files: Vec<RuntimeFile>,
}

pub struct RuntimeFile {
    /// Below `runtime/`, as in `beamtalk_stdlib/collections/List.bt`.
    pub path: String,
    pub contents: Cow<'static, [u8]>,
}

impl RuntimeFile {
    pub fn application(&self) -> &str {
        match self.path.split('/').next().unwrap_or_default() {
            TEST_FOLDER => STDLIB_APPLICATION,
            folder => folder,
        }
    }

    pub fn path_in_application(&self) -> &str {
        self.path.split_once('/').unwrap_or_default().1
    }

    pub fn name(&self) -> &str {
        self.path.rsplit('/').next().unwrap_or_default()
    }

    pub fn stem(&self) -> &str {
        self.name().rsplit_once('.').unwrap_or_default().0
    }
}

impl Sources {
    pub fn find(environment: &Environment) -> Result<Self> {
        let folder = environment.path("BEAMTALK_RUNTIME_SOURCE");
        let tool = crate::BUILD_ID.as_bytes();
        let (files, digest) = match &folder {
            None => {
                let files = EMBEDDED.iter().map(|&(path, contents)| RuntimeFile {
                    path: path.to_owned(),
                    contents: contents.into(),
                });
                (files.collect(), Digest::of(tool))
            }
            Some(folder) => {
                let files = read_folder(folder)?;
                let parts = files.iter().flat_map(|file| [file.path.as_bytes(), &file.contents]);
                let digest = Digest::of_parts(parts.chain([tool]));
                (files, digest)
            }
        };
        Ok(Self { folder, digest, files })
    }

    pub fn classes(&self) -> Vec<&RuntimeFile> {
        self.ending_in(".bt")
    }

    pub fn modules(&self) -> Vec<&RuntimeFile> {
        self.ending_in(".erl")
    }

    pub fn headers(&self) -> Vec<&RuntimeFile> {
        self.ending_in(".hrl")
    }

    pub fn text(&self, file: &RuntimeFile) -> Result<Arc<Source>> {
        Source::decode(&self.show(file), &file.contents)
    }

    pub fn show(&self, file: &RuntimeFile) -> String {
        self.folder
            .as_deref()
            .unwrap_or(Path::new("runtime"))
            .join(&file.path)
            .display()
            .to_string()
    }

    /// Sorted by name, so that the `.app` files do not depend on how the sources are grouped.
    fn ending_in(&self, extension: &str) -> Vec<&RuntimeFile> {
        let in_applications = self.files.iter().filter(|f| APPLICATIONS.contains(&f.application()));
        let mut files: Vec<_> = in_applications.filter(|f| f.path.ends_with(extension)).collect();
        files.sort_by_key(|file| file.name());
        files
    }
}

/// Whether the embedded standard library has this class. Each is in a file of its own name.
pub fn stdlib_defines(class: &str) -> bool {
    EMBEDDED.iter().any(|(path, _)| path.ends_with(&format!("/{class}.bt")))
}

fn read_folder(folder: &Path) -> Result<Vec<RuntimeFile>> {
    if !folder.join(RUNTIME_APPLICATION).is_dir() {
        let folder = folder.display();
        return Err(Error::new(format!("{folder} has no {RUNTIME_APPLICATION} folder"))
            .with_help("set BEAMTALK_RUNTIME_SOURCE to the runtime/ of a checkout, or unset it"));
    }
    let mut files = Vec::new();
    for path in project::scan(folder, &["bt", "erl", "hrl"])? {
        let location = folder.join(&path);
        let contents = fs::read(&location).cannot("read", &location)?.into();
        files.push(RuntimeFile { path, contents });
    }
    Ok(files)
}
