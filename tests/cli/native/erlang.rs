use super::{app, module};
use crate::support::Run;

#[test]
fn modules_reach_both_ebin_folders_and_the_app_file_until_they_are_deleted() {
    let sandbox = app("", "app_deep:value() + '_gen':value()")
        .with("native/sub/app_deep.erl", module("app_deep", "", "40"))
        .with("native/_gen.erl", module("'_gen'", "", "2"))
        .with("native/._app_ffi.erl", "junk")
        .with("native/test/app_tests.erl", module("app_tests", "", "0"));
    sandbox.prints("42");
    assert!(sandbox.exists("_build/dev/native/ebin/app_deep.beam"));
    let listed = "application:load(app), \
        {application:get_key(app, modules), application:get_env(app, native_modules)}";
    sandbox
        .erlang(listed)
        .stdout_is("{{ok,['_gen',app_deep,app_ffi,bt@app@main]},{ok,['_gen',app_ffi,app_deep]}}");
    assert_eq!(sandbox.count_vms(&["build"]), 0);

    sandbox.remove("native/sub");
    sandbox.beamtalk(&["build"]).succeeds();
    assert!(!sandbox.read("_build/dev/ebin/app.app").contains("app_deep"));
    assert!(!sandbox.exists("_build/dev/ebin/app_deep.beam"));
    assert!(!sandbox.exists("_build/dev/native/ebin/app_deep.beam"));
}

