//! Which releases are chosen, and what is said when none can be.

use super::{POOL, app, app_with_libraries, fetch, pins, pool, web};
use crate::support::{HexServer, Release};

#[test]
fn requirements_from_the_whole_graph_are_intersected() {
    let server = HexServer::start(["1.0.0", "1.1.0", "1.1.7", "1.1.9", "1.2.0"].map(pool));
    let libraries = [("left", "pool = '~> 1.1.0'"), ("right", "pool = '>= 1.0.0 and < 1.1.9'")];
    let sandbox = app_with_libraries(&server, &libraries);
    fetch(&sandbox).succeeds();
    assert_eq!(pins(&sandbox), "pool 1.1.7");
}

#[test]
fn a_transitive_requirement_makes_the_solver_go_back_before_any_download() {
    let releases = [pool("1.0.0"), pool("2.0.0"), web("1.0.0", "~> 1.0"), web("1.1.0", "~> 2.0")];
    let server = HexServer::start(releases);
    let sandbox = app_with_libraries(&server, &[("left", "web = '~> 1.0'"), ("right", POOL)]);
    fetch(&sandbox).succeeds();
    assert_eq!(pins(&sandbox), "pool 1.0.0, web 1.0.0");
    let records = ["200 /packages/pool", "200 /packages/web"];
    let tarballs = ["200 /tarballs/pool-1.0.0.tar", "200 /tarballs/web-1.0.0.tar"];
    assert_eq!(server.requests(), [records, tarballs].concat());
}

#[test]
fn a_conflict_names_the_beamtalk_packages_on_each_side() {
    let server = HexServer::start([pool("1.0.0"), pool("2.0.0"), web("1.0.0", "~> 2.0")]);
    let sandbox = app_with_libraries(&server, &[("left", "web = '~> 1.0'"), ("right", POOL)]);
    fetch(&sandbox)
        .fails()
        .stderr_has("conflict: no version of pool")
        .stderr_has("left 1.0.0 requires web ~> 1.0")
        .stderr_has("web 1.0.0 requires pool ~> 2.0")
        .stderr_has("right 1.0.0 requires pool ~> 1.0");
    assert!(!sandbox.exists("beamtalk.lock"));

    let sandbox = app_with_libraries(&server, &[("left", "pool = '2.0.0'"), ("right", POOL)]);
    fetch(&sandbox)
        .fails()
        .stderr_has("left 1.0.0 requires pool 2.0.0")
        .stderr_has("right 1.0.0 requires pool ~> 1.0");
}

#[test]
fn an_optional_dependency_binds_only_once_something_needs_it() {
    let web = Release::new("web", "1.0.0").optionally("pool", "~> 1.0").optionally("gone", "1.0.0");
    let server = HexServer::start([web, pool("1.0.0"), pool("2.0.0")]);
    let sandbox = app(&server, "web = '1.0.0'");
    fetch(&sandbox).succeeds();
    assert_eq!(pins(&sandbox), "web 1.0.0");
    assert_eq!(server.requests(), ["200 /packages/web", "200 /tarballs/web-1.0.0.tar"]);

    sandbox.depend_on_hex("web = '1.0.0'\npool = '>= 1.0.0'");
    fetch(&sandbox).succeeds();
    assert_eq!(pins(&sandbox), "pool 1.0.0, web 1.0.0");

    sandbox.depend_on_hex("web = '1.0.0'\npool = '~> 2.0'");
    fetch(&sandbox).fails().stderr_has("web 1.0.0 optionally requires pool ~> 1.0");
}

#[test]
fn a_pre_release_is_never_preferred_to_a_stable_release() {
    let server = HexServer::start(["1.0.0", "1.1.0-rc.1", "2.0.0-rc.1"].map(pool));
    let sandbox = app(&server, "pool = '>= 1.0.0'");
    fetch(&sandbox).succeeds().stderr_lacks("warning");
    assert_eq!(pins(&sandbox), "pool 1.0.0");

    sandbox.depend_on_hex("pool = '~> 2.0-rc'");
    fetch(&sandbox).succeeds().stderr_lacks("warning");
    assert_eq!(pins(&sandbox), "pool 2.0.0-rc.1");
}

