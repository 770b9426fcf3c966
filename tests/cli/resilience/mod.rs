//! Never stale, never corrupt, never stuck.

mod crowds;
mod damage;
mod editors;
mod hostile;
mod kills;
mod limits;
mod model;

use std::collections::BTreeMap;
use std::path::Path;
use std::{env, fs};

use proptest::prelude::Rng;
use proptest::test_runner::{RngAlgorithm, TestRng};
use walkdir::WalkDir;

/// Seeded by `BEAMTALK_TEST_SEED`.
struct Dice(TestRng);

impl Dice {
    fn new() -> Self {
        let seed = blake3::hash(&setting("BEAMTALK_TEST_SEED", 1).to_le_bytes());
        Self(TestRng::from_seed(RngAlgorithm::ChaCha, seed.as_bytes()))
    }

    fn below(&mut self, end: usize) -> usize {
        self.0.next_u32() as usize % end
    }

    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())]
    }
}

pub fn rounds(quick: usize) -> usize {
    setting("BEAMTALK_TEST_ROUNDS", quick)
}

fn setting(name: &str, default: usize) -> usize {
    env::var(name).map_or(default, |text| text.parse().unwrap())
}

/// The hash of each file that a build leaves for others to use, and the target of each link.
fn outputs(root: &Path) -> BTreeMap<String, String> {
    let folder = root.join("_build/dev");
    let is_output = |entry: &walkdir::DirEntry| {
        !entry.file_name().as_encoded_bytes().starts_with(b".") && entry.file_name() != "test"
    };
    let entries = WalkDir::new(&folder).into_iter().filter_entry(is_output).map(Result::unwrap);
    let files = entries.filter(|entry| !entry.file_type().is_dir()).map(|entry| {
        let contents = match fs::read_link(entry.path()) {
            Ok(target) => target.display().to_string(),
            Err(_) => blake3::hash(&fs::read(entry.path()).unwrap()).to_string(),
        };
        (entry.path().strip_prefix(&folder).unwrap().display().to_string(), contents)
    });
    files.collect()
}

#[track_caller]
fn assert_same_outputs(
    found: &BTreeMap<String, String>,
    wanted: &BTreeMap<String, String>,
    when: &str,
) {
    let paths = found.keys().chain(wanted.keys());
    let different: Vec<_> = paths.filter(|path| found.get(*path) != wanted.get(*path)).collect();
    assert!(different.is_empty(), "{different:?} differ {when}");
}
