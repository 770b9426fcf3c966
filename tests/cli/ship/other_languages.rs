//! The calls that docs/runtime.md gives for using a built package.

use crate::support::{Run, Sandbox};

const PAGE: &str = include_str!("../../../docs/runtime.md");

fn example(language: &str) -> &'static str {
    PAGE.split(&format!("```{language}\n")).nth(1).unwrap().split("```").next().unwrap()
}

fn built_shop(sandbox: Sandbox) -> Sandbox {
    let sandbox = sandbox.with("src/counter.bt", example("beamtalk"));
    sandbox.beamtalk(&["build"]).succeeds();
    sandbox
}

#[test]
fn a_rebar3_project_sends_to_a_class_and_an_actor() {
    let module = format!(
        "-module(client).\n-export([works_test/0]).\nworks_test() ->\n{}",
        example("erlang")
    );
    let app = r#"{application, client, [{vsn, "1"}, {applications, [kernel, stdlib, shop]}]}."#;
    let sandbox = built_shop(Sandbox::package("shop").on_rebar3s_otp())
        .with("../client/rebar.config", "{erl_opts, [warnings_as_errors]}.")
        .with("../client/src/client.app.src", app)
        .with("../client/src/client.erl", module);
    let mut rebar3 = sandbox.program("rebar3");
    rebar3.current_dir(sandbox.beside("client")).env("HOME", sandbox.beside("client"));
    rebar3.env("ERL_LIBS", sandbox.path("_build/dev/lib")).env("REBAR_OFFLINE", "1");
    rebar3.arg("eunit").run().succeeds().stdout_has("1 tests, 0 failures");
}
