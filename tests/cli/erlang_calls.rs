//! Calls of Erlang are checked against OTP, the runtime, `native/` and Hex packages.

use std::fs::File;

use crate::support::{HexServer, Outcome, Release, Run, Sandbox, manifest};

const SHOP: &str = "-module(shop).\n-export([total/1]).\n\
    -spec total(Prices :: [integer()]) -> integer().\ntotal(Prices) -> sum(Prices).\n\
    sum(Prices) -> lists:sum(Prices).\n";

/// A class with one method for each expression.
fn calling(class: &str, expressions: &[&str]) -> String {
    let methods = expressions.iter().enumerate().map(|(at, it)| format!("  call{at} => {it}\n"));
    format!("Object subclass: {class}\n{}", methods.collect::<String>())
}

fn app(expressions: &[&str]) -> Sandbox {
    Sandbox::package("app").with("src/a.bt", calling("A", expressions))
}

/// The first line of each warning and hint.
#[track_caller]
fn findings(outcome: Outcome) -> Vec<String> {
    let outcome = outcome.succeeds();
    let lines = outcome.stderr.lines();
    let found = lines.filter_map(|it| it.strip_prefix("warning: ").or(it.strip_prefix("hint: ")));
    found.map(String::from).collect()
}

#[track_caller]
fn checked(sandbox: &Sandbox) -> Vec<String> {
    findings(sandbox.beamtalk(&["check"]))
}

fn no_function(module: &str, function: &str) -> String {
    format!("the Erlang module `{module}` has no function `{function}` [unresolved-ffi]")
}

fn no_module(module: &str) -> String {
    format!("there is no Erlang module `{module}` [unresolved-ffi]")
}

const NOTHING: [&str; 0] = [];

#[test]
fn calls_of_otp_and_the_runtime_are_checked_alike_by_every_command() {
    let sandbox = app(&[
        "Erlang list reverse: #()",
        "Erlang lists revers: #()",
        "Erlang lists seq: 1",
        "Erlang erlang now",
        "Erlang persistent_term fetch: #key",
        "Erlang beamtalk_result okay: 1",
        "Erlang beamtalk_result ok: (Erlang erlang abs: (Erlang os system_time))",
    ]);
    let expected = [
        no_module("list"),
        no_function("lists", "revers"),
        "the Erlang function `lists:seq` takes 2 or 3 arguments, not 1 [arity-mismatch]".into(),
        "the Erlang function `erlang:now/0` is deprecated [deprecation]".into(),
        no_function("persistent_term", "fetch"),
        no_function("beamtalk_result", "okay"),
    ];
    let outcome = sandbox.beamtalk(&["check"]).stderr_has("did you mean `lists`?");
    assert_eq!(findings(outcome.stderr_has("`Erlang lists seq: from with: to`")), expected);
    assert!(!sandbox.exists("_build"));
    assert_eq!(findings(sandbox.beamtalk(&["build", "--warnings-as-errors"])), expected);
    assert_eq!(findings(sandbox.beamtalk(&["build"])), expected);
    let loose = Sandbox::new().with("a.bt", sandbox.read("src/a.bt"));
    assert_eq!(findings(loose.beamtalk(&["check", "a.bt"])), expected);
    assert_eq!(findings(loose.beamtalk(&["build", "a.bt"])), expected);
}

#[test]
fn a_finding_about_native_code_shows_the_definition() {
    let sandbox = app(&["Erlang shop total: #() with: 2", "Erlang shop sum: #()"]);
    let outcome = sandbox.with("native/shop.erl", SHOP).beamtalk(&["check"]).succeeds();
    outcome
        .stderr_has("`shop:total` takes 1 argument, not 2")
        .stderr_has("native/shop.erl:4:1")
        .stderr_has("`Erlang shop total: prices`")
        .stderr_has("`shop:sum/1` is not exported")
        .stderr_has("native/shop.erl:5:1");
}

#[test]
fn only_tests_see_test_helpers_and_exports_for_tests() {
    let calls = ["Erlang shop_helper stock", "Erlang shop sum: #()"];
    let shop = SHOP.replace("-spec", "-ifdef(TEST).\n-export([sum/1]).\n-endif.\n-spec");
    let sandbox = Sandbox::package("app")
        .with("native/shop.erl", shop)
        .with(
            "native/test/shop_helper.erl",
            "-module(shop_helper).\n-export([stock/0]).\nstock() -> 1.\n",
        )
        .with("test/b.bt", calling("B", &calls));
    assert_eq!(checked(&sandbox), NOTHING);
    sandbox.write("src/a.bt", calling("A", &calls));
    let expected =
        [no_module("shop_helper"), "`shop:sum/1` is not exported [unresolved-ffi]".into()];
    assert_eq!(checked(&sandbox), expected);
    assert_eq!(findings(sandbox.beamtalk(&["build"])), expected);
}

