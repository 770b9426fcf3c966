//! Hex packages in `beamtalk.lock`.

use std::fs;

use super::{POOL, app, fetch, lock_entry, pins, pool, web};
use crate::support::{HexServer, Release, Run, Sandbox};

const LOCKED: &[&str] = &["deps", "fetch", "--locked"];

#[test]
fn the_lock_holds_every_version_and_outer_checksum_and_no_mirror() {
    let releases = [pool("1.0.0"), web("1.0.0", "~> 1.0")];
    let server = HexServer::start(releases.clone());
    let sandbox = app(&server, "web = '~> 1.0'");
    fetch(&sandbox).succeeds();
    let lock = sandbox.read("beamtalk.lock");
    let entry = |name| lock_entry(name, "1.0.0", &server.checksum(name, "1.0.0"));
    assert_eq!(lock.split_once('\n').unwrap().1, entry("pool") + &entry("web"));

    let mirror = HexServer::start(releases.into_iter().chain([pool("1.1.0")]));
    let elsewhere = app(&mirror, "web = '~> 1.0'").with("beamtalk.lock", &lock);
    elsewhere.beamtalk(LOCKED).succeeds();
    assert!(mirror.requests().contains(&"200 /tarballs/pool-1.0.0.tar".to_owned()));
}

#[test]
fn locked_refuses_each_change_and_names_it() {
    let server = HexServer::start([pool("1.0.0"), pool("2.0.0"), web("1.0.0", "~> 1.0")]);
    let sandbox = app(&server, POOL);
    fetch(&sandbox).succeeds();
    let lock = sandbox.read("beamtalk.lock");
    for (dependencies, difference) in [
        ("pool = '~> 2.0'", "it has pool 1.0.0, which is no longer allowed"),
        ("web = '1.0.0'", "it lacks web"),
        ("", "removing pool 1.0.0"),
    ] {
        sandbox.depend_on_hex(dependencies);
        sandbox.beamtalk(LOCKED).fails().stderr_has("--locked").stderr_has(difference);
        assert_eq!(sandbox.read("beamtalk.lock"), lock);
    }
}

#[test]
fn a_tarball_that_differs_from_its_record_is_not_unpacked_or_kept() {
    let server = HexServer::start([pool("1.0.0"), pool("2.0.0")]);
    let lock = lock_entry("pool", "1.0.0", &server.checksum("pool", "1.0.0"));
    let sandbox = app(&server, POOL).with("beamtalk.lock", &lock);
    let tarball = server.path("tarballs/pool-1.0.0.tar");
    let genuine = fs::read(&tarball).unwrap();
    fs::copy(server.path("tarballs/pool-2.0.0.tar"), &tarball).unwrap();
    sandbox.beamtalk(&["build"]).fails().stderr_has("pool 1.0.0").stderr_has("wrong checksum");
    assert!(!sandbox.exists("_build/dev/native"));
    assert_eq!(sandbox.read("beamtalk.lock"), lock);

    fs::write(&tarball, genuine).unwrap();
    fetch(&sandbox).succeeds().stderr_has("Downloading pool 1.0.0");
}

#[test]
fn a_republished_release_is_refused_until_it_is_updated_by_name() {
    let server = HexServer::start([pool("1.0.0")]);
    let lock = lock_entry("pool", "1.0.0", &server.checksum("pool", "1.0.0"));
    server.publish([pool("1.0.0").file("NEWS", "Changed")]);
    let sandbox = app(&server, POOL).with("beamtalk.lock", &lock);
    for command in [&["build"][..], &["deps", "update"]] {
        let outcome = sandbox.beamtalk(command).fails();
        outcome.stderr_has("checksum of pool 1.0.0").stderr_has("beamtalk deps update pool");
        assert_eq!(sandbox.read("beamtalk.lock"), lock);
    }
    assert!(server.requests().iter().all(|request| !request.contains("tarballs")));

    sandbox.beamtalk(&["deps", "update", "pool"]).succeeds().stderr_has("checksum");
    assert!(sandbox.read("beamtalk.lock").contains(&server.checksum("pool", "1.0.0")));
}

