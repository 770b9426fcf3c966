//! The tests' repository must be one that Hex's own client accepts.

use crate::support::{HexServer, Release, Run, Sandbox};

#[test]
fn rebar3_itself_verifies_and_builds_what_the_test_server_publishes() {
    let server = HexServer::start([
        Release::new("hpack_erl", "0.2.0").app("hpack").advisory("CVE-1", "Leaks"),
        Release::new("web", "1.0.0").requires_app("hpack_erl", "hpack", "~> 0.2"),
    ]);
    let (url, key) = (server.url(), std::fs::read_to_string(server.public_key()).unwrap());
    let repository = format!(
        r#"#{{name => <<"hexpm">>, repo_url => <<"{url}">>, repo_public_key => <<"{key}">>}}"#
    );
    let config = format!("{{deps, [web]}}.\n{{hex, [{{repos, replace, [{repository}]}}]}}.\n");
    let sandbox = Sandbox::new().on_rebar3s_otp().with("rebar.config", config);
    let mut rebar3 = sandbox.program("rebar3");
    rebar3.env("HOME", &sandbox.root).env("REBAR_CACHE_DIR", sandbox.path("cache"));
    rebar3.env("HEX_MIRROR", &url).env("HEX_CDN", &url).arg("compile").run().succeeds();
    assert!(sandbox.exists("_build/default/lib/hpack/ebin/hpack.beam"));
    let checksum = server.checksum("web", "1.0.0").to_uppercase();
    assert!(sandbox.read("rebar.lock").contains(&checksum));
}
