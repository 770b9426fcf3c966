//! What the standard library does that `tests/suite` cannot see from inside one package.

use crate::native_classes::{module, passes};
use crate::support::{HexServer, Release, Sandbox};

/// Stands in for Hex's `telemetry`, with the handlers in the process dictionary.
const TELEMETRY: &str = "-module(telemetry).
-export([attach_many/4, detach/1, execute/3]).
attach_many(Id, Events, Function, Config) -> put({handler, Id}, {Events, Function, Config}), ok.
detach(Id) -> erase({handler, Id}), ok.
execute(Event, Measured, Metadata) ->
    [Function(Event, Measured, Metadata, Config)
     || {{handler, _}, {Events, Function, Config}} <- get(), lists:member(Event, Events)],
    ok.
";

#[test]
fn telemetry_shares_its_events_with_the_hex_application() {
    let erlang = "listen() -> telemetry:attach_many(erlang, [[door]], fun(_, M, _, _) -> put(in_erlang, M) end, []).
emit() -> telemetry:execute([door], #{n => 1}, #{}).";
    let mut sandbox =
        Sandbox::package("shop").with("native/shop_glue.erl", module("shop_glue", erlang));
    sandbox.append("beamtalk.toml", "\n[native.dependencies]\ntelemetry = \"1.0.0\"\n");
    let server =
        HexServer::start([Release::new("telemetry", "1.0.0").file("src/telemetry.erl", TELEMETRY)]);
    sandbox.use_hex(&server);
    passes(
        &sandbox,
        "  testBothWays =>
    Telemetry attach: #ours to: #(#door) do: [:_e :measured :_m | ProcessDictionary at: #ours put: measured]
    Erlang shop_glue emit
    self assert: (ProcessDictionary at: #ours) equals: #{#n => 1}
    Erlang shop_glue listen
    Telemetry execute: #(#door) measurements: #{#n => 2} metadata: #{}
    self assert: (ProcessDictionary at: #in_erlang) equals: #{#n => 2}",
    );
}

#[test]
fn pass_gives_erlang_the_failure_that_it_raised() {
    let erlang = "outcome(Block) -> try Block() catch Class:Reason -> [Class, Reason] end.";
    passes(
        &Sandbox::package("shop").with("native/shop_glue.erl", module("shop_glue", erlang)),
        "  passed: block => Erlang shop_glue outcome: [block on: Exception do: [:e | e pass]]
  testEach =>
    self assert: (self passed: [Erlang erlang exit: #normal]) equals: #(#exit, #normal)
    self assert: (self passed: [Erlang erlang throw: 5]) equals: #(#throw, 5)",
    );
}

#[test]
fn an_uncaught_error_shows_its_reason() {
    let sandbox = Sandbox::app("", "Error signal: \"jammed\" reason: #paper");
    sandbox.beamtalk(&["run", "Main", "run"]).fails().stderr_has("jammed\n  reason: #paper");
}

#[test]
fn a_package_keeps_its_own_inspector_and_extensions() {
    let sandbox = Sandbox::package("shop")
        .with("src/inspector.bt", "Value subclass: Inspector\n  field: rank = 2\n")
        .with("src/more.bt", "String >> reversed => 1\nObject >> then: n => n\n");
    passes(
        &sandbox,
        "  testOwn =>
    self assert: #(Inspector new rank, \"ab\" reversed, 4 then: 5) equals: #(2, 1, 5)
    self assert: 3 inspect subject equals: 3",
    );
}
