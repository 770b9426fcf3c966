//! The modules of a Hex package, as its tarball shows them.

use std::collections::BTreeMap;
use std::path::Path;

use serde::{Deserialize, Serialize};

use crate::deps::HexNode;
use crate::deps::sources::hex::{Contents, Tarball, cached_tarball};
use crate::store::{Digest, Store};

pub const CONFIG: &str = "rebar.config";
/// What is in these is not compiled for a dependency.
const OTHER_FOLDERS: [&str; 4] = ["test", "tests", "examples", "priv"];

#[derive(Serialize, Deserialize)]
pub struct Listing {
    /// Each with the path of its source, or of its `.beam` if that is all there is.
    pub modules: BTreeMap<String, String>,
    /// Whether a script may change how its modules are compiled.
    pub has_script: bool,
    /// Whether its build runs something that may write or change modules.
    pub may_generate: bool,
}

impl Listing {
    pub fn of(node: &HexNode, store: &Store) -> Option<Self> {
        let parts = ["hex modules", crate::BUILD_ID, &node.pin.checksum];
        let key = Digest::of_parts(parts.map(str::as_bytes));
        store.get(key).or_else(|| {
            let tarball = cached_tarball(store, &node.pin)?;
            let contents = Contents::of(&node.pin, &tarball).ok()?;
            let listing = Self {
                modules: modules_in(&tarball),
                has_script: tarball.file(&format!("{CONFIG}.script")).is_some(),
                may_generate: contents.may_need_rebar3 || !node.plugins.is_empty(),
            };
            // Without it, the tarball is read again next time.
            let _ = store.put(key, &listing);
            Some(listing)
        })
    }
}

fn modules_in(tarball: &Tarball) -> BTreeMap<String, String> {
    let is_compiled = |path: &&Path| !OTHER_FOLDERS.iter().any(|folder| path.starts_with(folder));
    let mut found = Vec::new();
    for path in tarball.paths().filter(is_compiled) {
        let kinds = ["beam", "xrl", "yrl", "erl"];
        let rank = kinds.iter().position(|kind| path.extension() == Some(kind.as_ref()));
        found.extend(rank.map(|rank| ((path.starts_with("src"), rank), path)));
    }
    // Of two files for one module, the later is taken.
    found.sort();
    let named =
        found.into_iter().map(|(_, path)| Some((path.file_stem()?.to_str()?, path.to_str()?)));
    named.flatten().map(|(module, path)| (module.to_owned(), path.to_owned())).collect()
}
