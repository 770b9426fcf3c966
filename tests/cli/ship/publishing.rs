use std::process::Command;

use crate::support::{Outcome, Sandbox, manifest};

/// `app`, beside an empty index that is a bare git repository.
fn with_git_index() -> Sandbox {
    let mut sandbox = Sandbox::app("", "JsonLib id");
    sandbox.git("", &["init", "--quiet", "--bare", "--initial-branch=main", "index.git"]);
    sandbox.set_variable("BEAMTALK_REGISTRY", format!("file://{}", sandbox.beside("index.git")));
    sandbox
}

/// A committed library, whose origin is `NAME.git`.
fn prepare(sandbox: &Sandbox, name: &str) {
    sandbox.library(name, "1.0.0", "");
    sandbox.write(&format!("../{name}/.gitignore"), "/_build/\n");
    sandbox.commit(name);
    let origin = sandbox.beside(&format!("{name}.git"));
    sandbox.git("", &["init", "--quiet", "--bare", &origin]);
    sandbox.git(name, &["remote", "add", "origin", &origin]);
}

fn command(sandbox: &Sandbox, name: &str, arguments: &[&str]) -> Command {
    let mut command = sandbox.command(arguments);
    command.current_dir(sandbox.beside(name));
    command
}

fn publish(sandbox: &Sandbox, name: &str) -> Outcome {
    command(sandbox, name, &["publish"]).output().unwrap().into()
}

/// Every reference of the package, its origin and the index.
fn references(sandbox: &Sandbox) -> [String; 3] {
    ["json", "json.git", "index.git"].map(|folder| sandbox.git(folder, &["for-each-ref"]))
}

#[test]
fn what_is_published_can_be_added_and_run() {
    let sandbox = with_git_index();
    prepare(&sandbox, "json");
    let before = references(&sandbox);
    let rehearsal = command(&sandbox, "json", &["publish", "--dry-run"]).output().unwrap();
    Outcome::from(rehearsal).succeeds().stderr_has("Would push the tag v1.0.0");
    assert_eq!(references(&sandbox), before);
    assert_eq!(sandbox.git("json", &["status", "--porcelain"]), "");

    publish(&sandbox, "json").succeeds().stderr_has("no description").stderr_has("no licence");
    sandbox.beamtalk(&["deps", "add", "json"]).succeeds();
    sandbox.prints("json 1.0.0");
    publish(&sandbox, "json").fails().stderr_has("already published").stderr_has("version bump");

    sandbox.library("json", "1.1.0", "");
    let about = "description = 'Says \"hi\"'\nlicenses = ['MIT']";
    sandbox.write("../json/beamtalk.toml", manifest("json", "1.1.0", about));
    sandbox.commit("json");
    publish(&sandbox, "json").succeeds().stderr_lacks("warning");
    sandbox.beamtalk(&["deps", "update"]).succeeds();
    sandbox.prints("json 1.1.0");
    let entry = sandbox.git("index.git", &["show", "main:packages/json.toml"]);
    let entry: toml_edit::DocumentMut = entry.parse().unwrap();
    assert_eq!(entry["description"].as_str(), Some("Says \"hi\""));
    assert_eq!(entry["versions"][0]["tag"].as_str(), Some("v1.0.0"));
    assert_eq!(entry["versions"][1]["git"].as_str(), Some(&*sandbox.beside("json.git")));
}

#[test]
fn a_folder_index_keeps_what_its_entry_had() {
    let sandbox = Sandbox::app("json = '~> 1.0'", "JsonLib id");
    let old = "# Kept.\nname = 'json'\n\n[[versions]]\nversion = '0.1.0'\ngit = '/old'\n";
    sandbox.write("../registry/packages/json.toml", old);
    prepare(&sandbox, "json");
    publish(&sandbox, "json").succeeds();
    assert!(sandbox.read("../registry/packages/json.toml").starts_with(old));
    sandbox.prints("json 1.0.0");
}

#[test]
fn each_failed_check_says_why_and_changes_nothing() {
    let sandbox = with_git_index();
    sandbox.library("json", "1.0.0", "");
    publish(&sandbox, "json").fails().stderr_has("not in a git repository");
    prepare(&sandbox, "json");
    let refuses = |why: &str| {
        let before = references(&sandbox);
        publish(&sandbox, "json").fails().stderr_has(why);
        assert_eq!(references(&sandbox), before);
    };
    sandbox.write("../json/src/broken.bt", "Object subclass: Broken\n  run => (");
    refuses("not clean");
    sandbox.commit("json");
    refuses("broken.bt:2");
    sandbox.remove("../json/src/broken.bt");
    sandbox.library("json", "1.0.0", "app = { path = '../work' }");
    sandbox.commit("json");
    refuses("app is a path dependency");
    sandbox.git("json", &["tag", "v1.0.0"]);
    sandbox.library("json", "1.0.0", "");
    sandbox.commit("json");
    refuses("v1.0.0 already exists in this repository");
    sandbox.git("json", &["push", "--quiet", "origin", "v1.0.0"]);
    sandbox.git("json", &["tag", "--delete", "v1.0.0"]);
    refuses("v1.0.0 already exists on origin");
    sandbox.git("json", &["remote", "remove", "origin"]);
    refuses("no remote named origin");
}

#[test]
fn a_second_run_finishes_what_a_failure_left() {
    let sandbox = with_git_index();
    prepare(&sandbox, "json");
    for repository in ["json.git", "index.git"] {
        let hook = format!("../{repository}/hooks/pre-receive");
        sandbox.write_script(&hook, "echo closed for lunch; exit 1");
        publish(&sandbox, "json").fails().stderr_has("closed for lunch").stderr_has("again");
        sandbox.remove(&hook);
    }
    publish(&sandbox, "json").succeeds().stderr_lacks("Pushing");
    sandbox.depend_on("json = '1.0.0'");
    sandbox.prints("json 1.0.0");
}

#[test]
fn publishers_that_race_all_land() {
    let sandbox = with_git_index();
    let names = ["json", "yaml", "toml"];
    names.iter().for_each(|name| prepare(&sandbox, name));
    // No push is taken until all have arrived, so all but one must lose.
    let barrier = "echo >> arrived; until [ $(wc -l < arrived) -ge 3 ]; do sleep 0.05; done";
    sandbox.write_script("../index.git/hooks/pre-receive", barrier);
    for publisher in names.map(|name| command(&sandbox, name, &["publish"]).spawn().unwrap()) {
        Outcome::from(publisher.wait_with_output().unwrap()).succeeds();
    }
    let listed = sandbox.git("index.git", &["ls-tree", "--name-only", "main:packages"]);
    assert_eq!(listed, "json.toml\ntoml.toml\nyaml.toml");
}