#[test]
fn an_empty_checksum_is_filled_in_unless_locked() {
    let server = HexServer::start([pool("1.0.0"), pool("1.1.0")]);
    let lock = lock_entry("pool", "1.0.0", "");
    let sandbox = app(&server, POOL).with("beamtalk.lock", &lock);
    sandbox.beamtalk(LOCKED).succeeds().stderr_has("warning: beamtalk.lock has no checksum");
    assert_eq!(sandbox.read("beamtalk.lock"), lock);

    fetch(&sandbox).succeeds().stderr_has("no checksum for pool 1.0.0");
    let checksum = server.checksum("pool", "1.0.0");
    assert!(sandbox.read("beamtalk.lock").ends_with(&lock_entry("pool", "1.0.0", &checksum)));

    sandbox.write("beamtalk.lock", lock_entry("pool", "1.0.0", &checksum.to_uppercase()));
    sandbox.beamtalk(LOCKED).succeeds().stderr_lacks("warning");
}

#[test]
fn a_pin_that_breaks_a_transitive_requirement_stands_until_updated() {
    let server = HexServer::start([pool("1.0.0"), pool("2.0.0"), web("1.0.0", "~> 2.0")]);
    let lock = lock_entry("web", "1.0.0", "") + &lock_entry("pool", "1.0.0", "");
    let sandbox = app(&server, "web = '~> 1.0'").with("beamtalk.lock", &lock);
    let warning = "pins pool 1.0.0, but web 1.0.0 requires ~> 2.0";
    sandbox.beamtalk(LOCKED).succeeds().stderr_has(warning);
    assert_eq!(sandbox.read("beamtalk.lock"), lock);
    fetch(&sandbox).succeeds().stderr_has(warning);
    assert_eq!(pins(&sandbox), "pool 1.0.0, web 1.0.0");

    sandbox.beamtalk(&["deps", "update", "pool"]).succeeds().stderr_lacks("warning");
    assert_eq!(pins(&sandbox), "pool 2.0.0, web 1.0.0");
}

#[test]
fn a_lock_that_lacks_an_entry_gains_it_and_keeps_the_rest() {
    let server = HexServer::start([pool("1.0.0"), web("1.0.0", "~> 1.0"), web("1.1.0", "~> 1.0")]);
    let sandbox = app(&server, "web = '~> 1.0'");
    sandbox.write("beamtalk.lock", lock_entry("web", "1.0.0", &server.checksum("web", "1.0.0")));
    fetch(&sandbox).succeeds();
    assert_eq!(pins(&sandbox), "pool 1.0.0, web 1.0.0");
}

#[test]
fn a_bad_entry_is_an_error_with_a_way_out() {
    let server = HexServer::start([pool("1.0.0")]);
    let sandbox = app(&server, POOL);
    let twice = lock_entry("pool", "1.0.0", "") + &lock_entry("pool", "1.1.0", "");
    for (lock, place) in [
        (lock_entry("../pool", "1.0.0", ""), "beamtalk.lock:3:"),
        (lock_entry("pool", "1.0", ""), "beamtalk.lock:4:"),
        (lock_entry("pool", "1.0.0", "abc"), "beamtalk.lock:5:"),
        (twice, "beamtalk.lock:8:"),
    ] {
        sandbox.write("beamtalk.lock", lock);
        fetch(&sandbox).fails().stderr_has(place);
    }
    sandbox.write("beamtalk.lock", lock_entry("pool", "1.0.5", ""));
    fetch(&sandbox).fails().stderr_has("no release 1.0.5 of pool").stderr_has("deps update pool");
    sandbox.beamtalk(&["deps", "update", "pool"]).succeeds();
    assert_eq!(pins(&sandbox), "pool 1.0.0");
}

