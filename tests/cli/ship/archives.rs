use std::fs::{self, File};
use std::os::unix::fs::symlink;
use std::time::SystemTime;

use crate::support::{Run, Sandbox, manifest};

const ARCHIVE: &str = "app-0.1.0.tar.gz";

fn sources() -> Sandbox {
    let sandbox = Sandbox::app("", "Helper word")
        .with("beamtalk.toml", manifest("app", "0.1.0", "exclude = ['notes/**']"))
        .with("src/helper.bt", "Object subclass: Helper\n  class word => \"hi\"")
        .with(".gitignore", "*.log\n")
        .with("beamtalk.local.toml", "")
        .with("notes/plan.txt", "")
        .with("priv/debug.log", "")
        .with(&format!("priv/{}é", "long".repeat(40)), "data");
    sandbox.write_script("priv/tool", "");
    sandbox.commit("work");
    sandbox
}

#[test]
fn it_holds_what_is_listed_and_is_the_same_wherever_it_is_made() {
    let (sandbox, twin) = (sources(), sources());
    sandbox.beamtalk(&["build"]).succeeds();
    let long = format!("priv/{}é", "long".repeat(40));
    let paths = [".gitignore", "beamtalk.toml", &long, "priv/tool", "src/helper.bt", "src/main.bt"];
    for _ in 0..2 {
        let packed = sandbox.beamtalk(&["package"]).succeeds().stderr_has("Verifying");
        packed.stdout_is(&(paths.join("\n") + "\n"));
    }
    File::open(twin.path("src/main.bt")).unwrap().set_modified(SystemTime::UNIX_EPOCH).unwrap();
    twin.beamtalk(&["package", "-o", ".."]).succeeds();
    assert!(fs::read(sandbox.path(ARCHIVE)).unwrap() == fs::read(twin.beside(ARCHIVE)).unwrap());

    sandbox.program("tar").args(["-xzf", ARCHIVE, "-C", ".."]).run().succeeds();
    let copy = sandbox.beside("app-0.1.0");
    let found = sandbox.program("find").args([&copy, "-type", "f"]).run().succeeds();
    assert_eq!(found.stdout.lines().count(), paths.len());
    sandbox.program(&format!("{copy}/priv/tool")).run().succeeds();
    sandbox.command(&["run"]).current_dir(copy).run().stdout_is("hi\n");
}

#[test]
fn a_copy_that_does_not_build_gives_no_archive() {
    let sandbox = Sandbox::app("", "1")
        .with("native/sums.erl", "-module(sums).\n-include(\"secret.hrl\").\n")
        .with("native/include/secret.hrl", "")
        .with(".gitignore", "secret.*\n");
    sandbox.beamtalk(&["build"]).succeeds();
    sandbox.beamtalk(&["package"]).fails().stderr_has("secret.hrl").stderr_has("does not build");
    assert!(!sandbox.exists(ARCHIVE));
}

#[test]
fn dependencies_of_every_kind_are_found_from_the_copy() {
    let sandbox =
        Sandbox::app("base = { path = '../base' }\njson = '~> 1.0'", "BaseLib id ++ JsonLib id");
    sandbox.library("base", "1.0.0", "");
    sandbox.release("json", "1.0.0", "");
    sandbox.beamtalk(&["package"]).succeeds().stderr_lacks("warning");
}

#[test]
fn a_link_cannot_bring_in_a_file_from_outside() {
    let sandbox = Sandbox::app("", "1").with("../private", "secret");
    symlink("../private", sandbox.path("key")).unwrap();
    sandbox.beamtalk(&["package"]).fails().stderr_has("key is behind a link");
}
