//! Hex packages with hooks or C, which rebar3 compiles.

use std::fs;

use super::{hook, module, novel, rebar3_app, serve, transform};
use crate::support::{Release, Run, Sandbox};

#[test]
fn a_nif_builds_in_a_folder_with_an_awkward_name_and_survives_a_rename() {
    let mut sandbox = Sandbox::new().on_rebar3s_otp();
    sandbox.root.push("my app (v2), café [x] {y}");
    sandbox.print("(Erlang adder) answer");
    let erlang = r#"-module(adder). -export([answer/0]). -on_load(load/0).
        load() -> erlang:load_nif(filename:join(code:priv_dir(adder), "adder"), 0).
        answer() -> erlang:nif_error(not_loaded)."#;
    let c = r#"#include <assert.h>
        #include <erl_nif.h>
        static ERL_NIF_TERM answer(ErlNifEnv *env, int count, const ERL_NIF_TERM *arguments) {
            assert(count == 0);
            return enif_make_int(env, 42);
        }
        static ErlNifFunc functions[] = {{"answer", 0, answer}};
        ERL_NIF_INIT(adder, functions, NULL, NULL, NULL, NULL)"#;
    let undefined = if cfg!(target_os = "macos") { "-undefined dynamic_lookup" } else { "" };
    let command = format!(
        "#!/bin/sh\nmkdir -p priv && cc -g -shared -fPIC {undefined} -I$ERLANG_ROOT_DIR/usr/include \
         -o priv/adder.so $PWD/c_src/adder.c"
    );
    let adder = novel(&sandbox, "adder", "1.0.0").file("rebar.config", hook("./make.sh"));
    let adder = adder.executable("make.sh", command);
    let _server =
        serve(&mut sandbox, [adder.file("src/adder.erl", erlang).file("c_src/adder.c", c)]);
    sandbox.depend_on_hex("adder = \"1.0.0\"");
    sandbox.command(&["run"]).env("LC_ALL", "C").run().stdout_is("42\n");

    let renamed = sandbox.root.with_file_name("renamed");
    fs::rename(&sandbox.root, &renamed).unwrap();
    sandbox.root = renamed;
    sandbox.erlang("adder:answer()").stdout_is("42");
    sandbox.beamtalk(&["run"]).stdout_is("42\n").stderr_lacks("rebar3");

    // The folder is named only for debuggers, and in the message of `assert`.
    sandbox.beamtalk(&["clean"]).succeeds();
    let release = sandbox.beamtalk(&["release"]).succeeds();
    release.stderr_has("adder 1.0.0 (cached)").stderr_lacks("warning");
}

#[test]
fn a_failure_is_marked_as_rebar3s_and_the_next_build_tries_again() {
    let mut sandbox = rebar3_app("(Erlang fussy) version");
    let fussy = novel(&sandbox, "fussy", "1.0.0");
    let fussy = fussy.file("rebar.config", hook("sh -c 'echo in a mood; test -n \"$CHEERFUL\"'"));
    let broken = Release::new("broken", "1.0.0").file("src/broken.erl", "-module(broken).\nf(.");
    let broken = broken.file("rebar.config", hook("true"));
    let _server = serve(&mut sandbox, [fussy, broken]);
    sandbox.depend_on_hex("broken = \"1.0.0\"");
    let outcome = sandbox.beamtalk(&["build"]).fails().stderr_lacks("\x1b");
    outcome.stderr_has("could not compile the Hex package broken 1.0.0").stderr_has("syntax error");
    sandbox.depend_on_hex("fussy = \"1.0.0\"");
    sandbox.beamtalk(&["build"]).fails().stderr_has("rebar3: in a mood");
    sandbox.command(&["run"]).env("CHEERFUL", "1").run().stdout_is("1.0.0\n");
}

#[test]
fn the_users_rebar3_settings_change_nothing() {
    let mut sandbox = rebar3_app("(Erlang lax) version");
    let lax = novel(&sandbox, "lax", "1.0.0");
    let lax = lax.file("src/lax_extra.erl", "-module(lax_extra).\nunused() -> ok.\n");
    let _server = serve(
        &mut sandbox,
        [lax.file("rebar.config", hook("true") + "{erl_opts, [warnings_as_errors]}.")],
    );
    sandbox.depend_on_hex("lax = \"1.0.0\"");
    sandbox.write("../user/.config/rebar3/rebar.config", "{not a term");
    sandbox.write("../user/.erlang", "halt(9).");
    sandbox.write_script("../user/rebar3", "exit 9");
    let path = format!("{}:{}", sandbox.beside("user"), sandbox.search_path());
    let mut command = sandbox.command(&["run"]);
    command.env("HOME", sandbox.beside("user")).env("PATH", path);
    command.envs([("REBAR_CONFIG", "other.config"), ("REBAR_PROFILE", "test")]);
    command.env("ERL_COMPILER_OPTIONS", "warnings_as_errors").run().stdout_is("1.0.0\n");
    assert!(!sandbox.exists("../user/.cache"));
}

#[test]
fn a_package_that_names_its_own_folder_is_built_in_each_project() {
    let mut sandbox = rebar3_app("1");
    let rooted = novel(&sandbox, "rooted", "1.0.0");
    let rooted = rooted.file("rebar.config", hook("sh -c 'mkdir -p priv; pwd > priv/home'"));
    let _server = serve(&mut sandbox, [rooted]);
    sandbox.depend_on_hex("rooted = \"1.0.0\"");
    sandbox.beamtalk(&["build"]).succeeds();
    assert_eq!(sandbox.count_vms(&["build"]), 0);
    let moved = sandbox.root.with_file_name("moved");
    fs::rename(&sandbox.root, &moved).unwrap();
    sandbox.root = moved;
    sandbox.beamtalk(&["build"]).succeeds().stderr_has("rooted 1.0.0 with rebar3");
    assert!(sandbox.read("_build/dev/lib/rooted/priv/home").starts_with(&sandbox.beside("moved")));
}