/// The checksums that a release's tarball has: the inner one, from its own file, and the outer.
fn checksums(sandbox: &Sandbox, server: &HexServer, name: &str) -> [String; 2] {
    let tarball = server.path(&format!("tarballs/{name}-1.0.0.tar"));
    let inner = sandbox.program("tar").arg("-xOf").arg(tarball).arg("CHECKSUM").run().succeeds();
    [inner.stdout, server.checksum(name, "1.0.0").to_uppercase()]
}

#[test]
fn either_checksum_holds_and_a_warm_cache_needs_no_request() {
    let server = HexServer::start([pool("1.0.0"), pool("1.1.0")]);
    let sandbox = app(&server, POOL);
    let [inner, outer] = checksums(&sandbox, &server, "pool");
    let both = format!("outer_sha = \"{outer}\"\nlevel = 0\n");
    for (sha, rest) in
        [(&*inner, ""), (&inner.to_lowercase(), &*both), (&outer, &both), ("", &both)]
    {
        let lock = lock_entry("pool", "1.0.0", sha) + rest;
        sandbox.write("beamtalk.lock", &lock);
        sandbox.beamtalk(LOCKED).succeeds().stderr_lacks("warning");
        fetch(&sandbox).succeeds().stderr_lacks("warning");
        assert_eq!(sandbox.read("beamtalk.lock"), lock);
    }
    assert_eq!(server.requests(), ["200 /packages/pool", "200 /tarballs/pool-1.0.0.tar"]);
}

#[test]
fn each_checksum_in_an_entry_is_verified() {
    let server = HexServer::start([pool("1.0.0")]);
    let sandbox = app(&server, POOL);
    let ([inner, outer], wrong) = (checksums(&sandbox, &server, "pool"), "ab".repeat(32));
    for (sha, outer_sha) in [(&wrong, &outer), (&inner, &wrong), (&outer, &inner)] {
        let lock = lock_entry("pool", "1.0.0", sha) + &format!("outer_sha = '{outer_sha}'\n");
        sandbox.write("beamtalk.lock", &lock);
        fetch(&sandbox).fails().stderr_has("the checksum of pool 1.0.0 differs");
        assert_eq!(sandbox.read("beamtalk.lock"), lock);
    }
}

#[test]
fn entries_that_stay_keep_their_keys_when_others_move() {
    let server = HexServer::start([pool("1.0.0"), web("1.0.0", "~> 1.0"), web("2.0.0", "~> 1.0")]);
    let sandbox = app(&server, "web = '~> 2.0'");
    let [pool, web] = ["pool", "web"].map(|name| {
        let [inner, outer] = checksums(&sandbox, &server, name);
        lock_entry(name, "1.0.0", &inner) + &format!("outer_sha = \"{outer}\"\nlevel = 1\n")
    });
    sandbox.write("beamtalk.lock", format!("# Theirs\n{pool}{web}"));
    fetch(&sandbox).succeeds().stderr_has("Updating web 1.0.0 -> 2.0.0");
    let moved = lock_entry("web", "2.0.0", &server.checksum("web", "2.0.0"));
    assert_eq!(sandbox.read("beamtalk.lock"), format!("# Theirs\n{pool}{moved}"));
    sandbox.beamtalk(&["deps", "update"]).succeeds().stderr_has("Already up to date");
}

#[test]
fn locked_lets_a_plugin_be_missing_from_the_lock() {
    let config = "{plugins, [maker]}. {provider_hooks, [{pre, [{compile, maker}]}]}.";
    let with_plugin = pool("1.0.0").file("rebar.config", config);
    let server = HexServer::start([with_plugin, Release::new("maker", "1.0.0")]);
    let lock = lock_entry("pool", "1.0.0", &server.checksum("pool", "1.0.0"));
    let sandbox = app(&server, POOL).with("beamtalk.lock", &lock);
    sandbox.beamtalk(LOCKED).succeeds().stderr_has("no entry for maker 1.0.0");
    server.requests();
    sandbox.beamtalk(LOCKED).succeeds();
    assert_eq!((sandbox.read("beamtalk.lock"), server.requests()), (lock, vec![]));
    fetch(&sandbox).succeeds();
    assert_eq!(pins(&sandbox), "maker 1.0.0, pool 1.0.0");
}
