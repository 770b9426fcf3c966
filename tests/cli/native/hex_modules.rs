//! Hex packages that are only sources and options, which need no rebar3.

use super::{module, novel, serve, transform};
use crate::support::{HexServer, Release, Run, Sandbox};

/// A package that needs the first of `releases`, and prints what its module's `value/0` answers.
fn user_of(releases: impl FnOnce(&Sandbox) -> Vec<Release>) -> (Sandbox, HexServer) {
    let mut sandbox = Sandbox::app("", "(Erlang kit) value printString");
    let releases = releases(&sandbox);
    let server = serve(&mut sandbox, releases);
    sandbox.depend_on_hex("kit = \"1.0.0\"");
    (sandbox, server)
}

fn kit(sandbox: &Sandbox, config: &str, attributes: &str, expression: &str) -> Release {
    let release = novel(sandbox, "kit", "1.0.0").file("rebar.config", config);
    release.file("src/kit.erl", module("kit", attributes, expression))
}

#[track_caller]
fn prints_with_no_rebar3(sandbox: &Sandbox, expected: &str) {
    sandbox.beamtalk(&["run"]).stdout_is(&format!("{expected}\n")).stderr_lacks("rebar3");
}

#[test]
fn only_the_packages_that_changed_are_compiled() {
    let mut sandbox = Sandbox::app("", "(Erlang web) version ++ (Erlang tank) version");
    let web = |version| novel(&sandbox, "web", version).requires("tank", "~> 1.0");
    let releases = [web("1.0.0"), web("1.1.0"), novel(&sandbox, "tank", "1.0.0")];
    let _server = serve(&mut sandbox, releases);
    sandbox.depend_on_hex("web = \"1.0.0\"");
    sandbox.beamtalk(&["run"]).stdout_is("1.0.01.0.0\n").stderr_has("Compiling tank 1.0.0\n");
    assert!(sandbox.read("_build/dev/native/rebar.config").contains("sources/web"));
    assert!(sandbox.exists("_build/dev/native/default/lib/tank/ebin/tank.beam"));
    assert_eq!(sandbox.count_vms(&["build"]), 0);

    sandbox.depend_on_hex("web = \"1.1.0\"");
    let outcome = sandbox.beamtalk(&["run"]).stdout_is("1.1.01.0.0\n");
    outcome.stderr_has("Compiling web 1.1.0\n").stderr_lacks("Compiling tank");

    sandbox.write("_build/dev/native/default/lib/tank/ebin/tank.beam", "cut");
    assert_eq!(sandbox.count_vms(&["build"]), 0);
    sandbox.beamtalk(&["run"]).stdout_is("1.1.01.0.0\n");
    sandbox.beamtalk(&["clean"]).succeeds();
    assert_eq!(sandbox.count_vms(&["build"]), 0);

    sandbox.depend_on_hex("");
    sandbox.beamtalk(&["build"]).succeeds();
    assert!(!sandbox.exists("_build/dev/native/default/lib/web"));
    sandbox.erlang("code:which(web)").stdout_is("non_existing");
}

