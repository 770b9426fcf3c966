//! Which `.bt` files are compiled as tests: those of `test/`, or of the places that the user named.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use super::{NATIVE_FOLDER, OutputFolder, Project, TEST_FOLDER, scan_outside_packages};
use crate::diagnostics::Result;
use crate::naming::PackageName;
use crate::platform::files;
use crate::store::Digest;

/// Its test classes are material for other tests, and may fail on purpose.
pub const FIXTURE_FOLDER: &str = "fixtures";

impl Project {
    /// `paths` have no links. No path, or a folder that holds the package, means `test/`.
    #[must_use]
    pub fn with_tests_at(&self, paths: &[PathBuf]) -> Self {
        let relative = |path: &PathBuf| match self.root.starts_with(path) {
            true => PathBuf::new(),
            false => files::relative(path, &self.root),
        };
        Self { test_paths: paths.iter().map(relative).collect(), ..self.clone() }
    }

    /// Each file's path, and the path below `test/` that its module is named after.
    pub fn test_files(&self) -> Result<BTreeMap<String, String>> {
        let mut files = BTreeMap::new();
        for place in self.test_places() {
            if place == Path::new(TEST_FOLDER) {
                for path in self.files_in(TEST_FOLDER, &["bt"])? {
                    files.insert(path.clone(), path[TEST_FOLDER.len() + 1..].to_owned());
                }
            } else {
                let sources = BTreeSet::from_iter(self.sources()?);
                for (path, name) in self.test_files_at(&place)? {
                    if !sources.contains(&path) {
                        files.entry(path).or_insert(name);
                    }
                }
            }
        }
        Ok(files)
    }

    /// Each set of test folders has its own output, so that testing one keeps the others' modules.
    pub fn test_output(&self) -> OutputFolder {
        let places = self.test_places();
        if places.iter().all(|place| place == Path::new(TEST_FOLDER)) {
            return self.layout.tests();
        }
        let key = Digest::of_parts(places.iter().map(|it| it.as_os_str().as_encoded_bytes()));
        self.layout.other_tests(&key.to_string()[..16])
    }

    /// The folders to compile. A test may need the classes beside it, so a file brings its
    /// folder, unless that is the package's own.
    pub fn test_places(&self) -> BTreeSet<PathBuf> {
        let place_of = |path: &PathBuf| match path.parent() {
            None => TEST_FOLDER.into(),
            _ if path.starts_with(TEST_FOLDER) || path.starts_with(NATIVE_FOLDER) => {
                TEST_FOLDER.into()
            }
            Some(folder) if folder.file_name().is_some() && self.root.join(path).is_file() => {
                folder.to_owned()
            }
            _ => path.clone(),
        };
        let usual = self.test_paths.is_empty().then(|| TEST_FOLDER.into());
        self.test_paths.iter().map(place_of).chain(usual).collect()
    }

    /// The files at `place`, and in the `fixtures` of each folder that leads to it.
    fn test_files_at(&self, place: &Path) -> Result<Vec<(String, String)>> {
        let text = |path: &Path| path.to_string_lossy().into_owned();
        let mut folders = Vec::from_iter(place.ancestors().filter(|it| it.file_name().is_some()));
        let is_file = self.root.join(place).is_file();
        folders.extend(place.parent().filter(|_| is_file));
        let fixtures = folders.iter().map(|folder| folder.join(FIXTURE_FOLDER));
        let exclude = &self.manifest.sources.exclude;
        let mut files = Vec::new();
        for folder in fixtures.chain([place.to_owned()]).filter(|it| self.root.join(it).is_dir()) {
            let prefix =
                PackageName::nearest_to(&text(folder.file_name().unwrap_or_default().as_ref()));
            for below in scan_outside_packages(&self.root.join(&folder))? {
                let path = text(&folder.join(&below));
                // The place itself may be excluded only to keep it out of the sources.
                if !exclude.cover(&path) || exclude.cover(&text(place)) {
                    files.push((path, format!("{prefix}/{below}")));
                }
            }
        }
        if is_file && place.extension().is_some_and(|extension| extension == "bt") {
            files.push((text(place), text(place.file_name().unwrap_or_default().as_ref())));
        }
        Ok(files)
    }
}