#[test]
fn a_module_whose_exports_take_running_code_is_open_and_none_is_run() {
    let transform = "-module(adder).\n-export([parse_transform/2]).\n\
        parse_transform(Forms, _) -> file:write_file(\"ran\", \"\"), Forms.\n";
    let modules = ["changed", "everything", "grammar", "broken", "headless"];
    let calls = modules.map(|module| format!("Erlang {module} added"));
    let sandbox = app(&calls.each_ref().map(String::as_str))
        .with("native/adder.erl", transform)
        .with("native/changed.erl", "-module(changed).\n-compile({parse_transform, adder}).\n")
        .with("native/everything.erl", "-module(everything).\n-compile([export_all]).\n")
        .with("native/grammar.yrl", "")
        .with("native/broken.erl", "-module(broken).\n-export([added/0).\n")
        .with("native/headless.erl", "-module(headless).\n-include(\"exports.hrl\").\n");
    assert_eq!(checked(&sandbox), NOTHING);
    assert!(!sandbox.exists("ran"));
    sandbox.write("native/include/exports.hrl", "-export([]).\n");
    assert_eq!(checked(&sandbox), [no_function("headless", "added")]);
}

#[test]
fn the_headers_that_a_build_provides_leave_a_module_closed() {
    let module = "-module(shop).\n-export([class/0]).\n-include(\"beamtalk_classes.hrl\").\n\
        -include_lib(\"beamtalk_runtime/include/beamtalk.hrl\").\n\
        -include_lib(\"app/include/more.hrl\").\nclass() -> ?BT_CLASS_MODULE_A.\n";
    let sandbox = app(&["Erlang shop class_of", "Erlang shop more"])
        .with("native/shop.erl", module)
        .with("native/include/more.hrl", "-export([more/0]).\n");
    assert_eq!(checked(&sandbox), [no_function("shop", "class_of")]);
    sandbox.write("native/include/more.hrl", "-export([class_of/0]).\n");
    assert_eq!(checked(&sandbox), [no_function("shop", "more")]);
}

#[test]
fn callers_in_every_package_follow_exports_and_specs_but_not_bodies() {
    let call = ["Erlang shop total: #()"];
    let sandbox = app(&call)
        .with(
            "beamtalk.toml",
            manifest("app", "0.1.0", "[dependencies]\nlib = { path = \"../lib\" }"),
        )
        .with("src/other.bt", calling("Other", &["Erlang lists sum: #()"]))
        .with("../lib/beamtalk.toml", manifest("lib", "0.1.0", ""))
        .with("../lib/src/b.bt", calling("B", &call));
    let rechecked = |shop: &str| {
        sandbox.write("../lib/native/shop.erl", shop);
        let stderr = sandbox.beamtalk(&["check", "-v"]).succeeds().stderr;
        ["a.bt", "b.bt", "other.bt"].map(|file| stderr.contains(&format!("/{file} because")))
    };
    assert_eq!(rechecked(SHOP), [true; 3]);
    assert_eq!(rechecked(&SHOP.replace("-> sum(", "->\n    1 + sum(")), [false; 3]);
    assert_eq!(rechecked(&SHOP.replace("-> integer()", "-> float()")), [true, true, false]);
    assert_eq!(findings(sandbox.beamtalk(&["build"])), NOTHING);
    sandbox.write("../lib/native/shop.erl", SHOP.replace("total", "price"));
    assert_eq!(findings(sandbox.beamtalk(&["build"])), [no_function("shop", "total")]);
}

#[test]
fn a_change_to_a_named_type_of_another_module_is_seen() {
    let money =
        |meaning| format!("-module(money).\n-export_type([t/0]).\n-type t() :: {meaning}.\n");
    let sandbox = app(&["Erlang shop total: #()"])
        .with("native/shop.erl", SHOP.replace("-> integer()", "-> money:t()"))
        .with("native/money.erl", money("integer()"));
    assert_eq!(checked(&sandbox), NOTHING);
    sandbox.write("native/money.erl", money("0..100"));
    sandbox.beamtalk(&["check", "-v"]).succeeds().stderr_lacks("a.bt because");
    sandbox.write("native/money.erl", money("[t()]"));
    sandbox.beamtalk(&["check", "-v"]).succeeds().stderr_has("a.bt because");
}