#[test]
fn headers_behaviours_and_transforms_of_hex_packages_reach_their_users() {
    let mut sandbox = Sandbox::app("", "(Erlang app_ffi) answer");
    let transform = "-module(doubler). -export([parse_transform/2]).
        -callback answer() -> integer().
        parse_transform(Forms, _) -> [double(Form) || Form <- Forms].
        double({function, At, answer, 0, [{clause, _, [], [], [Body]}]}) ->
            {function, At, answer, 0, [{clause, At, [], [], [{op, At, '+', Body, Body}]}]};
        double(Form) -> Form.";
    let user = |module: &str, body: &str| {
        format!(
            "-module({module}). -behaviour(doubler). -export([answer/0]).
            -compile({{parse_transform, doubler}}). -include_lib(\"doubler/include/doubler.hrl\").
            answer() -> {body}.\n"
        )
    };
    let doubler = |version, seed| {
        let release = novel(&sandbox, "doubler", version).file("src/doubler.erl", transform);
        release.file("include/doubler.hrl", format!("-define(SEED, {seed}).\n"))
    };
    // As tools for compiling often are, it is left out of `applications`.
    let abacus = novel(&sandbox, "abacus", "1.0.0").requires("doubler", "~> 1.0");
    let abacus = abacus.file("src/abacus.app.src", "{application, abacus, [{vsn, git}]}.");
    let abacus = abacus.file("src/abacus.erl", user("abacus", "?SEED"));
    let releases = [doubler("1.0.0", 1), doubler("1.1.0", 10), abacus];
    let _server = serve(&mut sandbox, releases);
    sandbox.write("native/app_ffi.erl", user("app_ffi", "?SEED + abacus:answer()"));
    for (version, answer) in [("1.0.0", "6\n"), ("1.1.0", "60\n")] {
        sandbox.depend_on_hex(&format!("abacus = \"1.0.0\"\ndoubler = \"{version}\""));
        sandbox.beamtalk(&["run"]).stdout_is(answer).stderr_lacks("warning");
    }
    let version = "application:load(abacus), application:get_key(abacus, vsn)";
    sandbox.erlang(version).stdout_is(r#"{ok,"1.0.0"}"#);
}

#[test]
fn macros_come_from_the_options_the_platform_and_the_prod_profile() {
    let config = r#"
        {erl_opts, [warnings_as_errors, {d, 'A', 1}, {i, "extra"},
            {platform_define, "^[2-9][0-9]\\.[0-9].*-(32|64)$", 'B', 20},
            {platform_define, "^R1", 'WRONG'}]}.
        {defines, ["C"]}.
        {profiles, [{prod, [{erl_opts, [{d, 'D', 300}]}]}, {test, [{erl_opts, [{d, 'WRONG'}]}]}]}.
        {post_hooks, [{clean, "exit 1"}, {"^no such platform", compile, "exit 1"}]}."#;
    let attributes =
        "-include(\"e.hrl\").\n-ifdef(WRONG).\n-error(wrong).\n-endif.\nunused() -> ?C.";
    let (sandbox, _server) = user_of(|it| {
        vec![
            kit(it, config, attributes, "?A + ?B + ?D + ?E")
                .file("extra/e.hrl", "-define(E, 4000)."),
        ]
    });
    prints_with_no_rebar3(&sandbox, "4321");
}

#[test]
fn sources_grammars_and_the_app_file_are_found_through_src_dirs() {
    let lexer = "Definitions.\nRules.\n[0-9]+ : {token, {int, 1, list_to_integer(TokenChars)}}.\n\
        \\s : skip_token.\nErlang code.\n";
    let parser = "Nonterminals sum.\nTerminals int.\nRootsymbol sum.\n\
        sum -> int int : element(3, '$1') + element(3, '$2').\n";
    let sum =
        r#"element(2, kit_parser:parse(element(2, kit_lexer:string("40 2")))) + kit_old:value()"#;
    let app_file = "{application, kit, [{vsn, git}, {env, [{unit, \"€\"}]}]}.";
    let (sandbox, _server) = user_of(|it| {
        let config = r#"{src_dirs, ["lib", {"flat", [{recursive, false}]}]}."#;
        let release = novel(it, "kit", "1.0.0").file("rebar.config", config);
        let release = release.without("src/kit.app.src").file("src/kit.erl", "not a source");
        let release =
            release.file("lib/kit.app.src", app_file).file("lib/kit.erl", module("kit", "", sum));
        let release =
            release.file("lib/deep/kit_lexer.xrl", lexer).file("flat/kit_parser.yrl", parser);
        let release = release.file("lib/kit_old.yrl", "not run, as its Erlang is shipped");
        let release = release.file("lib/kit_old.erl", module("kit_old", "", "100"));
        vec![release.file("flat/below/kit_no.erl", "not a source").empty_folder("priv/spool")]
    });
    prints_with_no_rebar3(&sandbox, "142");
    let keys = "application:load(kit), [element(2, application:get_key(kit, K)) || K <- [vsn, modules, env]]";
    sandbox
        .erlang(keys)
        .stdout_is(r#"["1.0.0",[kit,kit_lexer,kit_old,kit_parser],[{unit,[8364]}]]"#);
    assert!(sandbox.path("_build/dev/lib/kit/priv/spool").is_dir());
}

#[test]
fn a_script_believes_that_rebar3_runs_it_and_what_it_reads_is_followed() {
    let script = r#"true = erlang:function_exported(rebar3, main, 1),
        {ok, "3." ++ _} = application:get_key(rebar, vsn),
        true = rebar_utils:is_arch("^" ++ erlang:system_info(otp_release)),
        {ok, Own} = file:read_file(filename:join(filename:dirname(SCRIPT), "number")),
        N = binary_to_integer(Own) + list_to_integer(os:getenv("KIT_EXTRA", "0")),
        {erl_opts, Old} = lists:keyfind(erl_opts, 1, CONFIG),
        lists:keystore(erl_opts, 1, CONFIG, {erl_opts, [{d, 'N', N} | Old]})."#;
    let (mut sandbox, _server) = user_of(|it| {
        let release = kit(it, "{erl_opts, [{d, 'M', 100}]}.", "", "?N + ?M");
        vec![release.file("rebar.config.script", script).file("number", "5")]
    });
    prints_with_no_rebar3(&sandbox, "105");
    assert_eq!(sandbox.count_vms(&["build"]), 0);
    sandbox.set_variable("KIT_EXTRA", "20");
    prints_with_no_rebar3(&sandbox, "125");
}

#[test]
fn a_transform_in_the_options_runs_after_the_first_files_and_finds_the_packages_files() {
    let config =
        r#"{erl_opts, [{parse_transform, kit_bake}]}. {erl_first_files, ["src/kit_oven.erl"]}."#;
    let read = r#"binary_to_integer(element(2, file:read_file(
        filename:dirname(element(1, element(4, hd(Forms)))) ++ "/../priv/heat")))"#;
    let (sandbox, _server) = user_of(|it| {
        let bake = transform("kit_bake", "", &format!("kit_oven:value() + {read}"));
        let release = kit(it, config, "", "0").file("src/kit_bake.erl", bake);
        vec![
            release.file("src/kit_oven.erl", module("kit_oven", "", "20")).file("priv/heat", "200"),
        ]
    });
    prints_with_no_rebar3(&sandbox, "220");
    sandbox.beamtalk(&["clean"]).succeeds();
    assert_eq!(sandbox.count_vms(&["build"]), 0);
}

