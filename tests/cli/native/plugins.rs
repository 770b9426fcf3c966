//! The rebar3 plugins of Hex packages.

use super::{module, novel, rebar3_app, serve};
use crate::support::{Release, Sandbox};

/// A plugin whose provider `NAME` writes the plugin's version in its user's `priv/NAME`.
fn marker(name: &str, version: &str) -> Release {
    let source = format!(
        r#"-module({name}). -export([init/1, do/1]).
        init(State) ->
            Provider = providers:create([{{name, ?MODULE}}, {{module, ?MODULE}}, {{deps, []}}]),
            {{ok, rebar_state:add_provider(State, Provider)}}.
        do(State) ->
            File = filename:join(rebar_app_info:dir(rebar_state:current_app(State)), "priv/{name}"),
            ok = filelib:ensure_dir(File),
            ok = file:write_file(File, "{version}"),
            {{ok, State}}."#
    );
    Release::new(name, version).file(&format!("src/{name}.erl"), source)
}

const HOOKS: &str = "{provider_hooks, [{post, [{compile, mark}]}]}";

fn mark_of(sandbox: &Sandbox, package: &str) -> String {
    sandbox.read(&format!("_build/dev/lib/{package}/priv/mark"))
}

#[test]
fn a_plugin_from_hex_is_locked_and_run_but_not_shipped() {
    let mut sandbox = rebar3_app("1");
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
fn each_package_has_its_own_version_of_a_plugin_and_none_moves_a_dependency() {
    let mut sandbox = rebar3_app("(Erlang ink) version");
    let user = |name, range| {
        novel(&sandbox, name, "1.0.0")
            .file("rebar.config", format!("{{plugins, [{{mark, {range:?}}}]}}. {HOOKS}."))
    };
    let releases = [user("east", "~> 1.0"), user("west", "2.0.0")].into_iter().chain([
        marker("mark", "1.4.0").requires("ink", "~> 1.0"),
        marker("mark", "2.0.0"),
        Release::new("ink", "1.0.0"),
        Release::new("ink", "2.0.0"),
    ]);
    let server = serve(&mut sandbox, releases);
    sandbox.depend_on_hex("east = \"1.0.0\"\nwest = \"1.0.0\"\nink = \">= 1.0.0\"");
    sandbox.prints("2.0.0");
    assert_eq!([mark_of(&sandbox, "east"), mark_of(&sandbox, "west")], ["1.4.0", "2.0.0"]);
    server.requests();
    sandbox.beamtalk(&["build", "--locked"]).succeeds().stderr_lacks("warning");
    assert_eq!(server.requests(), [""; 0]);
}

#[test]
fn a_locked_plugin_stays_until_it_is_updated() {
    let mut sandbox = rebar3_app("1");
    let config = format!("{{plugins, [mark]}}. {HOOKS}.");
    let letter = novel(&sandbox, "letter", "1.0.0").file("rebar.config", config);
    let server = serve(&mut sandbox, [letter, marker("mark", "1.0.0")]);
    sandbox.depend_on_hex("letter = \"1.0.0\"");
    sandbox.beamtalk(&["deps", "list"]).succeeds().stdout_has("(hex, to build with)");
    sandbox.beamtalk(&["deps", "fetch"]).succeeds();
    server.publish([marker("mark", "1.1.0")]);
    sandbox.beamtalk(&["deps", "outdated"]).succeeds().stdout_has("mark     1.0.0    1.1.0");
    sandbox.beamtalk(&["build"]).succeeds();
    assert_eq!(mark_of(&sandbox, "letter"), "1.0.0");
    sandbox.beamtalk(&["deps", "update", "mark"]).succeeds();
    sandbox.beamtalk(&["build"]).succeeds();
    assert_eq!(mark_of(&sandbox, "letter"), "1.1.0");
}

#[test]
fn a_plugin_that_a_script_names_is_fetched_however_it_is_named() {
    let mut sandbox = rebar3_app("1");
    let scripted = |name, plugins: &str| {
        let script = format!("[{plugins}, {HOOKS} | CONFIG].");
        novel(&sandbox, name, "1.0.0").file("rebar.config.script", script)
    };
    let releases = [
        scripted("plain", "{plugins, [mark]}"),
        scripted("computed", r#"{plugins, [list_to_atom("ma" ++ "rk")]}"#),
        // Only the real rebar3 has this function.
        scripted("internal", r#"{plugins, [rebar_utils:to_atom("mark")]}"#),
        marker("mark", "1.0.0"),
    ];
    let _server = serve(&mut sandbox, releases);
    for package in ["computed", "internal"] {
        sandbox.depend_on_hex(&format!("{package} = \"1.0.0\""));
        sandbox.beamtalk(&["build"]).succeeds();
        assert_eq!(mark_of(&sandbox, package), "1.0.0");
    }
    sandbox.depend_on_hex("plain = \"1.0.0\"");
    sandbox.beamtalk(&["deps", "fetch"]).succeeds();
    assert!(sandbox.read("beamtalk.lock").contains("name = \"mark\""));
    sandbox.beamtalk(&["build", "--offline", "--locked"]).succeeds();
    assert_eq!(mark_of(&sandbox, "plain"), "1.0.0");
}

#[test]
fn a_plugin_with_no_hook_is_used_only_if_it_adds_a_compiler() {
    let mut sandbox = rebar3_app("(Erlang drafted) value printString");
    let compiler = r#"-module(drafts).
        -export([init/1, context/1, needed_files/4, dependencies/3, compile/4, clean/2]).
        init(State) -> {ok, rebar_state:prepend_compilers(State, [?MODULE])}.
        context(App) ->
            Mappings = [{".erl", rebar_app_info:dir(App) ++ "/src"}],
            #{src_dirs => ["src"], include_dirs => [], src_ext => ".draft", out_mappings => Mappings}.
        needed_files(_, Files, _, _) -> {{[], []}, {Files, []}}.
        dependencies(_, _, _) -> [].
        compile(Draft, _, _, _) -> file:rename(Draft, filename:rootname(Draft) ++ ".erl").
        clean(_, _) -> ok."#;
    let user = |name, plugins| {
        novel(&sandbox, name, "1.0.0").file("rebar.config", format!("{{plugins, [{plugins}]}}."))
    };
    let releases = [
        user("essay", "drafts").file("src/drafted.draft", module("drafted", "", "9")),
        user("memo", "mark, erlfmt, nowhere"),
        Release::new("drafts", "1.0.0").file("src/drafts.erl", compiler),
        marker("mark", "1.0.0"),
    ];
    let _server = serve(&mut sandbox, releases);
    sandbox.depend_on_hex("essay = \"1.0.0\"\nmemo = \"1.0.0\"");
    let outcome = sandbox.beamtalk(&["run"]).stdout_is("9\n").stderr_has("essay 1.0.0 with rebar3");
    let outcome = outcome.stderr_has("Compiling memo 1.0.0\n").stderr_lacks("erlfmt");
    outcome.stderr_has("memo 1.0.0 goes without its rebar3 plugin nowhere");
}

#[test]
fn a_missing_plugin_that_a_hook_runs_is_an_error_that_names_both() {
    let mut sandbox = rebar3_app("1");
    let config = format!("{{plugins, [mark]}}. {HOOKS}.");
    let _server =
        serve(&mut sandbox, [Release::new("letter", "1.0.0").file("rebar.config", config)]);
    sandbox.depend_on_hex("letter = \"1.0.0\"");
    let outcome = sandbox.beamtalk(&["build"]).fails().stderr_has("mark was not found");
    outcome.stderr_has("letter 1.0.0 requires the rebar3 plugin mark").stderr_has("beamtalk.toml:");
}
