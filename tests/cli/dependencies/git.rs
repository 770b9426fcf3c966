use std::io::{BufRead, BufReader, Write};
use std::net::TcpListener;
use std::{env, thread};

use crate::support::{Run, Sandbox, manifest};

fn with_json(reference: &str) -> Sandbox {
    let app = Sandbox::app(&format!(r#"json = {{ git = "$UP/json"{reference} }}"#), "JsonLib id");
    app.tag("json", "1.0.0", "");
    app
}

#[test]
fn every_kind_of_reference_takes_its_commit() {
    let app = with_json("");
    let second = app.tag("json", "2.0.0", "");
    app.git("json", &["branch", "old", "v1.0.0"]);
    app.tag("json", "3.0.0", "");
    for (reference, locked, version) in [
        (String::new(), "branch:HEAD".to_owned(), "3.0.0"),
        (", tag = 'v2.0.0'".into(), "tag:v2.0.0".into(), "2.0.0"),
        (", branch = 'old'".into(), "branch:old".into(), "1.0.0"),
        (format!(", rev = '{}'", &second[..8]), format!("rev:{}", &second[..8]), "2.0.0"),
        (format!(", commit = '{second}'"), format!("rev:{second}"), "2.0.0"),
    ] {
        app.depend_on(&format!(r#"json = {{ git = "$UP/json"{reference} }}"#));
        app.beamtalk(&["deps", "list"]).succeeds().stdout_has(version);
        assert!(app.read("beamtalk.lock").contains(&format!("reference = \"{locked}\"")));
    }
}

#[test]
fn a_locked_build_needs_neither_the_remote_nor_git() {
    let app = with_json(", tag = 'v1.0.0'");
    app.prints("json 1.0.0");
    app.remove("../json");
    app.remove("_build");
    app.write_script("../bin/git", "echo >> \"${0%/*}/ran\"; exit 1");
    let path = format!("{}:{}", app.beside("bin"), env::var("PATH").unwrap());
    app.command(&["run"]).env("PATH", path).run().succeeds().stdout_is("json 1.0.0\n");
    assert!(!app.exists("../bin/ran"));
}

#[test]
fn a_moved_tag_or_a_forced_push_changes_nothing_until_update() {
    for reference in [", tag = 'v1.0.0'", ", branch = 'main'"] {
        let app = with_json(reference).with_private_home();
        app.beamtalk(&["deps", "fetch"]).succeeds();
        let old_lock = app.read("beamtalk.lock");
        app.remove("../json");
        app.library("json", "1.0.1", "");
        let new = app.commit("json");
        app.git("json", &["tag", "v1.0.0"]);
        app.beamtalk(&["deps", "list"]).stdout_has("json  1.0.0");
        app.beamtalk(&["deps", "outdated"]).stdout_has(&new[..7]);
        app.beamtalk(&["deps", "update"]).succeeds().stderr_has(&new[..7]);
        app.beamtalk(&["deps", "list"]).stdout_has("json  1.0.1");
        app.beamtalk(&["cache", "clean"]).succeeds();
        app.write("beamtalk.lock", old_lock);
        app.beamtalk(&["deps", "fetch"]).fails().stderr_has("is gone").stderr_has("deps update");
        app.beamtalk(&["deps", "update", "json"]).succeeds();
    }
}

#[test]
fn a_changed_url_moves_the_lock() {
    let app = with_json("");
    app.beamtalk(&["deps", "fetch"]).succeeds();
    app.git("", &["clone", "--quiet", "--bare", "json", "moved.git"]);
    app.depend_on(r#"json = { git = "../moved.git" }"#);
    app.beamtalk(&["deps", "fetch"]).succeeds();
    assert!(app.read("beamtalk.lock").contains("url = \"../moved.git\""));
}

#[test]
fn submodules_inner_paths_and_priv_come_along() {
    let app = with_json("");
    app.library("inner", "0.5.0", "");
    app.write("../inner/priv/data.txt", "kept");
    app.commit("inner");
    app.git("json", &["submodule", "--quiet", "add", "../inner", "vendor/inner"]);
    app.tag("json", "1.1.0", r#"inner = { path = "vendor/inner" }"#);
    app.print("InnerLib id");
    app.prints("inner 0.5.0");
    assert_eq!(app.read("_build/dev/lib/inner/priv/data.txt"), "kept");
    assert!(!app.path("_build/dev/lib/inner/priv").is_symlink());
    assert!(!app.read("beamtalk.lock").contains("inner"));
}

#[test]
fn a_fetched_package_cannot_reach_outside_its_repository() {
    let app = with_json("");
    app.tag("json", "1.1.0", r#"inner = { path = "$UP/work" }"#);
    app.beamtalk(&["build"]).fails().stderr_has("outside its repository");
    std::os::unix::fs::symlink(app.path("src"), app.path("../json/priv")).unwrap();
    app.tag("json", "1.2.0", "");
    app.beamtalk(&["build"]).fails().stderr_has("leads out of the package json");
}

#[test]
fn a_damaged_cache_is_repaired() {
    let app = with_json("").with_private_home();
    app.beamtalk(&["deps", "fetch"]).succeeds();
    let empty = |is_victim: &dyn Fn(&str) -> bool| {
        for entry in walkdir::WalkDir::new(&app.home).into_iter().flatten() {
            if entry.file_type().is_file() && is_victim(entry.path().to_str().unwrap()) {
                std::fs::remove_file(entry.path()).unwrap();
                std::fs::write(entry.path(), "").unwrap();
            }
        }
    };
    empty(&|path| path.ends_with("beamtalk.toml"));
    app.beamtalk(&["--offline", "deps", "list"]).succeeds().stdout_has("1.0.0");
    empty(&|path| path.ends_with("lib.bt") || path.contains("/objects/"));
    app.beamtalk(&["check", "--warnings-as-errors"]).succeeds();
}

#[test]
fn offline_uses_only_the_cache() {
    let app = with_json(", tag = 'v1.0.0'");
    app.beamtalk(&["build", "--offline"]).fails().stderr_has("--offline").stderr_has("app → json");
    app.beamtalk(&["deps", "fetch"]).succeeds();
    app.remove("beamtalk.lock");
    app.beamtalk(&["build", "--offline"]).succeeds().stderr_lacks("Fetching");
}

#[test]
fn the_variables_of_a_git_hook_leave_the_users_repository_alone() {
    let app = with_json("");
    app.commit("work");
    let mut fetch = app.command(&["deps", "fetch"]);
    fetch.env("GIT_DIR", app.path(".git")).env("GIT_WORK_TREE", &app.root);
    fetch.env("GIT_INDEX_FILE", app.path(".git/index")).run().succeeds();
    assert_eq!(app.git("work", &["status", "--short"]), "?? beamtalk.lock");
    assert_eq!(app.git("work", &["tag"]), "");
}

#[test]
fn bad_urls_and_references_never_reach_git() {
    let app = with_json("");
    app.write("../bare/readme", "");
    app.commit("bare");
    for (entry, message) in [
        ("git = '--upload-pack=touch $UP/ran'", "starts with `-`"),
        ("git = 'ssh://-oProxyCommand=x/y'", "starts with `-`"),
        ("git = 'ext::sh -c touch% $UP/ran'", "can run commands"),
        ("git = '$UP/json', tag = '--force'", "not a valid git tag"),
        ("git = '$UP/json', tag = 'v1.0.1'", "did you mean `v1.0.0`?"),
        ("git = '$UP/json', rev = 'abcdef0'", "has no rev abcdef0"),
        ("git = '$UP/missing'", "could not fetch"),
        ("git = '$UP/bare'", "has no beamtalk.toml"),
    ] {
        app.depend_on(&format!("json = {{ {entry} }}"));
        app.beamtalk(&["build"]).fails().stderr_has(message).stderr_has("beamtalk.toml:5:");
        assert!(!app.exists("../ran") && !app.exists("beamtalk.lock"));
    }
}

#[test]
fn credentials_are_neither_printed_nor_locked() {
    let app = with_json("");
    let url = "https://ada:s3cret@127.0.0.1:9/json";
    app.write(
        "beamtalk.toml",
        manifest("app", "0.1.0", &format!("[dependencies]\njson.git = '{url}'")),
    );
    app.beamtalk(&["build"]).fails().stderr_has("127.0.0.1:9/json").stderr_lacks("s3cret");
    let mut list = app.command(&["deps", "list"]);
    list.env("GIT_CONFIG_COUNT", "1").env("GIT_CONFIG_VALUE_0", url);
    list.env("GIT_CONFIG_KEY_0", format!("url.{}.insteadOf", app.beside("json")));
    list.run().succeeds().stderr_lacks("s3cret").stdout_has("git: https://127.0.0.1:9/json");
    assert!(app.read("beamtalk.lock").contains("url = \"https://127.0.0.1:9/json\""));
}

#[test]
fn a_remote_that_wants_a_password_asks_on_a_terminal_and_fails_promptly_elsewhere() {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let url = format!("http://{}/json", listener.local_addr().unwrap());
    thread::spawn(move || {
        for mut stream in listener.incoming().flatten() {
            BufReader::new(&stream).lines().map_while(Result::ok).find(String::is_empty);
            let refusal = "HTTP/1.0 401 No\r\nWWW-Authenticate: Basic realm=\"x\"\r\n\r\n";
            stream.write_all(refusal.as_bytes()).unwrap();
        }
    });
    let app = Sandbox::app(&format!("json = {{ git = '{url}' }}"), "1");
    app.beamtalk(&["build"]).fails().stderr_has("terminal prompts disabled");
    let mut command = app.command(&["build"]);
    command.env_remove("GIT_ASKPASS").env_remove("SSH_ASKPASS").env_remove("GIT_TERMINAL_PROMPT");
    let mut session = crate::support::Session::start(command);
    session.sees("Username for");
    session.types("me\n");
    session.sees("Password for");
    session.types("wrong\n");
    assert!(session.ends_with(1).contains("Authentication failed"));
}
