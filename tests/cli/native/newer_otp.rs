//! Erlang that only OTP 27 and later can read. `scripts/test` leaves these out on an older one.

use super::app;

#[test]
fn a_header_below_a_sigil_or_a_triple_quoted_string_is_followed() {
    let attributes = "-define(A, ~S|\"|).\n-define(B, \"\"\"\"\n  a \"\"\" isn't its end\n  \"\"\"\").\n\
        -include(\"n.hrl\").";
    let sandbox = app(attributes, "?N");
    for number in ["1", "2"] {
        sandbox.write("native/n.hrl", format!("-define(N, {number})."));
        sandbox.prints(number);
    }
}

#[test]
fn a_failing_test_below_a_sigil_fails_the_command() {
    let sandbox = app("", "~b[six o'clock]");
    sandbox.append(
        "native/app_ffi.erl",
        "-ifdef(TEST).\n-include_lib(\"eunit/include/eunit.hrl\").\n\
         early_test() -> ?assertEqual(five, value()).\n-endif.\n",
    );
    sandbox.beamtalk(&["test"]).fails().stdout_has("early_test");
}

#[test]
fn files_of_documentation_are_followed() {
    let size = "begin {ok, {docs_v1, _, _, _, #{~\"en\" := Module}, _, [{_, _, _, #{~\"en\" := Own}, _}]}} \
        = code:get_doc(app_ffi), 10 * byte_size(Module) + byte_size(Own) end";
    let sandbox = app("-moduledoc {file, \"../docs/all.md\"}.\n-doc {file, \"one.md\"}.", size)
        .with("docs/all.md", "a")
        .with("native/one.md", "b");
    sandbox.prints("11");
    sandbox.write("docs/all.md", "aa");
    sandbox.prints("21");
    sandbox.write("native/one.md", "bbb");
    sandbox.prints("23");
}
