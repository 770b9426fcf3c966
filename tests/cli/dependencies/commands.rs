use crate::support::{Run, Sandbox, manifest};

const MANIFEST: &str = "# The shop\n[package]\nname    = \"app\" # aligned\nversion = \"0.1.0\"\n\n\
                        [dev_dependencies]\n# Helpers\nhelp = { path = \"../help\" } # ours\n";

fn shop() -> Sandbox {
    let app = Sandbox::new().with("beamtalk.toml", MANIFEST);
    app.library("help", "1.0.0", "");
    app.release("text", "0.4.2", "");
    app.release("json", "1.2.3", "text = '~> 0.4'");
    app
}

#[test]
fn add_and_remove_keep_comments_and_line_ends() {
    let app = shop().with("beamtalk.toml", MANIFEST.replace('\n', "\r\n"));
    app.beamtalk(&["deps", "add", "json"]).succeeds().stderr_has("Adding text 0.4.2");
    app.beamtalk(&["deps", "add", "text", "--dev"]).succeeds();
    let added = format!("{MANIFEST}text = \"~> 0.4.2\"\n\n[dependencies]\njson = \"~> 1.2\"\n");
    assert_eq!(app.read("beamtalk.toml"), added.replace('\n', "\r\n"));
    app.beamtalk(&["deps", "add", "json", "--git", "../json", "--tag", "v1.2.3"]).succeeds();
    assert!(app.read("beamtalk.toml").contains(r#"json = { git = "../json", tag = "v1.2.3" }"#));
    app.beamtalk(&["deps", "remove", "json"]).succeeds();
    app.beamtalk(&["deps", "remove", "help"]).succeeds();
    assert!(app.read("beamtalk.toml").contains("# Helpers\r\ntext = "));
    assert!(!app.read("beamtalk.lock").contains("json"));
}

#[test]
fn a_path_is_typed_from_where_the_user_stands() {
    let app = shop().with("src/keep.txt", "");
    let mut add = app.command(&["deps", "add", "text", "--path", "../../text"]);
    add.current_dir(app.path("src")).run().succeeds();
    assert!(app.read("beamtalk.toml").contains(r#"text = { path = "../text" }"#));
}

#[test]
fn a_failed_change_changes_nothing() {
    let app = shop();
    for arguments in [
        &["add", "nothing"][..],
        &["add", "json", "--version", "9.0.0"],
        &["add", "json", "--version", "\"\n[x]"],
        &["add", "json", "--path", "../text"],
        &["add", "json", "--git", "../json", "--tag", "v9"],
        &["add", "json", "--version", "1.2.3", "--locked"],
        &["add", "Bad-Name", "--path", "../text"],
        &["remove", "json"],
    ] {
        app.beamtalk(&[&["deps"], arguments].concat()).fails();
        assert!(app.read("beamtalk.toml") == MANIFEST && !app.exists("beamtalk.lock"));
    }
    app.beamtalk(&["deps", "add", "json", "--tag", "v1"]).exits_with(2);
}

#[test]
fn tree_and_why_show_who_needs_what() {
    let app = shop();
    app.append("beamtalk.toml", "[dependencies]\njson = { path = '../json' }\n");
    app.append("beamtalk.toml", "[patch]\ntext = { path = '../text' }\n");
    app.library("help", "1.0.0", "json = { path = '../json' }");
    app.beamtalk(&["deps", "tree"]).stdout_is(
        "app 0.1.0\n├── json 1.2.3 (path: ../json)\n│   └── text 0.4.2 (path: ../text)\n\
         └── help 1.0.0 (path: ../help) [dev]\n    └── json 1.2.3 (path: ../json) (*)\n",
    );
    (app.beamtalk(&["deps", "why", "json"]))
        .stdout_is("app → json 1.2.3\napp → help 1.0.0 [dev] → json 1.2.3\n");
    app.beamtalk(&["deps", "why", "txet"]).fails().stderr_has("did you mean `text`?");
}

#[test]
fn deps_only_needs_just_the_manifest_and_the_lock() {
    let app = shop();
    app.append(
        "beamtalk.toml",
        "[dependencies]\njson = '1.2.3'\n[application]\nsupervisor = 'Sup'\n",
    );
    app.beamtalk(&["deps", "fetch"]).succeeds();
    app.remove("../help");
    app.beamtalk(&["build", "--deps-only", "--locked"]).succeeds().stderr_has("Skipping help");
    assert!(app.exists("_build/dev/lib/text/ebin/text.app") && !app.exists("_build/dev/ebin"));
    app.library("help", "1.0.0", "");
    app.write("src/sup.bt", "Supervisor subclass: Sup\n  class children => #()\n");
    app.beamtalk(&["build"]).succeeds().stderr_lacks("bt@json");
}

#[test]
fn cache_clean_empties_the_folder_that_cache_dir_names() {
    let app = shop().with_private_home();
    app.beamtalk(&["deps", "add", "json"]).succeeds();
    let folder = app.beamtalk(&["cache", "dir"]).stdout;
    assert!(app.exists(folder.trim()));
    app.beamtalk(&["cache", "clean"]).succeeds();
    assert!(!app.exists(folder.trim()));
    app.beamtalk(&["deps", "fetch", "--locked"]).succeeds().stderr_has("Fetching");
}

#[test]
fn a_source_in_the_place_of_a_name_gets_the_command_to_type() {
    let app = shop().with("../my libs/x/beamtalk.toml", manifest("utils", "1.0.0", ""));
    for (typed, advice) in [
        (&["../text"][..], "deps add text --path ../text`"),
        (&["../text/beamtalk.toml", "--dev"], "deps add text --path ../text/ --dev`"),
        (&["../my libs/x"], "deps add utils --path '../my libs/x'`"),
        (&["/no/My-Lib/"], "deps add my_lib --path /no/My-Lib/`"),
        (&["https://me:secret@localhost/json.git"], "json --git https://localhost/json.git`"),
        (&["git@localhost:json"], "deps add json --git git@localhost:json`"),
        (&["json", "--path", "https://localhost/a"], "deps add json --git https://localhost/a`"),
        (&["json@1.2.3"], "deps add json --version 1.2.3`"),
        (&["gun ~> 2.0", "--native"], "deps add gun --version '~> 2.0' --native`"),
        (&["../text", "--native"], "comes from Hex alone"),
    ] {
        let outcome = app.beamtalk(&[&["deps", "add"], typed].concat()).fails();
        outcome.stderr_has(advice).stderr_lacks("secret");
    }
    for (extra, advice) in [
        ("1.2.3", "--version 1.2.3`"),
        ("../json", "--path ../json`"),
        ("text", "one package at a time"),
    ] {
        app.beamtalk(&["deps", "add", "json", extra]).exits_with(2).stderr_has(advice);
    }
    assert_eq!(app.read("beamtalk.toml"), MANIFEST);
    app.beamtalk(&["deps", "add", "utils", "--path", "../my libs/x"]).succeeds();
}