#[test]
fn a_library_with_its_folder_as_a_search_path_is_not_shared() {
    let mut sandbox = rebar3_app("1");
    let link = "sh -c 'mkdir priv; cc -g -shared -fPIC -Wl,-rpath,$PWD/priv -o priv/a.so a.c'";
    let linked = novel(&sandbox, "linked", "1.0.0").file("rebar.config", hook(link));
    let _server = serve(&mut sandbox, [linked.file("a.c", "int a(void) { return 1; }\n")]);
    sandbox.depend_on_hex("linked = \"1.0.0\"");
    sandbox.beamtalk(&["build"]).succeeds();
    let release = sandbox.beamtalk(&["release"]).succeeds().stderr_has("linked 1.0.0 with rebar3");
    release.stderr_has("name the folder that it was built in");
}

#[test]
fn a_package_has_its_prod_profile_its_script_and_its_real_source_paths() {
    let mut sandbox = rebar3_app("(Erlang loaf) value printString");
    let config = "{profiles, [{prod, [{erl_opts, [{d, 'N', 20}, warnings_as_errors]}]}]}.\n\
        {deps, [{absent, {git, \"/nowhere\", {branch, \"main\"}}}]}.";
    let read = r#"?N + binary_to_integer(element(2, file:read_file(
        filename:dirname(element(1, element(4, hd(Forms)))) ++ "/../priv/made")))"#;
    let loaf = novel(&sandbox, "loaf", "1.0.0").file("rebar.config", config).empty_folder("priv");
    let script = r#"[{pre_hooks, [{compile, "sh -c 'printf 3 > priv/made'"}]} | CONFIG]."#;
    let loaf = loaf.file("rebar.config.script", script);
    let loaf = loaf.file("src/loaf_oven.erl", transform("loaf_oven", "unused() -> 1.", read));
    let user = module("loaf", "-compile({parse_transform, loaf_oven}).", "0");
    let _server = serve(&mut sandbox, [loaf.file("src/loaf.erl", user)]);
    sandbox.depend_on_hex("loaf = \"1.0.0\"");
    sandbox.prints("23");
}

#[test]
fn every_unpacked_file_has_one_date() {
    let mut sandbox = rebar3_app("1");
    let newer = "sh -c 'test -z \"$(find data src -newer data/0; find data/0 -newer data/299)\"'";
    let dated = novel(&sandbox, "dated", "1.0.0").file("rebar.config", hook(newer));
    let dated =
        (0..300).fold(dated, |release, number| release.file(&format!("data/{number}"), "x"));
    let _server = serve(&mut sandbox, [dated]);
    sandbox.depend_on_hex("dated = \"1.0.0\"");
    sandbox.beamtalk(&["build"]).succeeds();
}

#[test]
fn a_hook_finds_the_whole_of_each_dependency_even_one_from_the_cache() {
    let mut sandbox = rebar3_app("(Erlang top) value printString");
    let base = novel(&sandbox, "base", "1.0.0").file("c_src/shipped", "1");
    let base = base.file("rebar.config", hook("sh -c 'printf 2 > c_src/made'"));
    let gather = "sh -c 'mkdir include; printf -- \"-define(N, %s).\" \
        $(cat $REBAR_DEPS_DIR/base/c_src/shipped $REBAR_DEPS_DIR/base/c_src/made) > include/n.hrl'";
    let middle = novel(&sandbox, "middle", "1.0.0").requires("base", "~> 1.0");
    let middle = middle.file("rebar.config", hook(gather));
    let top = novel(&sandbox, "top", "1.0.0").requires("middle", "~> 1.0");
    let top =
        top.file("src/top.erl", module("top", "-include_lib(\"middle/include/n.hrl\").", "?N"));
    let _server = serve(&mut sandbox, [base, middle, top]);
    sandbox.depend_on_hex("base = \"1.0.0\"");
    sandbox.beamtalk(&["build"]).succeeds();
    sandbox.beamtalk(&["clean"]).succeeds();
    sandbox.depend_on_hex("top = \"1.0.0\"");
    sandbox.beamtalk(&["run"]).stdout_is("12\n").stderr_has("base 1.0.0 (cached)");
}

#[test]
fn two_folders_give_the_same_modules_by_either_route() {
    let built = [0, 1].map(|_| {
        let mut sandbox = rebar3_app("1").with_seeded_home();
        let hooked = Release::new("hooked", "1.0.0").file("rebar.config", hook("true"));
        let user = module("baked", "-compile({parse_transform, baked_oven}).", "0");
        let baked = Release::new("baked", "1.0.0").file("src/baked.erl", user);
        let baked = baked.file("src/baked_oven.erl", transform("baked_oven", "", "1"));
        let _server = serve(&mut sandbox, [hooked, baked]);
        sandbox.depend_on_hex("hooked = \"1.0.0\"\nbaked = \"1.0.0\"");
        sandbox.beamtalk(&["build"]).succeeds();
        let beam = |name| sandbox.path(&format!("_build/dev/lib/{name}/ebin/{name}.beam"));
        ["hooked", "baked"].map(|name| fs::read(beam(name)).unwrap())
    });
    assert!(built[0] == built[1]);
}
