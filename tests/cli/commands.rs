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
fn another_tools_command_gets_ours_as_a_tip() {
    let sandbox = Sandbox::new();
    for (typed, ours) in [
        ("add json", "deps add"),
        ("--offline remove json", "deps remove"),
        ("update", "deps update"),
        ("install json", "deps add"),
        ("install", "deps fetch"),
        ("tree", "deps tree"),
        ("deps.get", "deps fetch"),
        ("deps get", "deps fetch"),
        ("deps rm json", "deps remove"),
        ("compile", "build"),
        ("shell", "repl"),
    ] {
        let outcome = sandbox.command(&[]).args(typed.split(' ')).run().exits_with(2).stdout_is("");
        outcome.stderr_has(&format!("`beamtalk {ours}")).stderr_lacks("similar");
    }
    sandbox.beamtalk(&["cache", "add"]).exits_with(2).stderr_lacks("deps add");
}

#[test]
fn help_lists_a_commands_own_flags_and_then_the_global_ones_that_matter() {
    let sandbox = Sandbox::new();
    for (command, own, listed, hidden) in [
        ("new", "--lib", "--quiet", &["--package", "--offline", "--locked", "--verbose"][..]),
        ("clean", "--dry-run", "--member", &["--offline", "--config", "--ignore-policy"]),
        ("deps add", "--git", "--offline", &["--ignore-policy", "--verbose"]),
        ("check", "--watch", "--locked", &["--verbose"]),
        ("build", "--force", "--verbose", &[]),
    ] {
        let help = sandbox.command(&[]).args(command.split(' ')).arg("--help").run().succeeds();
        let (first, global) = help.stdout.split_once("Global options:").unwrap();
        assert!(first.contains(own) && global.contains(listed), "{}", help.stdout);
        assert!(!hidden.iter().any(|flag| help.stdout.contains(flag)), "{}", help.stdout);
    }
    sandbox.beamtalk(&["--help"]).succeeds().stdout_has("--ignore-policy");
}

#[test]
fn a_global_flag_that_help_hides_still_works_at_every_level() {
    let sandbox = Sandbox::package("shop");
    for words in ["--locked -v cache dir", "cache --locked -v dir", "cache dir --locked -v"] {
        sandbox.command(&[]).args(words.split(' ')).run().succeeds().stdout_has("cache");
    }
    for words in
        ["--package=absent deps list", "deps --package=absent list", "deps list --package=absent"]
    {
        sandbox.command(&[]).args(words.split(' ')).run().fails().stderr_has("absent");
    }
    let json = sandbox.beamtalk(&["--message-format=json", "clean", "--package=absent"]).fails();
    json.stdout_has("\"severity\"");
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
