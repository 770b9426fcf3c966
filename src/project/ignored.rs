//! A package's own `.gitignore` files, in any encoding and with any line ends. Rules from above the
//! package, or from the user's git settings, would differ between machines.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use ignore::gitignore::{Gitignore, GitignoreBuilder};

use crate::platform::text;

pub struct Ignored<'a> {
    root: &'a Path,
    /// By folder.
    rules: HashMap<PathBuf, Gitignore>,
}

impl<'a> Ignored<'a> {
    pub fn new(root: &'a Path) -> Self {
        Self { root, rules: HashMap::new() }
    }

    /// `path` is relative to the package. The nearest file that has a rule for it decides.
    pub fn has(&mut self, path: &Path, is_folder: bool) -> bool {
        let decision = path.ancestors().skip(1).find_map(|folder| {
            let rules = self.rules.entry(folder.to_owned());
            let rules = rules.or_insert_with(|| read(&self.root.join(folder)));
            let rule = rules.matched(path.strip_prefix(folder).ok()?, is_folder);
            (!rule.is_none()).then(|| rule.is_ignore())
        });
        decision.unwrap_or(false)
    }
}

fn read(folder: &Path) -> Gitignore {
    let mut rules = GitignoreBuilder::new("");
    for line in text::read_lossily(&folder.join(".gitignore")).unwrap_or_default().lines() {
        // Git too passes over a line that is no valid glob.
        let _ = rules.add_line(None, line);
    }
    rules.build().unwrap_or_else(|_| Gitignore::empty())
}
