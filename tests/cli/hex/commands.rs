//! The `deps` commands, on Hex packages.

use super::{POOL, app, app_with_libraries, fetch, pins, pool, web};
use crate::support::{HexServer, Release, manifest};

#[test]
fn add_and_remove_edit_the_manifest_and_the_lock() {
    let server = HexServer::start([pool("1.0.0"), web("2.3.1", "~> 1.0"), web("1.0.0", "~> 1.0")]);
    let original = manifest("app", "0.1.0", "# Kept.");
    let sandbox = app(&server, "").with("beamtalk.toml", &original);
    sandbox
        .beamtalk(&["deps", "add", "web", "--native"])
        .succeeds()
        .stderr_has("Adding pool 1.0.0")
        .stderr_has("Added web to [native.dependencies]");
    let edited = sandbox.read("beamtalk.toml");
    assert!(edited.contains("[native.dependencies]\nweb = \"~> 2.3\"\n"), "{edited}");
    assert!(edited.contains("# Kept.") && !edited.contains("[native]"), "{edited}");
    assert_eq!(pins(&sandbox), "pool 1.0.0, web 2.3.1");

    sandbox.beamtalk(&["deps", "add", "web", "--native", "--version", "1.0.0"]).succeeds();
    assert_eq!(pins(&sandbox), "pool 1.0.0, web 1.0.0");

    sandbox.beamtalk(&["deps", "remove", "web"]).succeeds().stderr_has("Removing pool 1.0.0");
    assert!(!sandbox.read("beamtalk.toml").contains("web"));
    assert_eq!(pins(&sandbox), "");
}

#[test]
fn a_failed_add_changes_nothing() {
    let server = HexServer::start([pool("1.0.0"), pool("2.0.0"), web("1.0.0", "~> 2.0")]);
    let sandbox = app(&server, POOL);
    fetch(&sandbox).succeeds();
    let files = || ["beamtalk.toml", "beamtalk.lock"].map(|file| sandbox.read(file));
    let before = files();
    for (name, why) in [("web", "conflict"), ("gone", "not found"), ("No/pe", "not the name")] {
        sandbox.beamtalk(&["deps", "add", name, "--native"]).fails().stderr_has(why);
        assert_eq!(files(), before);
    }
}

#[test]
fn list_tree_and_why_show_hex_packages() {
    let server = HexServer::start([pool("1.0.0"), web("2.0.0", "~> 1.0")]);
    let sandbox = app_with_libraries(&server, &[("left", "web = '~> 2.0'")]);
    sandbox.append("beamtalk.toml", &format!("[native.dependencies]\n{POOL}"));
    let shown = |arguments| sandbox.beamtalk(arguments).succeeds();
    shown(&["deps", "list"])
        .stdout_is("left  1.0.0  (path: ../left)\npool  1.0.0  (hex)\nweb   2.0.0  (hex)\n");
    let tree = [
        "app 0.1.0",
        "├── left 1.0.0 (path: ../left)",
        "│   └── web 2.0.0 (hex)",
        "│       └── pool 1.0.0 (hex)",
        "└── pool 1.0.0 (hex)\n",
    ];
    shown(&["deps", "tree"]).stdout_is(&tree.join("\n"));
    shown(&["deps", "why", "pool"])
        .stdout_is("app → pool 1.0.0\napp → left 1.0.0 → web 2.0.0 → pool 1.0.0\n");
}

#[test]
fn outdated_shows_what_update_then_moves() {
    let zip = |version| Release::new("zipper", version);
    let server = HexServer::start([pool("1.0.0"), web("1.0.0", "~> 1.0"), zip("1.0.0")]);
    let sandbox = app(&server, "web = '~> 1.0'\nzipper = '~> 1.0'");
    fetch(&sandbox).succeeds();
    server.publish([pool("1.1.0"), web("1.1.0", "~> 1.0"), web("2.0.0", "~> 1.0"), zip("1.1.0")]);
    let table = [
        "Package  Current  Allowed  Latest",
        "pool     1.0.0    1.1.0    1.1.0",
        "web      1.0.0    1.1.0    2.0.0",
        "zipper   1.0.0    1.1.0    1.1.0\n",
    ];
    sandbox.beamtalk(&["deps", "outdated"]).succeeds().stdout_is(&table.join("\n"));
    fetch(&sandbox).succeeds();
    assert_eq!(pins(&sandbox), "pool 1.0.0, web 1.0.0, zipper 1.0.0");

    let update_web = || sandbox.beamtalk(&["deps", "update", "web"]).succeeds();
    update_web().stderr_has("Updating web 1.0.0 -> 1.1.0");
    assert_eq!(pins(&sandbox), "pool 1.0.0, web 1.1.0, zipper 1.0.0");

    server.publish([web("1.2.0", "~> 1.1")]);
    update_web().stderr_has("Updating pool 1.0.0 -> 1.1.0");
    assert_eq!(pins(&sandbox), "pool 1.1.0, web 1.2.0, zipper 1.0.0");

    sandbox.beamtalk(&["deps", "update"]).succeeds();
    assert_eq!(pins(&sandbox), "pool 1.1.0, web 1.2.0, zipper 1.1.0");
}

#[test]
fn a_new_release_that_cannot_be_built_does_not_stop_outdated() {
    let server = HexServer::start([pool("1.0.0")]);
    let sandbox = app(&server, POOL);
    fetch(&sandbox).succeeds();
    server.publish([pool("1.1.0").without("src/pool.app.src").build_tools(&["mix"])]);
    server.requests();
    sandbox.beamtalk(&["deps", "outdated"]).succeeds().stdout_has("1.1.0");
    assert_eq!(server.requests(), ["200 /packages/pool"]);
}

#[test]
fn update_fails_rather_than_call_a_cached_record_up_to_date() {
    let server = HexServer::start([pool("1.0.0")]);
    let sandbox = app(&server, POOL);
    fetch(&sandbox).succeeds();
    for command in ["update", "outdated"] {
        server.fail_next("/", 1, 401);
        sandbox.beamtalk(&["deps", command]).fails().stderr_has("pool").stderr_has("status 401");
    }
    sandbox.beamtalk(&["deps", "update", "--offline"]).succeeds();
}
