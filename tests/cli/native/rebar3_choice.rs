//! Which rebar3 is used: the bundled one, PATH's, or one from Hex's builds.

use std::fs;

use super::{hook, novel, rebar3_app, serve};
use crate::support::files::hexadecimal;
use crate::support::{HexServer, Outcome, Run, Sandbox};

/// Makes `erl` refuse each escript but one that ends in this mark, as a newer OTP refuses old ones.
const MARK: &str = "loads";

/// A package that needs rebar3, and the server that is its repository and its source of builds.
fn hooked_app() -> (Sandbox, HexServer) {
    let mut sandbox = rebar3_app("(Erlang hooked) version").with_seeded_home();
    let hooked = novel(&sandbox, "hooked", "1.0.0").file("rebar.config", hook("true"));
    let server = serve(&mut sandbox, [hooked]);
    sandbox.set_variable("HEX_BUILDS_URL", server.url());
    sandbox.depend_on_hex("hooked = \"1.0.0\"");
    (sandbox, server)
}

fn on_fussy_erlang(sandbox: &Sandbox, arguments: &[&str]) -> Outcome {
    let refuse = format!(
        r#"for it; do case $it in */rebar3) head -n 2 "$it" | grep -aq {MARK} || exit 1;; esac; done"#
    );
    sandbox.command_with_erl_wrapper(&refuse, arguments).run()
}

/// The real rebar3, with the mark in its comment line.
fn loadable_rebar3(sandbox: &Sandbox) -> Vec<u8> {
    let path = sandbox.program("sh").args(["-c", "command -v rebar3"]).run().succeeds().stdout;
    let escript = fs::read(path.trim()).unwrap();
    let comment = memchr::memmem::find(&escript, b"\n%% ").unwrap() + 4;
    [&escript[..comment], MARK.as_bytes(), &escript[comment..]].concat()
}

fn publish_build(server: &HexServer, escript: &[u8], listed: &[u8]) {
    let sum = hexadecimal(ring::digest::digest(&ring::digest::SHA512, listed).as_ref());
    let index = format!(
        "3.24.0,00,1.17.0,24\n3.24.0,{sum},1.18.3,25\n3.99.0,00,1.18.3,25\n3.25.1,00,1.18.4,99\n"
    );
    fs::create_dir_all(server.path("installs/1.18.3")).unwrap();
    fs::write(server.path("installs/rebar.csv"), index).unwrap();
    fs::write(server.path("installs/1.18.3/rebar3-3.24.0-otp-25"), escript).unwrap();
}

#[test]
fn the_one_on_path_is_used_if_the_bundled_one_will_not_start() {
    let (sandbox, server) = hooked_app();
    sandbox.write_script("../bin/rebar3", "");
    sandbox.write("../bin/rebar3", loadable_rebar3(&sandbox));
    on_fussy_erlang(&sandbox, &["run"]).stdout_is("1.0.0\n");
    assert!(server.requests().iter().all(|request| !request.contains("installs")));
    let report = on_fussy_erlang(&sandbox, &["doctor"]).succeeds();
    report.stdout_has("(bundled) does not start on this OTP").stdout_has("ok      rebar3  rebar 3");
}

#[test]
fn the_one_on_path_is_tried_if_the_bundled_one_fails_to_build() {
    let mut sandbox = rebar3_app("(Erlang picky) version");
    let picky = novel(&sandbox, "picky", "1.0.0").file("rebar.config", hook("test -n \"$NEWER\""));
    let _server = serve(&mut sandbox, [picky]);
    sandbox.depend_on_hex("picky = \"1.0.0\"");
    sandbox.write_script("../bin/rebar3", "NEWER=1 PATH=${PATH#*:} exec rebar3 \"$@\"");
    let outcome = sandbox.command_with_erl_wrapper("", &["run"]).run();
    outcome.stdout_is("1.0.0\n").stderr_has("Retrying with");
}

#[test]
fn one_is_downloaded_once_and_fetching_makes_an_offline_build_possible() {
    let (sandbox, server) = hooked_app();
    let escript = loadable_rebar3(&sandbox);
    publish_build(&server, &escript, &escript);
    on_fussy_erlang(&sandbox, &["deps", "fetch"])
        .succeeds()
        .stderr_has("Downloading rebar3 3.24.0");
    server.stop();
    on_fussy_erlang(&sandbox, &["run", "--offline"]).stdout_is("1.0.0\n");
    on_fussy_erlang(&sandbox, &["doctor"]).succeeds().stdout_has("(from Hex's builds)");
}

#[test]
fn if_none_can_be_had_the_error_names_rebar3_and_each_cause() {
    let (sandbox, server) = hooked_app();
    let outcome = on_fussy_erlang(&sandbox, &["build"]).fails();
    let outcome = outcome.stderr_has("hooked 1.0.0 needs rebar3, as it has a compile hook");
    let outcome =
        outcome.stderr_has("(bundled) does not start").stderr_has("/rebar3 does not start");
    outcome
        .stderr_has("has no installs/rebar.csv")
        .stderr_has("put on PATH a rebar3 that was built");
    on_fussy_erlang(&sandbox, &["doctor"])
        .succeeds()
        .stdout_has("missing rebar3")
        .stdout_has("HEX_BUILDS_URL");

    let escript = loadable_rebar3(&sandbox);
    publish_build(&server, &escript, b"another file");
    server.requests();
    on_fussy_erlang(&sandbox, &["build", "--offline"]).fails().stderr_has("--offline forbids");
    assert_eq!(server.requests(), [""; 0]);
    on_fussy_erlang(&sandbox, &["build"]).fails().stderr_has("has the wrong checksum");
    publish_build(&server, &escript, &escript);
    on_fussy_erlang(&sandbox, &["run"]).stdout_is("1.0.0\n");
}
