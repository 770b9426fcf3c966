//! Runs `tests/suite`, the language's and the standard library's tests, which are in Beamtalk.

use std::fs;
use std::path::Path;

use crate::support::Sandbox;

#[test]
fn the_beamtalk_suite_passes() {
    let suite = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/suite");
    let sandbox = Sandbox::new();
    let entries = walkdir::WalkDir::new(&suite).into_iter();
    for entry in entries.filter_entry(|entry| entry.file_name() != "_build") {
        let path = entry.unwrap().into_path();
        if path.is_file() {
            let relative = path.strip_prefix(&suite).unwrap().to_str().unwrap();
            sandbox.write(relative, fs::read(&path).unwrap());
        }
    }
    sandbox.beamtalk(&["test"]).succeeds().stdout_has(" passed, 0 failed");
}