#[test]
fn a_transform_may_need_another_and_a_header_may_come_from_a_cached_package() {
    let (sandbox, _server) = user_of(|it| {
        let outer = transform(
            "kit_outer",
            "-compile({parse_transform, base_inner}).\nvalue() -> 0.",
            "value() + 1",
        );
        let release =
            kit(it, "", "-compile({parse_transform, kit_outer}).", "0").requires("base", "~> 1.0");
        let base = novel(it, "base", "1.0.0").file("src/base.hrl", "-define(N, 7).");
        let inner = transform("base_inner", "-include_lib(\"base/src/base.hrl\").", "?N");
        vec![release.file("src/kit_outer.erl", outer), base.file("src/base_inner.erl", inner)]
    });
    sandbox.depend_on_hex("base = \"1.0.0\"");
    sandbox.beamtalk(&["build"]).succeeds();
    sandbox.depend_on_hex("kit = \"1.0.0\"");
    prints_with_no_rebar3(&sandbox, "8");
}

#[test]
fn an_error_has_its_place_and_what_did_compile_is_kept() {
    let (sandbox, _server) = user_of(|it| {
        vec![kit(it, "", "", "Unbound").requires("base", "~> 1.0"), novel(it, "base", "1.0.0")]
    });
    let outcome = sandbox.beamtalk(&["build"]).fails().stderr_lacks("rebar3");
    let outcome =
        outcome.stderr_has("sources/kit/src/kit.erl:4:12").stderr_has("'Unbound' is unbound");
    outcome.stderr_has("could not compile the Hex package kit 1.0.0");
    sandbox.beamtalk(&["build"]).fails().stderr_lacks("Compiling base");
}

#[test]
fn a_package_for_a_later_otp_says_so() {
    let (sandbox, _server) = user_of(|it| vec![kit(it, r#"{minimum_otp_vsn, "99.1"}."#, "", "1")]);
    sandbox.beamtalk(&["build"]).fails().stderr_has("kit 1.0.0 needs OTP 99.1 or later");
}

#[test]
fn the_users_erlang_settings_and_an_awkward_folder_change_nothing() {
    let mut sandbox = Sandbox::new();
    sandbox.root.push("café [x] {y} *");
    sandbox.print("(Erlang kit) value printString");
    let release = kit(&sandbox, "", "unused() -> 1.", "3");
    let _server = serve(&mut sandbox, [release]);
    sandbox.depend_on_hex("kit = \"1.0.0\"");
    let mut command = sandbox.command(&["run"]);
    command
        .env("LC_ALL", "C")
        .env("ERL_COMPILER_OPTIONS", "warnings_as_errors")
        .run()
        .stdout_is("3\n");
}

#[test]
fn a_package_that_is_no_erlang_application_is_refused_by_name() {
    let bare = |name| Release::new(name, "1.0.0").without(&format!("src/{name}.app.src"));
    let potion = bare("potion").file("mix.exs", "").file("lib/potion.ex", "").build_tools(&["mix"]);
    let wrapper = Release::new("wrapper", "1.0.0").requires("potion", "~> 1.0");
    let server = HexServer::start([potion, wrapper, bare("handmade").build_tools(&["make"])]);
    let sandbox = Sandbox::hex_app(&server, "wrapper = \"1.0.0\"");
    sandbox.beamtalk(&["build"]).fails().stderr_has("potion 1.0.0 needs Elixir");
    sandbox.depend_on_hex("handmade = \"1.0.0\"");
    sandbox.beamtalk(&["build"]).fails().stderr_has("handmade 1.0.0 has no src/handmade.app.src");
}

#[test]
fn a_hex_module_may_shadow_otps_but_not_another_packages() {
    let server = HexServer::start([Release::new("pool", "1.0.0")]);
    let sandbox = Sandbox::hex_app(&server, "pool = \"1.0.0\"");
    sandbox.print("(Erlang pool) version");
    let outcome = sandbox.beamtalk(&["run"]).stdout_is("1.0.0\n");
    outcome.stderr_has("warning: the module pool is defined by both Erlang/OTP's stdlib and");
    sandbox.write("native/pool.erl", "-module(pool).\n");
    sandbox.beamtalk(&["build"]).fails().stderr_has("the Hex package pool and the package app");
}
