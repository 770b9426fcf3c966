//! A record counts only if the repository signed it, for that package.

use std::fs;

use super::{FETCH, POOL, app, fetch, pins, pool};
use crate::support::{HexServer, Release, Run};

#[test]
fn a_record_signed_with_another_key_is_refused_even_once_cached() {
    let (server, stranger) = (HexServer::start([pool("1.0.0")]), HexServer::start([]));
    let sandbox = app(&server, POOL);
    fetch(&sandbox).succeeds();
    server.requests();
    // An empty setting leaves the embedded key of hex.pm.
    for key in [stranger.public_key(), "".into()] {
        let outcome = sandbox.command(FETCH).env("BEAMTALK_HEX_PUBLIC_KEY", key).run();
        outcome.fails().stderr_has("record of pool").stderr_has("signature");
        assert_eq!(server.requests(), ["200 /packages/pool"]);
    }
}

#[test]
fn a_swapped_or_damaged_record_is_refused_and_not_kept() {
    let server = HexServer::start([pool("1.0.0"), Release::new("other", "1.0.0")]);
    let sandbox = app(&server, POOL);
    let record = |name: &str| fs::read(server.path(&format!("packages/{name}"))).unwrap();
    let genuine = record("pool");
    for (bytes, why) in [
        (record("other"), "is signed for other"),
        (b"<html>Sign in</html>".to_vec(), "is not a signed Hex record"),
        (genuine[..genuine.len() / 2].to_vec(), "is not a signed Hex record"),
        (Vec::new(), "is not a signed Hex record"),
    ] {
        fs::write(server.path("packages/pool"), bytes).unwrap();
        fetch(&sandbox).fails().stderr_has("record of pool").stderr_has(why);
        sandbox.beamtalk(&["deps", "fetch", "--offline"]).fails().stderr_has("not in the cache");
    }
    assert!(!sandbox.exists("beamtalk.lock"));
    fs::write(server.path("packages/pool"), genuine).unwrap();
    fetch(&sandbox).succeeds();
}

#[test]
fn a_key_that_cannot_be_used_names_its_setting() {
    let server = HexServer::start([pool("1.0.0")]);
    let sandbox = app(&server, POOL).with("junk.pem", "junk");
    for file in ["junk.pem", "missing.pem"] {
        let outcome = sandbox.command(FETCH).env("BEAMTALK_HEX_PUBLIC_KEY", file).run();
        outcome.fails().stderr_has(file).stderr_has("BEAMTALK_HEX_PUBLIC_KEY");
    }
}

#[test]
fn an_unchanged_record_is_not_sent_again() {
    let server = HexServer::start([pool("1.0.0")]);
    let sandbox = app(&server, POOL);
    fetch(&sandbox).succeeds();
    server.requests();
    sandbox.beamtalk(&["deps", "update"]).succeeds();
    assert_eq!(server.requests(), ["304 /packages/pool"]);

    server.publish([pool("1.1.0")]);
    sandbox.beamtalk(&["deps", "update"]).succeeds();
    assert_eq!(server.requests(), ["200 /packages/pool", "200 /tarballs/pool-1.1.0.tar"]);
    assert_eq!(pins(&sandbox), "pool 1.1.0");
}
