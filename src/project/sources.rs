//! Which of a package's files `[sources]` chooses. Paths are sorted, and relative to the package.

use std::collections::BTreeSet;
use std::path::Path;

use super::{BUILD_SCRIPT, Project, SOURCE_FOLDER, TEST_FOLDER, manifest, scan};
use crate::diagnostics::Result;

impl Project {
    /// The `.bt` files of the package itself.
    pub fn sources(&self) -> Result<Vec<String>> {
        let Some(include) = &self.manifest.sources.include else {
            return self.files_in(SOURCE_FOLDER, &["bt"]);
        };
        let mut chosen = BTreeSet::new();
        for pattern in &include.0 {
            let (start, _) = pattern.start_and_depth();
            if self.root.join(&start).is_file() {
                let is_chosen =
                    start.ends_with(".bt") && !self.manifest.sources.exclude.cover(&start);
                chosen.extend(is_chosen.then_some(start));
                continue;
            }
            let found = self.files_in(&start, &["bt"])?.into_iter();
            let found = found.filter(|path| !start.is_empty() || self.is_own_source(path));
            chosen.extend(found.filter(|path| include.cover(path)));
        }
        Ok(chosen.into_iter().collect())
    }

    /// The files below `folder` that are not excluded.
    pub fn files_in(&self, folder: &str, extensions: &[&str]) -> Result<Vec<String>> {
        let found = scan(&self.root.join(folder), extensions)?.into_iter();
        let paths =
            found.map(|path| if folder.is_empty() { path } else { format!("{folder}/{path}") });
        Ok(paths.filter(|path| !self.manifest.sources.exclude.cover(path)).collect())
    }

    /// False for tests, outputs and other packages, which a pattern such as `**/*.bt` skips.
    fn is_own_source(&self, path: &str) -> bool {
        let mut folders = Path::new(path).ancestors().skip(1).filter(|it| it.file_name().is_some());
        ![TEST_FOLDER, "_build", BUILD_SCRIPT].iter().any(|name| Path::new(path).starts_with(name))
            && !folders.any(|folder| self.root.join(folder).join(manifest::FILE_NAME).exists())
    }
}
