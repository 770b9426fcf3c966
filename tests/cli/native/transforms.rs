//! Parse transforms in `native/`.

use super::{app, module, transform};
use crate::support::Sandbox;

const USES_IT: &str = "-compile([{parse_transform, zz_transform}]).";

fn transformed(expression: &str) -> Sandbox {
    app(USES_IT, "0").with("native/zz_transform.erl", transform("zz_transform", "", expression))
}

#[test]
fn a_transform_and_what_it_calls_compile_first_and_rebuild_its_users() {
    let sandbox = transformed("(list_to_atom(\"zz_\" ++ \"helper\")):value()")
        .with("native/zz_helper.erl", module("zz_helper", "", "1"))
        .with("native/app_other.erl", module("app_other", "", "1"));
    sandbox.prints("1");
    assert_eq!(sandbox.count_vms(&["build"]), 0);
    sandbox.write("native/zz_helper.erl", module("zz_helper", "", "2"));
    sandbox.prints("2");
    sandbox.write("native/app_other.erl", module("app_other", "", "2"));
    sandbox.beamtalk(&["build"]).succeeds().stderr_lacks("app_ffi");

    sandbox.write("native/zz_helper.erl", module("zz_helper", "", "Unbound"));
    for command in ["clean", "build"].repeat(2) {
        let outcome = sandbox.beamtalk(&[command]);
        if command == "build" {
            outcome.fails().stderr_has("zz_helper.erl:4:12").stderr_lacks("parse transform");
        }
    }
}

#[test]
fn a_transform_may_call_a_module_that_another_transform_makes() {
    let helper = module("aa_helper", "-compile({parse_transform, zz_inner}).", "0");
    let sandbox = transformed("aa_helper:value() + 1").with("native/aa_helper.erl", helper);
    for (inner, answer) in [("10", "11"), ("20", "21")] {
        sandbox.write("native/zz_inner.erl", transform("zz_inner", "", inner));
        sandbox.prints(answer);
    }
    assert_eq!(sandbox.count_vms(&["build"]), 0);
}

#[test]
fn a_macro_in_a_header_may_name_the_transform() {
    let sandbox = transformed("7").with("native/which.hrl", "-define(WHICH, zz_transform).").with(
        "native/app_ffi.erl",
        module("app_ffi", "-include(\"which.hrl\"). -compile({parse_transform, ?WHICH}).", "0"),
    );
    sandbox.prints("7");
}

#[test]
fn the_files_that_a_transform_reads_are_found_and_followed() {
    let beside_source = "filename:dirname(element(1, element(4, hd(Forms)))) ++ \"/near\"";
    let sandbox = transformed(&format!(
        "lists:sum([binary_to_integer(Text) || Path <- [{beside_source} | filelib:wildcard(\"priv/*\")],
            {{ok, Text}} <- [file:read_file(Path)]])"
    ))
    .with("native/near", "1")
    .with("priv/first", "20");
    sandbox.prints("21");
    sandbox.write("native/near", "2");
    sandbox.beamtalk(&["build", "--verbose"]).succeeds().stderr_has("its parse transform reads");
    sandbox.write("priv/second", "300");
    sandbox.prints("322");
}

#[test]
fn a_variable_that_a_transform_reads_is_followed() {
    let mut sandbox = transformed("list_to_integer(os:getenv(\"SHELVES\", \"0\"))");
    sandbox.prints("0");
    sandbox.set_variable("SHELVES", "4");
    sandbox.prints("4");
}

#[test]
fn clean_cures_what_a_transform_took_from_where_no_build_can_see() {
    let sandbox = transformed("list_to_integer(os:cmd(\"cat ../level\"))").with("../level", "1");
    sandbox.prints("1");
    sandbox.write("../level", "2");
    sandbox.beamtalk(&["clean"]).succeeds();
    sandbox.prints("2");
}

#[test]
fn each_package_has_its_transforms_run_in_its_own_folder() {
    let read = "binary_to_integer(element(2, file:read_file(\"number\")))";
    let sandbox =
        Sandbox::app("", "((Erlang app_ffi) value + (Erlang base_ffi) value) printString")
            .with("native/app_ffi.erl", module("app_ffi", USES_IT, "0"))
            .with("number", "1")
            .with("../base/native/zz_transform.erl", transform("zz_transform", "", read))
            .with("../base/native/base_ffi.erl", module("base_ffi", USES_IT, "0"))
            .with("../base/number", "20");
    sandbox.library("base", "1.0.0", "");
    sandbox.depend_on(r#"base = { path = "../base" }"#);
    sandbox.prints("21");
}
