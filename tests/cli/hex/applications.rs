//! Hex packages as OTP applications of a built package.

use super::{lock_entry, pins, pool, web};
use crate::support::{HexServer, Release, Sandbox};

/// Needs `hpack`, which is the application of the package `hpack_erl`. Once `h2` has started,
/// `h2:state/0` answers `started`.
fn server() -> HexServer {
    let app_file = "{application, h2, [{vsn, \"1.0.0\"}, {mod, {h2, []}}, \
                    {applications, [kernel, stdlib, hpack]}]}.";
    let module = "-module(h2).
        -export([start/2, stop/1, state/0]).
        start(_, _) -> persistent_term:put(h2, started), {ok, self()}.
        stop(_) -> ok.
        state() -> persistent_term:get(h2, stopped).";
    let h2 = Release::new("h2_erl", "1.0.0").app("h2").requires_app("hpack_erl", "hpack", "~> 0.2");
    let h2 = h2.file("src/h2.app.src", app_file).file("src/h2.erl", module);
    HexServer::start([h2, Release::new("hpack_erl", "0.2.3").app("hpack")])
}

#[test]
fn the_lock_names_packages_and_the_build_names_their_applications() {
    let server = server();
    let sandbox = Sandbox::hex_app(&server, "h2_erl = '~> 1.0'");
    sandbox.print("(Erlang hpack) version");
    sandbox.prints("0.2.3");
    assert_eq!(pins(&sandbox), "h2_erl 1.0.0, hpack_erl 0.2.3");
    assert!(sandbox.exists("_build/dev/native/default/lib/hpack/ebin/hpack.app"));
    sandbox
        .erlang("ok = application:load(app), application:get_key(app, applications)")
        .stdout_is("{ok,[kernel,stdlib,h2,beamtalk_runtime]}");
}

#[test]
fn hex_applications_start_before_a_script_a_test_and_a_service() {
    let server = server();
    let sandbox = Sandbox::hex_app(&server, "h2_erl = '~> 1.0'");
    sandbox.print("(Erlang h2) state");
    sandbox.beamtalk(&["run", "Main", "run"]).succeeds().stdout_is("started\n");

    let test = "TestCase subclass: StartTest
  testStarted => self assert: (Erlang h2) state equals: #started";
    sandbox.write("test/start_test.bt", test);
    sandbox.beamtalk(&["test"]).succeeds().stdout_has("1 passed, 0 failed");

    let supervisor = "Supervisor subclass: AppSup
  class children =>
    Main run
    System halt: 7";
    sandbox.write("src/app_sup.bt", supervisor);
    sandbox.append("beamtalk.toml", "[application]\nsupervisor = 'AppSup'\n");
    sandbox.beamtalk(&["run", "."]).exits_with(7).stdout_is("started\n");
}

#[test]
fn a_dependency_s_hex_application_starts_and_builds_again_with_no_server() {
    let server = server();
    let mut sandbox = Sandbox::app("left = { path = '../left' }", "(Erlang h2) state");
    sandbox.use_hex(&server);
    sandbox.library("left", "1.0.0", "[native.dependencies]\nh2_erl = '~> 1.0'");
    sandbox.prints("started");
    assert!(!sandbox.read("_build/dev/ebin/app.app").contains("h2"));

    server.requests();
    server.stop();
    sandbox.remove("_build");
    sandbox.prints("started");
    assert_eq!(server.requests(), [""; 0]);
}

#[test]
fn a_lock_from_another_tool_builds_as_it_is() {
    let retired = pool("1.0.0").retired("deprecated", "Too old");
    let server = HexServer::start([retired, pool("2.0.0"), web("1.0.0", "~> 2.0")]);
    let lock = lock_entry("web", "1.0.0", "") + &lock_entry("pool", "1.0.0", "");
    let sandbox = Sandbox::hex_app(&server, "web = '~> 1.0'").with("beamtalk.lock", &lock);
    sandbox.print("(Erlang pool) version");
    sandbox.beamtalk(&["run", "--locked"]).succeeds().stdout_is("1.0.0\n").stderr_has("Too old");
    assert_eq!(sandbox.read("beamtalk.lock"), lock);
}
