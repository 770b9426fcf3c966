//! The shared store, the compile worker, and builds that overlap or are disturbed.

use std::fs::{self, File};
use std::io::{BufRead, BufReader, Read};
use std::process::Child;

use crate::support::{Outcome, Run, Sandbox};

const MODULE: &str = "runtime/beamtalk_runtime/objects/tiny.erl";
const HEADER: &str = "runtime/beamtalk_runtime/include/tiny.hrl";
const MODULE_TEXT: &str = "-module(tiny).\n-export([size/0]).\n\
    -include_lib(\"beamtalk_runtime/include/tiny.hrl\").\nsize() -> ?SIZE.\n";

/// A package with an empty home, and a runtime small enough to compile in every test.
fn with_tiny_runtime() -> Sandbox {
    Sandbox::package("shop")
        .with_private_home()
        .with("src/main.bt", "Object subclass: Main\n")
        .with("runtime/beamtalk_stdlib/core/Object.bt", "abstract nil subclass: Object\n")
        .with(HEADER, "-define(SIZE, 1).\n")
        .with(MODULE, MODULE_TEXT)
}

fn start_tiny_build(sandbox: &Sandbox) -> Child {
    let mut command = sandbox.command(&["build", "--verbose"]);
    command.env("BEAMTALK_RUNTIME_SOURCE", "runtime").spawn().unwrap()
}

fn finish(child: Child) -> Outcome {
    child.wait_with_output().unwrap().into()
}

fn tiny_build(sandbox: &Sandbox) -> Outcome {
    finish(start_tiny_build(sandbox))
}

fn novel_shop() -> Sandbox {
    let sandbox = Sandbox::package("shop");
    let class = sandbox.novel_class("Main");
    sandbox.with("src/main.bt", class)
}

#[test]
fn editing_a_runtime_file_recompiles_only_what_reads_it() {
    let sandbox = with_tiny_runtime();
    tiny_build(&sandbox).succeeds().stderr_has("compiling beamtalk_stdlib/core/Object.bt");
    tiny_build(&sandbox).succeeds().stderr_lacks("Preparing");
    sandbox.write(HEADER, "-define(SIZE, 2).\n");
    tiny_build(&sandbox).succeeds().stderr_has("objects/tiny.erl").stderr_lacks("Object.bt");
    sandbox.erlang("tiny:size()").stdout_is("2");
    fs::remove_file(sandbox.path(MODULE)).unwrap();
    tiny_build(&sandbox).succeeds();
    sandbox.erlang("code:which(tiny)").stdout_is("non_existing");
}

#[test]
fn problems_in_the_runtime_have_carets() {
    let sandbox = with_tiny_runtime().with(MODULE, format!("{MODULE_TEXT}idle() -> Missing.\n"));
    sandbox.write("runtime/beamtalk_stdlib/core/Bad.bt", "Object subclass: Bad\n  go => )\n");
    tiny_build(&sandbox)
        .fails()
        .stderr_has("tiny.erl:5:11")
        .stderr_has("warning: function idle/0 is unused")
        .stderr_has("Bad.bt:2:9");
}

#[test]
fn a_store_whose_every_file_is_cut_repairs_itself() {
    let sandbox = with_tiny_runtime();
    tiny_build(&sandbox).succeeds();
    for entry in walkdir::WalkDir::new(&sandbox.home) {
        let path = entry.unwrap().into_path();
        if let Ok(contents) = fs::read(&path) {
            fs::write(&path, &contents[..contents.len() / 2]).unwrap();
        }
    }
    sandbox.beamtalk(&["clean"]).succeeds();
    tiny_build(&sandbox).succeeds();
    sandbox
        .erlang("{tiny:size(), code:load_file(bt@shop@main)}")
        .stdout_is("{1,{module,bt@shop@main}}");
}

#[test]
fn projects_that_race_on_an_empty_home_compile_the_runtime_once() {
    let mut sandboxes = [(); 4].map(|()| with_tiny_runtime());
    let home = sandboxes[0].home.clone();
    sandboxes.iter_mut().for_each(|sandbox| sandbox.home = home.clone());
    let outcomes = sandboxes.each_ref().map(start_tiny_build).map(|child| finish(child).succeeds());
    assert_eq!(outcomes.iter().filter(|outcome| outcome.stderr.contains("Preparing")).count(), 1);
}

