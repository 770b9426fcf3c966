//! What a checkout holds: Git LFS, SHA-256 repositories, and none of the user's settings.

use std::os::unix::fs::symlink;
use std::process::Command;
use std::{env, fs};

use crate::support::{Run, Sandbox, files};

const ATLAS: &str = "atlas = { git = '$UP/atlas' }";
const PRIV: &str = "_build/dev/lib/atlas/priv";

/// The command, for a user whose `.gitconfig` is `settings`.
fn with_settings(app: &Sandbox, settings: &str, arguments: &[&str]) -> Command {
    app.write("../gitconfig", settings.replace("$UP", &app.beside("")));
    let mut command = app.command(arguments);
    command.env("GIT_CONFIG_GLOBAL", app.beside("gitconfig"));
    command
}

/// Pins `atlas` to the hash of its author's own files.
fn pin(app: &Sandbox) {
    let hash = app.beamtalk(&["deps", "hash", "../atlas"]).succeeds().stdout;
    app.depend_on(&ATLAS.replace('}', &format!(", sha256 = '{}' }}", hash.trim())));
}

fn with_lfs() -> Sandbox {
    let app = Sandbox::app(ATLAS, "AtlasLib id");
    app.library("atlas", "1.0.0", "");
    app.write("../atlas/priv/whole.map", "committed before LFS");
    app.commit("atlas");
    app.git("atlas", &["lfs", "install", "--local"]);
    app.git("atlas", &["lfs", "track", "*.map", "lib.bt"]);
    app.write_script("../atlas/priv/old town.map", "streets");
    app.write("../atlas/priv/empty.map", "");
    app.append("../atlas/src/lib.bt", "// Now in LFS.\n");
    app.git("atlas", &["add", ".gitattributes", "priv/old town.map", "priv/empty.map", "src"]);
    app.git("atlas", &["commit", "--quiet", "-m", &app.beside("atlas")]);
    app
}

#[test]
fn lfs_files_arrive_whole_whatever_the_user_has_set() {
    let installed = "[filter \"lfs\"]\nprocess = git-lfs filter-process\nrequired = true\n";
    let sparing = format!("{installed}[lfs]\nfetchexclude = *\nstorage = $UP/elsewhere\n");
    for settings in ["", installed, &sparing] {
        let app = with_lfs();
        pin(&app);
        let mut run = with_settings(&app, settings, &["run"]);
        run.env("GIT_LFS_SKIP_SMUDGE", "1").run().succeeds().stdout_is("atlas 1.0.0\n");
        let map = format!("{PRIV}/old town.map");
        assert_eq!(app.read(&map), "#!/bin/sh\nstreets\n");
        assert!(files::is_executable(&app.path(&map)));
    }
}

#[test]
fn an_altered_lfs_file_is_restored_from_the_cache_or_else_fetched_again() {
    let app = with_lfs().with_private_home();
    pin(&app);
    app.beamtalk(&["deps", "fetch"]).succeeds();
    let alter = |part: &str| {
        for entry in walkdir::WalkDir::new(&app.home).into_iter().flatten() {
            if entry.file_type().is_file() && entry.path().to_str().unwrap().contains(part) {
                // An object may be a hard link to the author's.
                fs::remove_file(entry.path()).unwrap();
                fs::write(entry.path(), "altered").unwrap();
            }
        }
    };
    alter("old town.map");
    app.beamtalk(&["deps", "fetch", "--offline"]).succeeds();
    alter("old town.map");
    alter("lfs/objects");
    app.beamtalk(&["deps", "fetch", "--offline"]).fails().stderr_has("the cache lacks it");
    app.beamtalk(&["deps", "fetch"]).succeeds();
}

#[test]
fn a_missing_git_lfs_or_object_is_named() {
    let app = with_lfs();
    app.write_script("../bin/git-lfs", "exit 127");
    let path = format!("{}:{}", app.beside("bin"), env::var("PATH").unwrap());
    let refusal = app.command(&["deps", "fetch"]).env("PATH", path).run().fails();
    refusal.stderr_has("keeps priv/old town.map in Git LFS, and git-lfs is not installed");
    app.remove("../atlas/.git/lfs");
    app.beamtalk(&["deps", "fetch"]).fails().stderr_has("old town.map").stderr_has("git lfs push");
}

