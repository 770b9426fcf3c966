//! The modules that come with an Erlang installation.

use std::fs;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use crate::erlang::Erlang;
use crate::store::{Digest, Stamp, Store};

#[derive(Serialize, Deserialize)]
pub struct Installation {
    /// Covers the tool too.
    pub key: Digest,
    /// With a space between them, which is quicker to load than a list.
    modules: String,
}

impl Installation {
    /// With no Erlang, it is the one that was used last.
    pub fn find(erlang: Option<&Erlang>, store: &Store) -> Option<Self> {
        let latest = Digest::of_parts([b"latest installation", crate::BUILD_ID.as_bytes()]);
        let Some(erlang) = erlang else { return store.get(latest) };
        // A system's packages add applications without changing the version.
        let lib = erlang.root.join("lib");
        let identity =
            format!("{} {} {lib:?} {:?}", crate::BUILD_ID, erlang.version, Stamp::of(&lib));
        let key = Digest::of_parts([b"installation", identity.as_bytes()]);
        store.get::<Self>(latest).filter(|known| known.key == key).or_else(|| {
            let found = Self { key, modules: modules_in(&lib).join(" ") };
            // Without it, the folders are listed again next time.
            let _ = store.put(latest, &found);
            Some(found)
        })
    }

    pub fn modules(&self) -> impl Iterator<Item = &str> {
        self.modules.split(' ')
    }

    pub fn has(&self, module: &str) -> bool {
        let text = self.modules.as_bytes();
        let is_edge =
            |at: Option<usize>| at.and_then(|at| text.get(at)).is_none_or(|it| *it == b' ');
        let mut found = memchr::memmem::find_iter(text, module);
        found.any(|at| is_edge(at.checked_sub(1)) && is_edge(Some(at + module.len())))
    }
}

/// Those of every application in a folder such as `ERL_LIBS` names.
pub fn modules_in(lib: &Path) -> Vec<String> {
    let list = |folder: PathBuf| fs::read_dir(folder).into_iter().flatten().flatten();
    let applications = list(lib.to_owned()).map(|entry| entry.path()).chain([lib.to_owned()]);
    let files = applications.flat_map(|application| list(application.join("ebin")));
    files
        .filter_map(|it| Some(it.file_name().to_str()?.strip_suffix(".beam")?.to_owned()))
        .collect()
}
