//! Retries, mirrors, proxies and certificates.

use super::{FETCH, POOL, app, fetch, pins, pool};
use crate::support::{HexServer, Outcome, Proxy, Run, Sandbox};

const CLOSED_PORT: &str = "http://127.0.0.1:9";

/// Always asks the repository.
fn update_with(sandbox: &Sandbox, variables: &[(&str, &str)]) -> Outcome {
    sandbox.command(&["deps", "update"]).envs(variables.iter().copied()).run()
}

#[test]
fn a_passing_failure_or_a_cut_download_is_tried_again() {
    let server = HexServer::start([pool("1.0.0")]);
    server.fail_next("/packages", 1, 503);
    server.cut_next("/tarballs", 1);
    fetch(&app(&server, POOL)).succeeds().stderr_lacks("warning");
    let tarball = "/tarballs/pool-1.0.0.tar";
    let log = format!("200 /packages/pool, 200 {tarball}, 503 /packages/pool, cut {tarball}");
    assert_eq!(server.requests().join(", "), log);
}

#[test]
fn a_lasting_failure_is_tried_three_times_and_a_refusal_once() {
    let server = HexServer::start([pool("1.0.0")]);
    let sandbox = app(&server, POOL);
    for (status, tries) in [(429, 3), (401, 1)] {
        server.fail_next("/", tries, status);
        fetch(&sandbox).fails().stderr_has("package pool").stderr_has(&format!("status {status}"));
        assert_eq!(server.requests(), vec![format!("{status} /packages/pool"); tries]);
    }
}

#[test]
fn a_download_that_is_always_cut_leaves_nothing_behind() {
    let server = HexServer::start([pool("1.0.0")]);
    let sandbox = app(&server, POOL);
    server.cut_next("/tarballs", 3);
    fetch(&sandbox).fails().stderr_has("could not fetch the Hex package pool 1.0.0");
    assert!(!sandbox.exists("beamtalk.lock"));
    fetch(&sandbox).succeeds().stderr_has("Downloading pool 1.0.0");
}

#[test]
fn a_mirror_has_several_names_and_may_be_a_folder() {
    let server = HexServer::start([pool("1.0.0")]);
    let (url, folder) = (server.url(), server.path("").display().to_string());
    let (with_slash, file_url) = (format!("{url}/"), format!("file://{folder}"));
    for variables in [
        [("HEX_MIRROR", ""), ("HEX_CDN", &url)],
        [("HEX_MIRROR", &with_slash), ("HEX_CDN", CLOSED_PORT)],
        [("HEX_MIRROR", CLOSED_PORT), ("HEX_MIRROR_URL", &url)],
        [("HEX_MIRROR", &folder), ("HEX_CDN", CLOSED_PORT)],
        [("HEX_MIRROR", &file_url), ("HEX_CDN", CLOSED_PORT)],
    ] {
        let sandbox = app(&server, POOL);
        update_with(&sandbox, &variables).succeeds();
        assert_eq!(pins(&sandbox), "pool 1.0.0");
    }
    let sandbox = app(&server, POOL);
    update_with(&sandbox, &[("HEX_MIRROR", ""), ("HEX_CDN", "ftp://127.0.0.1:9")])
        .fails()
        .stderr_has("HEX_CDN is not an http:// or https:// URL");
}

#[test]
fn a_password_in_the_mirror_or_the_proxy_is_never_shown() {
    let server = HexServer::start([pool("1.0.0")]);
    let sandbox = app(&server, POOL);
    for name in ["HEX_MIRROR", "http_proxy"] {
        for url in ["http://me:secret@127.0.0.1:9", "http://me:secret@127.0.0.1:9 x"] {
            update_with(&sandbox, &[(name, url)]).fails().stderr_lacks("secret");
        }
    }
}

#[test]
fn a_proxy_is_used_in_either_case_for_its_own_scheme() {
    let plain = HexServer::start([pool("1.0.0")]);
    let secure = HexServer::start_tls("127.0.0.1", [pool("1.0.0")]);
    for (server, used, ignored) in [
        (&plain, ["http_proxy", "HTTP_PROXY", "ALL_PROXY"], "HTTPS_PROXY"),
        (&secure, ["https_proxy", "HTTPS_PROXY", "all_proxy"], "http_proxy"),
    ] {
        let (proxy, mut sandbox) = (Proxy::start(server), app(server, POOL));
        sandbox.set_variable("HEX_CACERTS_PATH", secure.authority());
        for name in used {
            update_with(&sandbox, &[(name, &proxy.url()), (ignored, CLOSED_PORT)]).succeeds();
            assert_eq!(proxy.tunnels().len(), server.requests().len(), "{name}");
        }
        update_with(&sandbox, &[(used[0], &proxy.url().replace("//", "//me:p%40ss@"))]).succeeds();
        assert_eq!(proxy.tunnels(), ["Basic bWU6cEBzcw=="]);
    }
}

#[test]
fn no_proxy_exempts_hosts_in_either_case() {
    let server = HexServer::start([pool("1.0.0")]);
    let (proxy, sandbox) = (Proxy::start(&server), app(&server, POOL));
    let with_port = server.url().replace("http://", "");
    for (name, hosts, is_exempt) in [
        ("no_proxy", "127.0.0.1", true),
        ("NO_PROXY", "example.com, 127.0.0.1", true),
        ("no_proxy", "*", true),
        ("no_proxy", &with_port, true),
        ("no_proxy", "127.0.0.0/8", true),
        ("no_proxy", "10.0.0.0/8,::1/128", false),
        ("no_proxy", "127.0.0.1:9,27.0.0.1,0.0.1", false),
    ] {
        update_with(&sandbox, &[("http_proxy", &proxy.url()), (name, hosts)]).succeeds();
        assert_eq!(proxy.tunnels().is_empty(), is_exempt, "{name}={hosts}");
    }
}

#[test]
fn a_proxy_that_fails_is_named() {
    let server = HexServer::start([pool("1.0.0")]);
    let outcome = update_with(&app(&server, POOL), &[("HTTP_PROXY", CLOSED_PORT)]);
    outcome.fails().stderr_has("through the proxy 127.0.0.1:9");
    assert_eq!(server.requests(), [""; 0]);
}

#[test]
fn a_company_authority_is_trusted_only_when_named() {
    let server = HexServer::start_tls("127.0.0.1", [pool("1.0.0")]);
    let impostor = HexServer::start_tls("hex.example", [pool("1.0.0")]);
    let refusal = "invalid peer certificate";
    fetch(&app(&server, POOL)).fails().stderr_has(refusal).stderr_has("HEX_CACERTS_PATH");
    for name in ["HEX_CACERTS_PATH", "SSL_CERT_FILE"] {
        let fetch_trusting = |mirror: &HexServer, trusted: &HexServer| {
            app(mirror, POOL).command(FETCH).env(name, trusted.authority()).run()
        };
        fetch_trusting(&server, &server).succeeds();
        fetch_trusting(&server, &impostor).fails().stderr_has(refusal);
        fetch_trusting(&impostor, &impostor).fails().stderr_has("not valid for name");

        let sandbox = app(&server, POOL).with("junk.pem", "junk");
        for file in ["junk.pem", "missing.pem"] {
            update_with(&sandbox, &[(name, file)]).fails().stderr_has(name).stderr_has(file);
        }
    }
    assert_eq!(impostor.requests(), [""; 0]);
}
