use crate::support::{Run, Sandbox};

fn versions(app: &Sandbox) -> String {
    let list = app.beamtalk(&["deps", "list"]).succeeds().stdout;
    let rows = list.lines().map(|row| row.split_whitespace().take(2).collect::<Vec<_>>().join(" "));
    rows.collect::<Vec<_>>().join(", ")
}

#[test]
fn the_newest_stable_version_that_fits_everyone_is_chosen() {
    let app = Sandbox::app("json = '>= 1.0.0'\ntext = '~> 1.0'", "JsonLib id");
    for version in ["1.0.0", "1.2.0", "1.3.0-rc.1", "2.0.0"] {
        app.release("text", version, "");
    }
    app.release("json", "1.0.0", "text = '~> 1.0'");
    app.release("json", "1.1.0", "text = '>= 1.1.0'");
    app.release("json", "2.0.0", "text = '~> 2.0'");
    app.prints("json 1.1.0");
    assert_eq!(versions(&app), "json 1.1.0, text 1.2.0");
}

#[test]
fn update_moves_only_what_it_must_and_says_so() {
    let app = Sandbox::app("json = '~> 1.0'\nyaml = '~> 1.0'", "1");
    app.release("text", "1.0.0", "");
    app.release("json", "1.0.0", "text = '~> 1.0'");
    app.release("yaml", "1.0.0", "");
    assert_eq!(versions(&app), "json 1.0.0, text 1.0.0, yaml 1.0.0");
    app.release("text", "1.1.0", "");
    app.release("json", "1.1.0", "text = '~> 1.1'");
    app.release("yaml", "1.1.0", "");
    app.release("yaml", "2.0.0", "");
    app.release("csv", "1.0.0", "text = '~> 1.0'");
    app.release("csv", "1.1.0", "text = '~> 1.1'");
    app.beamtalk(&["deps", "outdated"]).stdout_has("yaml     1.0.0    1.1.0    2.0.0\n");
    app.append("beamtalk.toml", "csv = '~> 1.0'\n");
    assert_eq!(versions(&app), "csv 1.0.0, json 1.0.0, text 1.0.0, yaml 1.0.0");
    (app.beamtalk(&["deps", "update", "json"]).stderr_has("json 1.0.0 -> 1.1.0"))
        .stderr_has("text 1.0.0 -> 1.1.0");
    assert_eq!(versions(&app), "csv 1.0.0, json 1.1.0, text 1.1.0, yaml 1.0.0");
    app.beamtalk(&["deps", "update", "jsno"]).fails().stderr_has("did you mean `json`?");
    app.beamtalk(&["deps", "update"]).succeeds();
    assert_eq!(versions(&app), "csv 1.1.0, json 1.1.0, text 1.1.0, yaml 1.1.0");
}

#[test]
fn a_conflict_is_a_chain_of_who_requires_what() {
    let app = Sandbox::app("json = '~> 1.0'\ntext = '~> 1.0'", "1");
    app.release("text", "1.0.0", "");
    app.release("text", "2.0.0", "");
    app.release("json", "1.0.0", "text = '~> 2.0'");
    app.release("json", "1.1.0", "text = '~> 2.0'");
    (app.beamtalk(&["build"]).fails().stderr_has("no version of text satisfies"))
        .stderr_has("app 0.1.0 requires json ~> 1.0")
        .stderr_has("json 1.0.0, 1.1.0 requires text ~> 2.0")
        .stderr_has("also required here, by json")
        .stderr_has("app 0.1.0 requires text ~> 1.0")
        .stderr_has("beamtalk.toml:6:1");
    assert!(!app.exists("beamtalk.lock"));
}

#[test]
fn what_is_missing_is_named_with_what_there_is() {
    let app = Sandbox::new();
    app.release("json", "1.0.0", "");
    app.release("early", "2.0.0-rc.1", "");
    for (entry, message) in [
        ("jsno = '1.0.0'", "did you mean `json`?"),
        ("json = '~> 3.0'", "available: 1.0.0"),
        (
            "early = '~> 2.0'",
            r#"only pre-releases exist: ask for one by name, as in "~> 2.0.0-rc.1""#,
        ),
    ] {
        app.depend_on(entry);
        app.beamtalk(&["build"]).fails().stderr_has(message).stderr_has("beamtalk.toml:5:1");
    }
    app.depend_on("early = '~> 2.0.0-rc.1'");
    assert_eq!(versions(&app), "early 2.0.0-rc.1");
}

#[test]
fn a_yanked_release_serves_only_a_lock_that_has_it() {
    let app = Sandbox::app("json = '~> 1.0'", "1");
    app.release("json", "1.0.0", "");
    app.release("json", "1.1.0", "");
    assert_eq!(versions(&app), "json 1.1.0");
    app.append("../registry/packages/json.toml", "yanked = true\nfuture-key = 1\n");
    assert_eq!(versions(&app), "json 1.1.0");
    app.remove("beamtalk.lock");
    assert_eq!(versions(&app), "json 1.0.0");
    app.depend_on("json = '1.1.0'");
    app.beamtalk(&["build"]).fails().stderr_has("1.1.0 was yanked");
}

#[test]
fn an_index_may_be_in_git_and_the_environment_beats_the_manifest() {
    let app = Sandbox::app("json = '~> 1.0'\n[registry]\nurl = 'file://$UP/registry'", "1");
    let by_manifest = |arguments| app.command(arguments).env_remove("BEAMTALK_REGISTRY").run();
    app.release("json", "1.0.0", "");
    app.commit("registry");
    app.release("json", "1.1.0", "");
    by_manifest(&["deps", "list"]).succeeds().stdout_has("json  1.0.0  (registry: ");
    app.beamtalk(&["deps", "outdated"]).stdout_has("1.1.0");
    app.commit("registry");
    by_manifest(&["deps", "update"]).stderr_has("1.0.0 -> 1.1.0");
    app.remove("../registry");
    by_manifest(&["deps", "list"]).succeeds().stderr_lacks("Fetching");
    by_manifest(&["deps", "update"]).fails().stderr_has("could not fetch");
    app.remove("beamtalk.lock");
    by_manifest(&["deps", "list"]).stdout_has("1.1.0").stderr_has("could not refresh");
}

#[test]
fn every_bad_entry_of_an_index_or_of_the_names_has_its_place() {
    let mut app = Sandbox::app("json = '~> 1.0'", "1");
    app.set_variable("BEAMTALK_REGISTRY", app.path("listing"));
    let entries = "[[versions]]\nversion = '1.0.0'\n[[versions]]\nversion = '2'\ngit = 'json'\n";
    app.write("listing/packages/json.toml", entries);
    (app.beamtalk(&["deps", "list"]).fails().stderr_has("json.toml:1:1"))
        .stderr_has("missing field `git`")
        .stderr_has("json.toml:4:11")
        .stderr_has("MAJOR.MINOR.PATCH");
    app.write("beamtalk.local.toml", "[names]\na = { path = 1 }\nb = { git = '' }\n");
    (app.beamtalk(&["register", "--list"]).fails().stderr_has("beamtalk.local.toml:2:14"))
        .stderr_has("in `names.a.path`")
        .stderr_has("beamtalk.local.toml:3:13");
}
