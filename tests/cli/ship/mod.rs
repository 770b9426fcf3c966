//! Escripts, releases, archives and publishing.

mod archives;
mod escripts;
mod other_languages;
mod publishing;
mod releases;
mod versions;

use std::fs;

use crate::support::{Run, Sandbox, files};

/// Runs a copy of the binary, then deletes it, its home and the package. Only `..` is left.
#[track_caller]
fn make_and_abandon(sandbox: &Sandbox, commands: &[&[&str]]) {
    let tool = sandbox.beside("tool");
    sandbox.program("cp").args([env!("CARGO_BIN_EXE_beamtalk"), &tool]).run().succeeds();
    for arguments in commands {
        sandbox
            .program(&tool)
            .env("BEAMTALK_HOME", &sandbox.home)
            .args(*arguments)
            .run()
            .succeeds();
    }
    assert!(sandbox.home.starts_with(sandbox.beside("")), "the home is shared");
    for path in [tool.as_ref(), &*sandbox.home, &sandbox.root] {
        files::remove(path);
    }
    fs::create_dir(&sandbox.root).unwrap();
}