#[test]
fn a_nested_header_of_a_dependency_rebuilds_its_users_alone() {
    let sandbox = app(r#"-include("own.hrl")."#, "?NUMBER")
        .with("native/app_other.erl", module("app_other", "", "0"))
        .with("native/include/own.hrl", r#"-include_lib("base/include/outer.hrl")."#)
        .with("../base/native/include/outer.hrl", r#"-include("inner.hrl")."#)
        .with("../base/native/include/inner.hrl", "-define(NUMBER, 1).");
    sandbox.library("base", "1.0.0", "");
    sandbox.depend_on(r#"base = { path = "../base" }"#);
    sandbox.prints("1");
    sandbox.write("../base/native/include/inner.hrl", "-define(NUMBER, 2).");
    let rebuilt = sandbox.beamtalk(&["build", "--verbose"]).succeeds();
    rebuilt.stderr_has("native/app_ffi.erl").stderr_has("a header").stderr_lacks("app_other");
    sandbox.prints("2");

    sandbox.write("native/own.hrl", "-define(NUMBER, 3).");
    sandbox.prints("3");
}

#[test]
fn a_fetched_package_brings_its_modules_headers_and_data() {
    let read = r#"element(2, file:read_file(code:priv_dir(base) ++ "/data"))"#;
    let sandbox = app(r#"-include_lib("base/include/base.hrl")."#, "{?NUMBER, base_ffi:value()}")
        .with("../base/native/base_ffi.erl", module("base_ffi", "unused() -> 1.", read))
        .with("../base/native/include/base.hrl", "-define(NUMBER, 7).")
        .with("../base/priv/data", "kept");
    sandbox.tag("base", "1.0.0", "");
    sandbox.depend_on(r#"base = { git = "$UP/base" }"#);
    sandbox.beamtalk(&["build"]).succeeds().stderr_lacks("unused");
    sandbox.erlang("app_ffi:value()").stdout_is(r#"{7,<<"kept">>}"#);
}

#[test]
fn the_generated_header_names_the_module_of_each_class() {
    let sandbox = app(
        "-include(\"beamtalk_classes.hrl\").\n\
         -include_lib(\"beamtalk_runtime/include/beamtalk.hrl\").",
        "{?BT_CLASS_MODULE_Till, #beamtalk_error.kind}",
    )
    .with("src/till.bt", "Object subclass: Till\n");
    sandbox.beamtalk(&["build"]).succeeds();
    sandbox.erlang("app_ffi:value()").stdout_is("{bt@app@till,2}");
    sandbox.remove("src/till.bt");
    sandbox.write("src/shop/till.bt", "Object subclass: Till\n");
    sandbox.beamtalk(&["build"]).succeeds();
    sandbox.erlang("app_ffi:value()").stdout_is("{bt@app@shop@till,2}");
}

#[test]
fn a_behaviour_compiles_first_and_a_new_callback_warns_its_users() {
    let behaviour = "-module(zz_shape).\n-callback value() -> integer().\n";
    let sandbox = app("-behaviour(zz_shape).", "1").with("native/zz_shape.erl", behaviour);
    sandbox.beamtalk(&["build", "--warnings-as-errors"]).succeeds();
    sandbox.append("native/zz_shape.erl", "-callback area() -> integer().\n");
    for _ in 0..2 {
        let build = sandbox.beamtalk(&["build"]).succeeds();
        build.stderr_has("undefined callback function area/0").stderr_has("app_ffi.erl:3:2");
    }
    sandbox.beamtalk(&["build", "--warnings-as-errors"]).fails();
}

#[test]
fn grammars_compile_and_their_faults_have_a_place() {
    let lexer = "Definitions.\nRules.\n[0-9]+ : {token, {int, TokenLine, ?NUMBER(TokenChars)}}.\n\
        [\"\\s] : skip_token.\nErlang code.\n-include(\"number.hrl\").\n";
    let parser = "Nonterminals sum.\nTerminals int.\nRootsymbol sum.\n\
        sum -> int : element(3, '$1').\nsum -> int sum : element(3, '$1') + '$2'.\n";
    let sum = r#"element(2, app_parser:parse(element(2, app_lexer:string("20 22"))))"#;
    let sandbox = app("", sum)
        .with("native/app_lexer.xrl", lexer)
        .with("native/app_lexer.erl", "left here by another tool")
        .with("native/number.hrl", "-define(NUMBER(Text), list_to_integer(Text)).")
        .with("native/app_parser.yrl", parser);
    sandbox.prints("42");
    sandbox.write("native/number.hrl", "-define(NUMBER(Text), length(Text)).");
    sandbox.prints("4");
    sandbox.append("native/app_parser.yrl", "sum -> nothing : 0.\n");
    sandbox
        .beamtalk(&["build"])
        .fails()
        .stderr_has("native/app_parser.yrl:6:")
        .stderr_has("nothing");
}

#[test]
fn erlang_errors_are_reported_with_carets_beside_those_of_classes() {
    let sandbox = app(r#"-include("bad.hrl")."#, "missing()")
        .with("native/include/bad.hrl", "\n-record(oops).\n")
        .with("src/broken.bt", "Object subclass: Broken\n  run => (1\n");
    for _ in 0..2 {
        let build = sandbox.beamtalk(&["build"]).fails().stderr_has("src/broken.bt:");
        let build = build.stderr_has("native/app_ffi.erl:4:12").stderr_has("missing/0 undefined");
        build.stderr_has("native/include/bad.hrl:2:").stderr_has("^");
    }
    sandbox.write("native/app_ffi.erl", module("other_name", "", "1"));
    sandbox.beamtalk(&["build"]).fails().stderr_has("app_ffi.erl:1:1").stderr_has("other_name");
}

#[test]
fn a_clash_names_both_sides() {
    let sandbox = app("", "1").with("../base/native/app_ffi.erl", module("app_ffi", "", "2"));
    for (name, other_side) in [
        ("logger", "Erlang/OTP's kernel"),
        ("beamtalk_error", "the Beamtalk runtime"),
        ("App_FFI", "differ only by case"),
    ] {
        let path = format!("native/more/{name}.erl");
        sandbox.write(&path, module(&format!("'{name}'"), "", "1"));
        sandbox.beamtalk(&["run"]).fails().stderr_has(&path).stderr_has(other_side);
        sandbox.remove(&path);
    }
    sandbox.library("base", "1.0.0", "");
    sandbox.depend_on(r#"base = { path = "../base" }"#);
    let build = sandbox.beamtalk(&["build"]).fails();
    build.stderr_has("the package base (../base/native/app_ffi.erl)").stderr_has("package app (");
}

#[test]
fn a_source_saved_while_it_compiles_is_compiled_again() {
    let sandbox = app("", "1");
    sandbox.beamtalk(&["build"]).succeeds();
    let novel = format!("%% {}", sandbox.root.display());
    sandbox.write("native/app_ffi.erl", module("app_ffi", &novel, "2"));
    sandbox.write("../saved", module("app_ffi", &novel, "3"));
    let save = r#"case "$*" in *worker*) cp ../saved native/app_ffi.erl;; esac"#;
    sandbox.command_with_erl_wrapper(save, &["build"]).run().succeeds();
    sandbox.write("native/app_ffi.erl", module("app_ffi", &novel, "2"));
    sandbox.prints("2");
}

#[test]
fn an_include_under_a_condition_or_a_variable_is_followed() {
    let attributes =
        "-ifdef(NEVER).\n-include(\"absent.hrl\").\n-endif.\n-include(\"$SIZES/n.hrl\").";
    let mut sandbox = app(attributes, "?N")
        .with("../small/n.hrl", "-define(N, 1).")
        .with("../large/n.hrl", "-define(N, 100).");
    for (folder, answer) in [("small", "1"), ("large", "100")] {
        sandbox.set_variable("SIZES", sandbox.beside(folder));
        sandbox.prints(answer);
    }
    sandbox.write("../large/n.hrl", "-define(N, 200).");
    sandbox.prints("200");
    sandbox.beamtalk(&["clean"]).succeeds();
    assert_eq!(sandbox.count_vms(&["build"]), 0);
}

#[test]
fn tests_that_a_header_or_a_condition_brings_are_run() {
    let checks = "-if(?OTP_RELEASE > 0 andalso defined(TEST)).\n-include(\"checks.hrl\").\n-endif.";
    let sandbox = app(checks, "1").with(
        "native/checks.hrl",
        "-include_lib(\"eunit/include/eunit.hrl\").\nodd_test() -> ?assertEqual(2, value()).\n",
    );
    sandbox.beamtalk(&["test"]).fails().stdout_has("odd_test");
}

#[test]
fn a_call_of_a_function_that_the_runtime_lacks_is_a_warning() {
    let calls = "[fun beamtalk_error:vanish/1, fun() -> ?GONE:away(1, 2) end,\n\
        fun beamtalk_tagged_map:class_of/1, fun beamtalk_own:value/0]";
    let sandbox = app("-define(GONE, beamtalk_gone).", calls)
        .with("native/beamtalk_own.erl", module("beamtalk_own", "", "1"));
    for _ in 0..2 {
        let build = sandbox.beamtalk(&["build"]).succeeds();
        let build =
            build.stderr_has("no function beamtalk_error:vanish/1").stderr_has("app_ffi.erl:4:17");
        build
            .stderr_has("beamtalk_gone:away/2")
            .stderr_lacks("class_of/1\n")
            .stderr_lacks("function beamtalk_own");
    }
    sandbox.append("beamtalk.toml", "\n[diagnostics]\nunresolved-ffi = \"off\"\n");
    sandbox.beamtalk(&["build"]).succeeds().stderr_lacks("warning");
}

#[test]
fn a_way_of_saving_that_erlang_misreads_is_named() {
    let sandbox = app("-include(\"n.hrl\").", "?N").with("native/n.hrl", "\u{FEFF}-define(N, 1).");
    let build = sandbox.beamtalk(&["build"]).fails().stderr_has("native/n.hrl:1:1");
    build.stderr_has("byte-order mark").stderr_lacks("illegal character");
    let wide = "\u{FEFF}-define(N, 1).".encode_utf16().flat_map(u16::to_le_bytes);
    sandbox.write("native/n.hrl", Vec::from_iter(wide));
    sandbox.beamtalk(&["build"]).fails().stderr_has("UTF-16");
    sandbox.write("native/n.hrl", "% The size.\r-define(N, 1).\r");
    sandbox.beamtalk(&["build"]).fails().stderr_has("lines end in CR alone");
}
