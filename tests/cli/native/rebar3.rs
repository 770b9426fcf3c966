//! How Hex packages are compiled.

use std::fs;

use crate::support::{HexServer, Release, Run, Sandbox};

/// A release that no earlier run can have left, compiled, in the shared store.
fn novel(sandbox: &Sandbox, name: &str, version: &str) -> Release {
    Release::new(name, version).file("README", sandbox.root.to_str().unwrap())
}

fn serve(sandbox: &mut Sandbox, releases: impl IntoIterator<Item = Release>) -> HexServer {
    let server = HexServer::start(releases);
    sandbox.use_hex(&server);
    server
}

fn hook(command: &str) -> String {
    format!("{{pre_hooks, [{{compile, {command:?}}}]}}.\n")
}

#[test]
fn rebar3_runs_only_for_the_packages_that_changed() {
    let mut sandbox = Sandbox::app("", "(Erlang web) version ++ (Erlang tank) version");
    let web = |version| novel(&sandbox, "web", version).requires("tank", "~> 1.0");
    let releases = [web("1.0.0"), web("1.1.0"), novel(&sandbox, "tank", "1.0.0")];
    let _server = serve(&mut sandbox, releases);
    sandbox.depend_on_hex("web = \"1.0.0\"");
    sandbox.beamtalk(&["run"]).stdout_is("1.0.01.0.0\n").stderr_has("tank 1.0.0 with rebar3");
    assert!(sandbox.read("_build/dev/native/rebar.config").contains("sources/web"));
    assert!(sandbox.exists("_build/dev/native/default/lib/tank/ebin/tank.beam"));
    assert_eq!(sandbox.count_vms(&["build"]), 0);

    sandbox.depend_on_hex("web = \"1.1.0\"");
    let outcome = sandbox.beamtalk(&["run"]).stdout_is("1.1.01.0.0\n");
    outcome.stderr_has("web 1.1.0 with rebar3").stderr_lacks("Compiling tank");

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
fn a_nif_builds_in_a_folder_with_an_awkward_name_and_survives_a_rename() {
    let mut sandbox = Sandbox::new();
    sandbox.root.push("my app (v2), café [x] {y}");
    sandbox.print("(Erlang adder) answer");
    let erlang = r#"-module(adder). -export([answer/0]). -on_load(load/0).
        load() -> erlang:load_nif(filename:join(code:priv_dir(adder), "adder"), 0).
        answer() -> erlang:nif_error(not_loaded)."#;
    let c = r#"#include <erl_nif.h>
        static ERL_NIF_TERM answer(ErlNifEnv *env, int count, const ERL_NIF_TERM *arguments) {
            return enif_make_int(env, 42);
        }
        static ErlNifFunc functions[] = {{"answer", 0, answer}};
        ERL_NIF_INIT(adder, functions, NULL, NULL, NULL, NULL)"#;
    let undefined = if cfg!(target_os = "macos") { "-undefined dynamic_lookup" } else { "" };
    let command = format!(
        "#!/bin/sh\nmkdir -p priv && cc -shared -fPIC {undefined} -I$ERLANG_ROOT_DIR/usr/include \
         -o priv/adder.so c_src/adder.c"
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
}

#[test]
fn a_plugin_from_hex_is_locked_and_run_but_not_shipped() {
    let mut sandbox = Sandbox::app("", "1");
    let provider = r#"-module(stamper). -export([init/1, do/1, format_error/1]).
        init(State) ->
            Provider = [{name, compile}, {namespace, stamper}, {module, ?MODULE}, {deps, []}],
            {ok, rebar_state:add_provider(State, providers:create(Provider))}.
        do(State) ->
            File = filename:join(rebar_app_info:dir(rebar_state:current_app(State)), "priv/stamp"),
            ok = filelib:ensure_dir(File),
            ok = file:write_file(File, ink:version()),
            {ok, State}.
        format_error(Reason) -> Reason."#;
    let stamper = Release::new("stamper", "1.0.0").requires("ink", "~> 2.0");
    let config = "{plugins, [stamper, rebar3_hex]}.\n\
                  {provider_hooks, [{pre, [{compile, {stamper, compile}}]}]}.";
    let letter = novel(&sandbox, "letter", "1.0.0").file("rebar.config", config);
    let releases =
        [stamper.file("src/stamper.erl", provider), Release::new("ink", "2.1.0"), letter];
    let _server = serve(&mut sandbox, releases);
    sandbox.depend_on_hex("letter = \"1.0.0\"");
    sandbox.beamtalk(&["build"]).succeeds();
    sandbox
        .erlang(r#"{file:read_file(code:priv_dir(letter) ++ "/stamp"), code:which(stamper)}"#)
        .stdout_is(r#"{{ok,<<"2.1.0">>},non_existing}"#);
    assert!(sandbox.read("beamtalk.lock").contains("name = \"stamper\""));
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
fn a_failure_is_marked_as_rebar3s_and_the_next_build_tries_again() {
    let mut sandbox = Sandbox::app("", "(Erlang fussy) version");
    let fussy = novel(&sandbox, "fussy", "1.0.0");
    let fussy = fussy.file("rebar.config", hook("sh -c 'echo in a mood; test -n \"$CHEERFUL\"'"));
    let broken = Release::new("broken", "1.0.0").file("src/broken.erl", "-module(broken).\nf(.");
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
    let mut sandbox = Sandbox::app("", "(Erlang lax) version");
    let lax = novel(&sandbox, "lax", "1.0.0");
    let lax = lax.file("src/lax_extra.erl", "-module(lax_extra).\nunused() -> ok.\n");
    let _server =
        serve(&mut sandbox, [lax.file("rebar.config", "{erl_opts, [warnings_as_errors]}.")]);
    sandbox.depend_on_hex("lax = \"1.0.0\"");
    sandbox.write("../user/.config/rebar3/rebar.config", "{not a term");
    sandbox.write("../user/.erlang", "halt(9).");
    sandbox.write_script("../user/rebar3", "exit 9");
    let path = format!("{}:{}", sandbox.beside("user"), std::env::var("PATH").unwrap());
    let mut command = sandbox.command(&["run"]);
    command.env("HOME", sandbox.beside("user")).env("PATH", path);
    command.envs([("REBAR_CONFIG", "other.config"), ("REBAR_PROFILE", "prod")]);
    command.env("ERL_COMPILER_OPTIONS", "warnings_as_errors").run().stdout_is("1.0.0\n");
    assert!(!sandbox.exists("../user/.cache"));
}

#[test]
fn the_systems_rebar3_is_used_if_the_bundled_one_will_not_start() {
    let mut sandbox = Sandbox::app("", "(Erlang plain) version");
    let plain = novel(&sandbox, "plain", "1.0.0");
    let _server = serve(&mut sandbox, [plain]);
    sandbox.depend_on_hex("plain = \"1.0.0\"");
    sandbox.write_script("../bin/rebar3", "PATH=${PATH#*:} exec rebar3 \"$@\"");
    let refuse = r#"case "$*" in *.rebar3/rebar3*) exit 1 ;; esac"#;
    let outcome = sandbox.command_with_erl_wrapper(refuse, &["run"]).run();
    outcome.stdout_is("1.0.0\n").stderr_has("Retrying with");
    let report = sandbox.command_with_erl_wrapper(refuse, &["doctor"]).run().succeeds();
    report.stdout_has("(bundled) does not start on this OTP").stdout_has("ok      rebar3  rebar 3");
}

#[test]
fn a_package_that_rebar3_would_skip_is_refused_by_name() {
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
fn a_package_that_names_its_own_folder_is_built_in_each_project() {
    let mut sandbox = Sandbox::app("", "1");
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
fn a_hex_module_may_shadow_otps_but_not_another_packages() {
    let server = HexServer::start([Release::new("pool", "1.0.0")]);
    let sandbox = Sandbox::hex_app(&server, "pool = \"1.0.0\"");
    sandbox.print("(Erlang pool) version");
    let outcome = sandbox.beamtalk(&["run"]).stdout_is("1.0.0\n");
    outcome.stderr_has("warning: the module pool is defined by both Erlang/OTP's stdlib and");
    sandbox.write("native/pool.erl", "-module(pool).\n");
    sandbox.beamtalk(&["build"]).fails().stderr_has("the Hex package pool and the package app");
}
