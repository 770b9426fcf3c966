//! Sources that belong to no package: one file, or those below a folder.

use std::fs;
use std::path::{Path, PathBuf};

use super::Plan;
use crate::build::output::modules::Translated;
use crate::diagnostics::Result;
use crate::platform::files;
use crate::project::{self, SOURCE_FOLDER};
use crate::terminal::{Ui, count};

const OUTPUT_FOLDER: &str = "build";

pub struct Loose {
    pub folder: PathBuf,
    /// The folder as the user typed it.
    pub shown_folder: PathBuf,
    /// The file's name, if only one is meant.
    only: Option<String>,
}

impl Loose {
    pub fn file(location: &Path, shown: &Path) -> Option<Self> {
        let name = shown.file_name().filter(|_| location.is_file() && is_source(shown))?;
        let only = Some(name.to_string_lossy().into_owned());
        Some(Self { only, ..Self::folder(location.parent()?.to_owned(), shown.parent()?) })
    }

    pub fn folder(folder: PathBuf, shown: &Path) -> Self {
        Self { folder, shown_folder: shown.to_owned(), only: None }
    }

    /// The current folder, if it or its `src/` has sources. Any other could be a whole home folder.
    pub fn here(current_dir: &Path) -> Option<Self> {
        let folders = [current_dir.to_owned(), current_dir.join(SOURCE_FOLDER)];
        let mut entries = folders.into_iter().flat_map(fs::read_dir).flatten().flatten();
        let has_sources = entries.any(|entry| is_source(&entry.path()));
        has_sources.then(|| Self::folder(current_dir.to_owned(), Path::new("")))
    }

    /// Relative to the folder.
    pub fn paths(&self) -> Result<Vec<String>> {
        match &self.only {
            Some(name) => Ok(vec![name.clone()]),
            None => project::scan_outside_packages(&self.folder),
        }
    }

    pub fn shown(&self) -> PathBuf {
        match &self.only {
            Some(name) => self.shown_folder.join(name),
            None if self.shown_folder.as_os_str().is_empty() => ".".into(),
            None => self.shown_folder.clone(),
        }
    }

    /// Removes nothing, since `build/` may hold the user's own files.
    pub fn write(&self, plan: &Plan<'_>, compiled: &[Translated], ui: &Ui) -> Result<()> {
        let mut shown = self.shown_folder.join(OUTPUT_FOLDER).join("");
        for Translated { unit, file, beam, .. } in compiled {
            let name = format!("{}.beam", plan.units[*unit].files[*file].module);
            files::write_if_changed(&self.folder.join(OUTPUT_FOLDER).join(&name), beam)?;
            shown.extend(self.only.is_some().then_some(name));
        }
        let modules = count(compiled.len(), "module");
        ui.status("Build complete:", format_args!("{modules} in {}", shown.display()));
        Ok(())
    }
}

fn is_source(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension == "bt")
}
