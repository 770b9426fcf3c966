//! Full disks, read-only folders, and files that were cut or altered.

use std::fs;
use std::os::unix::process::CommandExt;
use std::path::Path;

use walkdir::WalkDir;

use super::{Dice, assert_same_outputs, outputs};
use crate::support::{Outcome, Run, Sandbox};

fn app() -> Sandbox {
    let sandbox = Sandbox::app("json = { git = '$UP/json' }", "JsonLib id").with_seeded_home();
    sandbox.tag("json", "1.0.0", "");
    sandbox.with("native/own.erl", "-module(own).\n")
}

/// A disk on which no file can grow past `blocks` of 512 bytes.
fn with_little_room(sandbox: &Sandbox, blocks: u32, arguments: &[&str]) -> Outcome {
    let mut shell = sandbox.program("sh");
    shell.args(["-c", &format!("trap '' XFSZ; ulimit -f {blocks}; exec \"$0\" \"$@\"")]);
    shell.arg(env!("CARGO_BIN_EXE_beamtalk")).args(arguments);
    shell.env("BEAMTALK_HOME", &sandbox.home).run()
}

#[test]
fn a_full_disk_is_an_error_that_cuts_nothing() {
    let sandbox = app();
    sandbox.library("extra", "1.0.0", "");
    sandbox.append("beamtalk.toml", &"# A long comment.\n".repeat(100));
    let manifest = sandbox.read("beamtalk.toml");
    for blocks in [0, 1, 2, 8] {
        with_little_room(&sandbox, blocks, &["build"]).fails().stderr_lacks("internal error");
        sandbox.prints("json 1.0.0");
        sandbox.remove("_build");
    }
    let added = with_little_room(&sandbox, 1, &["deps", "add", "extra", "--path", "../extra"]);
    added.fails().stderr_has("could not write").stderr_has("beamtalk.toml");
    assert_eq!(sandbox.read("beamtalk.toml"), manifest);
    with_little_room(&sandbox, 0, &["new", "other"]).fails();
    assert!(!sandbox.exists("other"));
}

#[test]
fn a_read_only_project_or_home_does_what_it_can() {
    let sandbox = app();
    sandbox.prints("json 1.0.0");
    let chmod =
        |mode, path: &Path| sandbox.program("chmod").args(["-R", mode]).arg(path).run().succeeds();
    let tool = sandbox.path("../beamtalk");
    sandbox.program("cp").arg(env!("CARGO_BIN_EXE_beamtalk")).arg(&tool).run().succeeds();
    chmod("a+rwX", &sandbox.path(".."));
    let run = || {
        let mut command = sandbox.program(tool.to_str().unwrap());
        // SAFETY: it takes nothing and cannot fail. Permissions do not bind root.
        if unsafe { libc::geteuid() } == 0 {
            command.uid(65534).gid(65534);
        }
        command.arg("run").env("BEAMTALK_HOME", &sandbox.home).run()
    };
    chmod("a-w", &sandbox.home);
    sandbox.print("JsonLib id size");
    run().succeeds().stdout_is("10\n");

    chmod("a-w", &sandbox.root);
    run().succeeds().stdout_is("10\n");
    chmod("u+w", &sandbox.path("src"));
    sandbox.print("7");
    run().fails().stderr_has("_build").stderr_has("permissions");
    chmod("u+w", &sandbox.path(".."));
    sandbox.prints("7");
}

#[test]
fn cut_altered_and_missing_files_in_the_build_and_the_store_are_made_again() {
    let sandbox = app();
    sandbox.prints("json 1.0.0");
    let (wanted, mut dice) = (outputs(&sandbox.root), Dice::new());
    for round in 0..6 {
        let folders = [sandbox.path("_build"), sandbox.home.clone()];
        let files = folders.iter().flat_map(|it| WalkDir::new(it).sort_by_file_name()).flatten();
        for file in files.filter(|entry| entry.file_type().is_file()).collect::<Vec<_>>() {
            let mut bytes = fs::read(file.path()).unwrap();
            // The compiled runtime is the one big file, and is slow to make again.
            let at = dice.below(bytes.len().max(1));
            match dice.below(12) {
                _ if bytes.is_empty() || bytes.len() > 200_000 && round > 0 => continue,
                0 => bytes.truncate(at),
                1 => bytes[at] ^= 1,
                2 => bytes.clear(),
                _ => continue,
            }
            fs::remove_file(file.path()).unwrap();
            if !bytes.is_empty() {
                fs::write(file.path(), bytes).unwrap();
            }
        }
        sandbox.prints("json 1.0.0");
        assert_same_outputs(&outputs(&sandbox.root), &wanted, &format!("in round {round}"));
    }
}

#[test]
fn a_header_named_by_a_variable_is_followed() {
    let module = "-module(own).\n-export([n/0]).\n-include(\"$HEADERS/n.hrl\").\nn() -> ?N.\n";
    let mut sandbox = Sandbox::app("", "(Erlang own) n").with("native/own.erl", module);
    for (folder, n) in [("../a", "1"), ("../a", "2"), ("../b", "3")] {
        sandbox.write(&format!("{folder}/n.hrl"), format!("-define(N, {n}).\n"));
        sandbox.set_variable("HEADERS", sandbox.path(folder));
        sandbox.prints(n);
    }
}