#[test]
fn a_repository_may_leave_its_own_lfs_files_out() {
    let app = with_lfs();
    app.write("../atlas/.lfsconfig", "[lfs]\nfetchexclude = docs, priv\n");
    app.commit("atlas");
    app.prints("atlas 1.0.0");
    assert!(app.read(&format!("{PRIV}/old town.map")).contains("oid sha256:"));
}

#[test]
fn sha256_repositories_serve_as_packages_and_as_the_index() {
    for settings in ["", "[protocol]\nversion = 0\n"] {
        let mut app = Sandbox::app("", "1").with_private_home();
        for name in ["atlas", "compass", "registry"] {
            app.git("", &["init", "--quiet", "--object-format=sha256", "-b", "main", name]);
        }
        let commit = app.tag("atlas", "1.0.0", "");
        app.tag("atlas", "2.0.0", "");
        app.release("compass", "3.0.0", "");
        app.commit("registry");
        app.set_variable("BEAMTALK_REGISTRY", format!("file://{}", app.beside("registry")));
        for rev in [&commit[..9], &commit[..40], &commit] {
            app.depend_on(&format!(
                "compass = '3.0.0'\natlas = {{ git = '../atlas', rev = '{rev}' }}"
            ));
            let listed = with_settings(&app, settings, &["deps", "list"]).run().succeeds();
            listed.stdout_has("1.0.0").stdout_has("3.0.0");
            assert!(app.read("beamtalk.lock").contains(&format!("sha = \"{commit}\"")));
        }
        app.beamtalk(&["cache", "clean"]).succeeds();
        app.beamtalk(&["deps", "fetch", "--locked"]).succeeds();
    }
}

#[test]
fn no_setting_of_the_users_changes_a_checkout() {
    let app = Sandbox::app(ATLAS, "1");
    app.library("atlas", "1.0.0", "");
    app.write("../atlas/.gitattributes", "*.bt text\n*.txt filter=shout\n");
    app.write("../atlas/priv/key.txt", "north $Id$\n");
    symlink("key.txt", app.path("../atlas/priv/legend")).unwrap();
    app.commit("atlas");
    pin(&app);
    for file in ["attributes", "xdg/git/attributes", "template/info/attributes"] {
        app.write(&format!("../{file}"), "* ident text eol=crlf\n");
    }
    let settings = "[core]\neol = crlf\nautocrlf = true\nsymlinks = false\n\
        attributesFile = $UP/attributes\n[filter \"shout\"]\nsmudge = tr a-z A-Z\n\
        [init]\ntemplateDir = $UP/template\ndefaultObjectFormat = sha256\n";
    let mut fetch = with_settings(&app, settings, &["deps", "fetch"]);
    fetch.env("XDG_CONFIG_HOME", app.beside("xdg")).env("GIT_DEFAULT_HASH", "sha256");
    fetch.env("GIT_CONFIG_PARAMETERS", "'filter.shout.smudge=rev'").env("GIT_ATTR_SOURCE", "none");
    fetch.env("GIT_LITERAL_PATHSPECS", "1").run().succeeds();
}

#[test]
fn add_fetches_with_a_password_and_saves_none() {
    let app = Sandbox::app("", "AtlasLib id");
    app.tag("atlas", "1.0.0", "");
    let url = format!("https://ada:s3cret@127.0.0.1:9{}", app.beside("atlas"));
    let settings = format!("[url \"$UP/atlas\"]\ninsteadOf = {url}\n");
    let added = with_settings(&app, &settings, &["deps", "add", "atlas", "--git", &url]).run();
    added.succeeds().stderr_has("were not saved").stderr_lacks("s3cret");
    for file in ["beamtalk.toml", "beamtalk.lock"] {
        assert!(app.read(file).contains(&url.replace("ada:s3cret@", "")));
    }
    app.prints("atlas 1.0.0");
}
