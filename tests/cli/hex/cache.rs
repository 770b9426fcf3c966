//! What works without the repository.

use std::fs;

use walkdir::WalkDir;

use super::{FETCH, POOL, app, fetch, pins, pool, web};
use crate::support::{HexServer, Run};

#[test]
fn a_second_project_with_the_same_lock_makes_no_request() {
    let server = HexServer::start([pool("1.0.0"), web("1.0.0", "~> 1.0")]);
    let first = app(&server, "web = '~> 1.0'");
    fetch(&first).succeeds();
    server.requests();
    let lock = first.read("beamtalk.lock");
    let mut second = app(&server, "web = '~> 1.0'").with("beamtalk.lock", lock);
    second.home.clone_from(&first.home);
    fetch(&second).succeeds().stderr_lacks("Downloading");
    assert_eq!(server.requests(), [""; 0]);
}

#[test]
fn offline_uses_the_cache_or_names_what_it_lacks() {
    let server = HexServer::start([pool("1.0.0")]);
    let sandbox = app(&server, POOL);
    let with_variable = |value| sandbox.command(FETCH).env("HEX_OFFLINE", value).run();
    let with_flag = || sandbox.beamtalk(&["--offline", "deps", "fetch"]);
    let lack = "the Hex package pool is not in the cache";
    with_flag().fails().stderr_has(lack).stderr_has("--offline forbids");
    for value in ["1", "true", "TRUE"] {
        with_variable(value).fails().stderr_has(lack).stderr_has("HEX_OFFLINE forbids");
    }
    assert_eq!(server.requests(), [""; 0]);

    with_variable("0").succeeds();
    server.requests();
    sandbox.remove("beamtalk.lock");
    with_flag().succeeds().stderr_lacks("warning");
    assert_eq!(server.requests(), [""; 0]);
}

#[test]
fn without_the_repository_a_release_whose_tarball_is_cached_is_preferred() {
    let server = HexServer::start([pool("1.0.0"), pool("1.1.0")]);
    let sandbox = app(&server, "pool = '1.0.0'");
    fetch(&sandbox).succeeds();
    sandbox.depend_on_hex(POOL);
    sandbox.remove("beamtalk.lock");
    sandbox.beamtalk(&["deps", "fetch", "--offline"]).succeeds();
    assert_eq!(pins(&sandbox), "pool 1.0.0");

    sandbox.remove("beamtalk.lock");
    server.stop();
    fetch(&sandbox).succeeds().stderr_has("warning: using the cached record of pool");
    assert_eq!(pins(&sandbox), "pool 1.0.0");
}

#[test]
fn an_empty_cache_and_no_network_names_the_package_and_the_cause() {
    let server = HexServer::start([pool("1.0.0")]);
    let mut sandbox = app(&server, POOL);
    fetch(&sandbox).succeeds();
    let lock = sandbox.read("beamtalk.lock");
    sandbox.beamtalk(&["cache", "clean"]).succeeds();
    sandbox.set_variable("HEX_MIRROR", "http://127.0.0.1:9");
    sandbox
        .beamtalk(&["build"])
        .fails()
        .stderr_has("could not fetch the Hex package pool from http://127.0.0.1:9")
        .stderr_has("refused");
    assert_eq!(sandbox.read("beamtalk.lock"), lock);
}

#[test]
fn any_damaged_file_of_the_cache_is_made_again() {
    let server = HexServer::start([pool("1.0.0")]);
    let sandbox = app(&server, POOL);
    fetch(&sandbox).succeeds();
    let files = WalkDir::new(sandbox.home.join("cache")).into_iter().map(Result::unwrap);
    let files: Vec<_> = files.filter(|entry| entry.file_type().is_file()).collect();
    server.requests();
    for file in files {
        let whole = fs::read(file.path()).unwrap();
        fs::write(file.path(), &whole[..whole.len() - 1]).unwrap();
        fetch(&sandbox).succeeds();
        assert!(fs::read(file.path()).unwrap() == whole, "{} is still cut", file.path().display());
    }
    assert_eq!(server.requests(), ["200 /packages/pool", "200 /tarballs/pool-1.0.0.tar"]);
}
