//! Usage, help, and the commands that build nothing.

use std::os::unix::fs::symlink;

use crate::support::{Run, Sandbox};

#[test]
fn wrong_usage_exits_with_2() {
    let sandbox = Sandbox::new();
    sandbox.beamtalk(&[]).exits_with(2).stderr_has("Usage:");
    sandbox.beamtalk(&["claen"]).exits_with(2).stderr_has("clean").stdout_is("");
}

#[test]
fn global_flags_go_before_or_after_the_command() {
    let sandbox = Sandbox::package("shop");
    let flags = ["--offline", "--locked", "--quiet", "--color=never", "--message-format=json"];
    for command in ["build", "check", "clean"] {
        assert_eq!(sandbox.command(&flags).arg(command).run().succeeds().stderr, "");
        assert_eq!(sandbox.command(&[command]).args(flags).run().succeeds().stderr, "");
    }
}

#[test]
fn every_command_has_an_example_in_its_help() {
    let sandbox = Sandbox::new();
    let help = sandbox.beamtalk(&["--help"]).succeeds().stdout_has("Example").stdout;
    let listed = help.split("Commands:\n").nth(1).unwrap().split("\n\n").next().unwrap();
    let names = listed.lines().filter_map(|line| line.strip_prefix("  ")?.split(' ').next());
    let names: Vec<_> = names.filter(|name| !["", "help"].contains(name)).collect();
    assert!(names.contains(&"clean"), "{names:?}");
    for name in names {
        sandbox.beamtalk(&[name, "--help"]).succeeds().stdout_has("Example");
    }
}

#[test]
fn bash_accepts_the_completion_script() {
    let sandbox = Sandbox::new();
    sandbox.write("script", sandbox.beamtalk(&["completions", "bash"]).succeeds().stdout);
    let mut bash = sandbox.program("bash");
    bash.args(["-c", "source ./script && complete -p beamtalk"]);
    bash.run().succeeds().stdout_has("_beamtalk");
}

#[test]
fn a_closed_stdout_ends_quietly() {
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let sandbox = Sandbox::new();
    sandbox.command(&["completions", "zsh"]).stdout(writer).run().succeeds().stderr_lacks("error");
}

#[test]
fn clean_removes_only_the_build_folder_even_with_a_broken_manifest() {
    let sandbox = Sandbox::new().with("beamtalk.toml", "[").with("priv/data", "kept");
    sandbox.write("_build/dev/ebin/old.beam", "");
    symlink("../../priv", sandbox.path("_build/dev/priv")).unwrap();
    sandbox.beamtalk(&["clean"]).succeeds().stderr_has("Removed");
    assert!(!sandbox.exists("_build"));
    assert_eq!(sandbox.read("priv/data"), "kept");
    sandbox.beamtalk(&["clean"]).succeeds().stderr_has("Nothing to clean");
}

#[test]
fn clean_outside_a_package_removes_nothing() {
    let sandbox = Sandbox::new().with("_build/theirs", "");
    sandbox.beamtalk(&["clean"]).fails().stderr_has("no beamtalk.toml").stderr_has("beamtalk new");
    assert!(sandbox.exists("_build/theirs"));
}

#[test]
fn doctor_names_each_tool() {
    let outcome = Sandbox::new().on_rebar3s_otp().beamtalk(&["doctor"]).succeeds();
    outcome.stdout_has("Erlang  OTP ").stdout_has("git version").stdout_has("rebar 3");
}

#[test]
fn doctor_says_how_to_install_what_is_missing() {
    let sandbox = Sandbox::new();
    let outcome = sandbox.command(&["doctor"]).env("PATH", &sandbox.root).run().fails();
    outcome.stderr_has("install erlang").stdout_has("install git").stdout_has("(bundled)");
}

#[test]
fn an_old_erlang_is_refused_with_its_version() {
    let sandbox = Sandbox::new().with_private_home().with("otp/releases/24/OTP_VERSION", "24.3\n");
    sandbox.write_script("otp/bin/erl", "exit 1");
    let outcome = sandbox.command(&["doctor"]).env("PATH", sandbox.path("otp/bin")).run().fails();
    outcome.stderr_has("OTP 24.3, which is too old").stderr_has("25 or later");
}
