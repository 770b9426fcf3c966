//! The Core Erlang that a build shows is real Core Erlang.

use std::fs;

use crate::support::{Run, Sandbox};

#[test]
fn the_readable_core_compiles_with_erlc_and_runs() {
    let source = r#"Object subclass: Main
  class run =>
    total := 0.5
    1 to: 3 do: [:i | i > 2 ifTrue: [total := total + i]]
    #(1, 2) do: [:each | total := total + each]
    <<first:8, rest/binary>> := "é'x"
    kind := #{#'it' => #[1]} match: [#{#it => #[one]} when: [one > 0] -> #found; _ -> #lost]
    "{total} {first} {kind}"
"#;
    let sandbox = Sandbox::package("shop").with("src/main.bt", source);
    sandbox.beamtalk(&["build"]).succeeds();
    fs::remove_file(sandbox.path("_build/dev/ebin/bt@shop@main.beam")).unwrap();
    let arguments = ["-o", "_build/dev/ebin", "_build/dev/core/bt@shop@main.core"];
    sandbox.program("erlc").args(arguments).run().succeeds();
    sandbox.erlang("'bt@shop@main':'class run'(nil)").stdout_is(r#"<<"6.5 195 found">>"#);
}