#[test]
fn a_hex_package_is_read_from_its_tarball_with_its_settings() {
    let module = "-module(greeter).\n-include_lib(\"base/include/base.hrl\").\n\
        -ifdef(MODERN).\n-export([hello/0]).\n-endif.\nhello() -> ?WORD.\n";
    let ran = "file:write_file(os:getenv(\"MARK\"), \"\"), CONFIG.\n";
    let server = HexServer::start([
        Release::new("base", "1.0.0").file("include/base.hrl", "-define(WORD, hi).\n"),
        Release::new("greeting", "1.0.0")
            .requires("base", "~> 1.0")
            .file("rebar.config", "{erl_opts, [{platform_define, \"^[0-9]\", 'MODERN'}]}.\n")
            .file("src/greeter.erl", module),
        Release::new("scripted", "1.0.0")
            .file("rebar.config.script", ran)
            .file("src/changeable.erl", "-module(changeable).\n"),
    ]);
    let calls = ["greeter hello", "greeter hallo", "greter hello", "changeable added"];
    let calls = calls.map(|call| format!("Erlang {call}"));
    let mut sandbox = Sandbox::hex_app(&server, "greeting = \"~> 1.0\"\nscripted = \"~> 1.0\"")
        .with("src/a.bt", calling("A", &calls.each_ref().map(String::as_str)))
        .with_seeded_home();
    sandbox.set_variable("MARK", sandbox.path("ran"));
    let expected = [no_function("greeter", "hallo"), no_module("greter")];
    assert_eq!(checked(&sandbox), expected);
    assert!(!sandbox.exists("ran") && !sandbox.exists("_build"));
    assert_eq!(sandbox.count_vms(&["check"]), 0);
    assert_eq!(findings(sandbox.beamtalk(&["build"])), expected);
}

#[test]
fn one_vm_reads_and_compiles_and_none_starts_after_it() {
    let sandbox = app(&["1"]).with("native/shop.erl", SHOP).with_seeded_home();
    assert_eq!(sandbox.count_vms(&["check"]), 0);
    sandbox.write("src/a.bt", calling("A", &["Erlang shop total: (Erlang lists seq: 1 to: 2)"]));
    assert_eq!(sandbox.count_vms(&["check"]), 1);
    assert_eq!(sandbox.count_vms(&["check"]), 0);
    sandbox.write("src/b.bt", calling("B", &["Erlang maps new", "Erlang nowhere new"]));
    assert_eq!(sandbox.count_vms(&["build"]), 1);
    assert_eq!(sandbox.count_vms(&["build"]), 0);
    assert_eq!(sandbox.count_vms(&["check"]), 0);
}

#[test]
fn with_no_erlang_check_says_only_what_the_store_knows() {
    let sandbox = app(&["Erlang lists revers: #()", "Erlang shop totl: #()", "Erlang list new"])
        .with("native/shop.erl", SHOP)
        .with_seeded_home();
    let without_erlang = || findings(sandbox.command(&["check"]).env("PATH", "").run());
    assert_eq!(without_erlang(), NOTHING);
    let known = [no_function("lists", "revers"), no_function("shop", "totl"), no_module("list")];
    assert_eq!(checked(&sandbox), known);
    assert_eq!(without_erlang(), known);
    sandbox.write("native/shop.erl", SHOP.replace("total", "totl"));
    sandbox.write("src/b.bt", calling("B", &["Erlang maps unread"]));
    assert_eq!(without_erlang(), [no_function("lists", "revers"), no_module("list")]);
}

#[test]
fn a_module_that_may_be_there_at_run_time_is_not_missing() {
    let sandbox = app(&["Erlang extra go"]).with("../libs/extra-1.0/ebin/extra.beam", "");
    let with_libs = sandbox.command(&["check"]).env("ERL_LIBS", sandbox.path("../libs")).run();
    assert_eq!(findings(with_libs), NOTHING);
    assert_eq!(checked(&sandbox), [no_module("extra")]);
}

#[test]
fn the_repl_checks_functions_but_calls_no_module_missing() {
    let input = "[Erlang by_hand go]\n[Erlang lists revers: #()]\n[Erlang shop totl: #()]\n";
    let sandbox = app(&["1"]).with("native/shop.erl", SHOP).with("../input", input);
    let input = File::open(sandbox.beside("input")).unwrap();
    let outcome = sandbox.command(&["repl"]).stdin(input).run();
    assert_eq!(findings(outcome), [no_function("lists", "revers"), no_function("shop", "totl")]);
}