#[test]
fn another_otp_version_or_option_rebuilds_everything() {
    let sandbox = with_tiny_runtime().with("otp/releases/99/OTP_VERSION", "99.0\n");
    tiny_build(&sandbox).succeeds();
    let build = || {
        let mut command = sandbox.command(&["build", "--verbose"]);
        command.env("BEAMTALK_RUNTIME_SOURCE", "runtime").env("BEAMTALK_INLINE", "0");
        command
    };
    build().run().succeeds().stderr_has("options changed");

    // The real Erlang, installed under another version's name.
    let real_root = sandbox.erlang("code:root_dir()").stdout.replace('"', "");
    sandbox.write_script("otp/bin/erl", r#"PATH=${PATH#*:} exec erl "$@""#);
    let boot = "bin/no_dot_erlang.boot";
    fs::copy(format!("{real_root}/{boot}"), sandbox.path("otp").join(boot)).unwrap();
    let path = format!("{}:{}", sandbox.path("otp/bin").display(), std::env::var("PATH").unwrap());
    let outcome = build().env("PATH", path).run().succeeds();
    outcome.stderr_has("tiny.erl").stderr_has("OTP version changed").stderr_lacks("(cached)");
}

#[test]
fn a_second_command_in_a_package_says_that_it_waits() {
    let sandbox = novel_shop();
    let holder = File::open(&sandbox.root).unwrap();
    holder.lock().unwrap();
    let mut child = sandbox.command(&["build"]).spawn().unwrap();
    let mut stderr = BufReader::new(child.stderr.take().unwrap());
    let mut first_line = String::new();
    stderr.read_line(&mut first_line).unwrap();
    assert!(first_line.starts_with("Waiting for another beamtalk"), "{first_line}");
    assert!(!sandbox.exists("_build"));
    holder.unlock().unwrap();
    assert!(child.wait().unwrap().success());
}

#[test]
fn ambient_erlang_settings_do_not_reach_the_compiler() {
    let sandbox = novel_shop().with(".erlang", "halt(7).\n").with("compile.beam", "not a module");
    let mut command = sandbox.command_with_erl_wrapper("echo greetings", &["build"]);
    command.env("HOME", &sandbox.root).env("ERL_COMPILER_OPTIONS", "to_asm");
    command.env("ERL_FLAGS", "-eval halt(7)").env("ERL_AFLAGS", "-eval halt(7)");
    command.run().succeeds().stdout_is("").stderr_lacks("greetings");
    sandbox.erlang("code:load_file(bt@shop@main)").stdout_is("{module,bt@shop@main}");
}

#[test]
fn a_worker_that_dies_is_reported_and_the_next_build_recovers() {
    let sandbox = novel_shop();
    let die = r#"case "$*" in *beamtalk_worker*) echo out of memory >&2; exit 9 ;; esac"#;
    let outcome = sandbox.command_with_erl_wrapper(die, &["build"]).run().fails();
    outcome.stderr_has("stopped unexpectedly").stderr_has("9").stderr_has("out of memory");
    sandbox.beamtalk(&["build"]).succeeds().stderr_has("Compiling main.bt");
}

#[test]
fn killing_the_tool_ends_its_worker_and_frees_the_package() {
    let sandbox = novel_shop();
    sandbox.program("mkfifo").arg("held").run().succeeds();
    // The worker's VM keeps the pipe open for as long as it lives.
    let hold = r#"case "$*" in *beamtalk_worker*) exec 9> held ;; esac"#;
    let mut child = sandbox.command_with_erl_wrapper(hold, &["build"]).spawn().unwrap();
    let mut held = File::open(sandbox.path("held")).unwrap();
    child.kill().unwrap();
    child.wait().unwrap();
    assert_eq!(held.read(&mut [0]).unwrap(), 0);
    sandbox.beamtalk(&["build"]).succeeds().stderr_lacks("with this package");
    assert!(!sandbox.exists("erl_crash.dump"));
}

#[test]
fn an_unusable_home_names_the_setting() {
    let mut sandbox = novel_shop();
    sandbox.home = sandbox.path("beamtalk.toml");
    sandbox.beamtalk(&["build"]).fails().stderr_has("set BEAMTALK_HOME");
    sandbox.beamtalk(&["check"]).succeeds();
}

#[test]
fn a_full_store_drops_what_was_used_least_recently() {
    let mut sandbox = Sandbox::package("shop").with_seeded_home();
    sandbox.set_variable("BEAMTALK_CACHE_MB", "4");
    let build = |version: u8| {
        let mut noise = [0; 300_000];
        blake3::Hasher::new().update(&[version]).finalize_xof().fill(&mut noise);
        let text: String = noise.iter().map(|byte| char::from(b'a' + byte % 26)).collect();
        sandbox.write("src/big.bt", format!("Object subclass: Big\n  text => \"{text}\"\n"));
        sandbox.beamtalk(&["build"]).succeeds().stderr.contains("(cached)")
    };
    assert!(!build(0));
    for version in 1..20 {
        assert!(!build(version) && build(0));
    }
    assert!(!build(1));
    let files = walkdir::WalkDir::new(sandbox.home.join("cache/v1/objects")).into_iter().flatten();
    let sizes = files.filter(|it| it.file_type().is_file()).map(|it| it.metadata().unwrap().len());
    assert!(sizes.sum::<u64>() <= 4 << 20);

    sandbox.set_variable("BEAMTALK_CACHE_MB", "lots");
    sandbox.beamtalk(&["build"]).fails().stderr_has("BEAMTALK_CACHE_MB is 'lots'");
}