#[test]
fn where_only_pre_releases_exist_it_says_how_to_ask_for_one() {
    let server = HexServer::start([pool("2.0.0-rc.1")]);
    let sandbox = app(&server, "pool = '~> 2.0'");
    fetch(&sandbox).fails().stderr_has("only pre-releases exist").stderr_has("\"~> 2.0.0-rc.1\"");
    let adding = sandbox.beamtalk(&["deps", "add", "pool", "--native"]);
    adding.fails().stderr_has("only pre-releases").stderr_has("--version 2.0.0-rc.1");

    sandbox.depend_on_hex("pool = '>= 1.0.0'");
    fetch(&sandbox).succeeds().stderr_has("only pre-releases of pool fit");
}

#[test]
fn a_retired_release_is_avoided_but_works_when_pinned_or_locked() {
    let server = HexServer::start([pool("1.0.0"), pool("1.1.0").retired("security", "Use 1.0")]);
    let sandbox = app(&server, POOL);
    fetch(&sandbox).succeeds().stderr_lacks("retired");
    assert_eq!(pins(&sandbox), "pool 1.0.0");

    for requirement in ["pool = '1.1.0'", POOL] {
        sandbox.depend_on_hex(requirement);
        let warning = "warning: pool 1.1.0 is retired: (security) Use 1.0";
        fetch(&sandbox).succeeds().stderr_has(warning).stderr_has("beamtalk.toml:5:");
        assert_eq!(pins(&sandbox), "pool 1.1.0");
    }
}

#[test]
fn only_the_chosen_release_s_advisories_are_shown_and_as_plain_text() {
    let server = HexServer::start([
        pool("1.0.0").advisory("CVE-1", "Mended since"),
        pool("1.1.0").advisory("CVE-2", "Leaks sockets").advisory("CVE-3", "Clears \x1b[2J"),
        web("1.0.0", "~> 1.0"),
    ]);
    fetch(&app(&server, "web = '1.0.0'"))
        .succeeds()
        .stderr_has("pool 1.1.0 has a security advisory: CVE-2: Leaks sockets")
        .stderr_has("CVE-3")
        .stderr_lacks("CVE-1")
        .stderr_lacks("\x1b");
}

#[test]
fn what_hex_does_not_have_is_named_with_who_asked_for_it() {
    let server = HexServer::start([web("1.0.0", "~> 1.0"), web("1.2.0", "~> 1.0")]);
    let sandbox = app(&server, "web = '~> 1.0'");
    for status in [403, 404] {
        server.fail_next("/packages/pool", 1, status);
        fetch(&sandbox)
            .fails()
            .stderr_has("the Hex package pool was not found")
            .stderr_has("app → web → pool")
            .stderr_has("beamtalk.toml:5:");
    }
    sandbox.depend_on_hex("web = '~> 3.0'");
    fetch(&sandbox).fails().stderr_has("web matches ~> 3.0").stderr_has("available: 1.0.0, 1.2.0");
}

#[test]
fn a_requirement_that_cannot_be_read_names_its_release() {
    let server = HexServer::start([web("1.1.0", "about 1")]);
    let sandbox = app(&server, "web = '1.1.0'");
    fetch(&sandbox).fails().stderr_has("'about 1'").stderr_has("web 1.1.0");
}

#[test]
fn one_application_cannot_come_from_two_places() {
    let rivals = [("fork", "pool"), ("my_ssl", "ssl"), ("my_app", "app")];
    let rivals = rivals.map(|(name, app)| Release::new(name, "1.0.0").app(app));
    let server = HexServer::start(rivals.into_iter().chain([pool("1.0.0")]));
    for (name, owner) in [
        ("fork", "the Hex package fork"),
        ("my_ssl", "Erlang/OTP"),
        ("my_app", "the Beamtalk package app"),
    ] {
        let sandbox = app(&server, &format!("{POOL}\n{name} = '1.0.0'"));
        fetch(&sandbox).fails().stderr_has(&format!("comes from both {owner} and the Hex package"));
    }
}

#[test]
fn a_bad_name_or_requirement_is_refused_at_its_line_with_no_request() {
    let server = HexServer::start([pool("1.0.0")]);
    for line in ["'../pool' = '1.0.0'", "'pool?x' = '1.0.0'", "pool = '^1.0'", "pool = 1"] {
        fetch(&app(&server, line)).fails().stderr_has("beamtalk.toml:5:");
    }
    assert_eq!(server.requests(), [""; 0]);
}
