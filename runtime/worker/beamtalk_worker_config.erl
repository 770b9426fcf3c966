%% Reads a package's rebar3 settings as rebar3 does for a dependency. Its scripts are run.
-module(beamtalk_worker_config).

-export([read/0, read_plain/1, consult/1, all/2, erl_opts/1]).
%% What scripts call in rebar3.
-export([main/1, get_arch/0, is_arch/1, otp_release/0, wordsize/0, log/2]).
-export_type([config/0]).

%% The `prod` profile's settings come last. A key may be repeated.
-type config() :: [{term(), term()}].

%% The version of rebar3 that a script is given.
-define(REBAR3_VERSION, "3.24.0").

%% Of the package in the working folder. It raises an error if the settings cannot be read.
-spec read() -> config().
read() ->
    for_dependency(consult("rebar.config")).

%% As read/0, of the given file, and without its script.
-spec read_plain(file:filename()) -> config().
read_plain(File) ->
    for_dependency(terms(File)).

for_dependency(Terms) ->
    Config = [Pair || {_, _} = Pair <- Terms],
    Profiles = proplists:get_value(profiles, Config, []),
    last_of_each(Config) ++ last_of_each(proplists:get_value(prod, Profiles, [])).

last_of_each(Pairs) ->
    maps:to_list(maps:from_list(Pairs)).

%% The items of the list under `Key`, with those that the profile adds.
-spec all(atom(), config()) -> [term()].
all(Key, Config) ->
    lists:append(proplists:get_all_values(Key, Config)).

%% The terms in `File`, as `File.script` changes them. A missing file has none.
-spec consult(file:filename()) -> [term()].
consult(File) ->
    Terms = terms(File),
    Script = filename:absname(File ++ ".script"),
    case filelib:is_regular(Script) of
        true -> evaluate(Script, Terms);
        false -> Terms
    end.

terms(File) ->
    case file:consult(File) of
        {ok, Found} -> Found;
        {error, enoent} -> [];
        {error, Reason} -> error({unreadable, File, file:format_error(Reason)})
    end.

evaluate(Script, Terms) ->
    imitate_rebar3(),
    {ok, Folder} = file:get_cwd(),
    Variables = os:env(),
    WithConfig = erl_eval:add_binding('CONFIG', Terms, erl_eval:new_bindings()),
    Result = file:script(Script, erl_eval:add_binding('SCRIPT', Script, WithConfig)),
    %% What a script changes must not reach the next package.
    ok = file:set_cwd(Folder),
    _ = [os:unsetenv(Name) || {Name, _} <- os:env() -- Variables],
    _ = [os:putenv(Name, Value) || {Name, Value} <- Variables -- os:env()],
    case Result of
        {ok, List} when is_list(List) -> List;
        {ok, Term} -> [Term];
        {error, Reason} -> error({unreadable, filename:basename(Script), file:format_error(Reason)})
    end.

%% Many scripts ask which rebar runs them, and would otherwise give the settings for rebar 2.
imitate_rebar3() ->
    Logging = [{Level, 2, log} || Level <- [debug, info, warn, error, console]],
    Platform = [{Name, 0, Name} || Name <- [get_arch, otp_release, wordsize]],
    define(rebar3, [{main, 1, main}]),
    define(rebar_api, Logging ++ Platform),
    define(rebar_utils, [{is_arch, 1, is_arch} | Platform]),
    _ = application:load({application, rebar, [{vsn, ?REBAR3_VERSION}]}),
    true = os:putenv("REBAR_PROFILE", "prod"),
    ok.

%% Loads `Module`, whose functions call those of this one.
define(Module, Functions) ->
    At = erl_anno:new(1),
    Function = fun({Name, Arity, Own}) ->
        Arguments = [{var, At, list_to_atom([$A, $0 + N])} || N <- lists:seq(1, Arity)],
        Call = {call, At, {remote, At, {atom, At, ?MODULE}, {atom, At, Own}}, Arguments},
        {function, At, Name, Arity, [{clause, At, Arguments, [], [Call]}]}
    end,
    case erlang:module_loaded(Module) of
        true ->
            ok;
        false ->
            Forms = [{attribute, At, module, Module} | lists:map(Function, Functions)],
            {ok, Module, Beam} = compile:noenv_forms(Forms, [export_all]),
            {module, Module} = code:load_binary(Module, atom_to_list(Module), Beam),
            ok
    end.

%% The options for the compiler, with `platform_define` and `defines` made into macros.
-spec erl_opts(config()) -> [term()].
erl_opts(Config) ->
    Defined = [{d, list_to_atom(Name)} || Name <- all(defines, Config)],
    Given = lists:uniq(lists:flatmap(fun for_platform/1, Defined ++ all(erl_opts, Config))),
    {Debugging, Others} = lists:partition(fun is_debug_option/1, Given),
    [Last || Last <- [lists:last([debug_info | Debugging])], Last =/= no_debug_info] ++ Others.

for_platform({platform_define, Pattern, Name}) -> [{d, Name} || is_arch(Pattern)];
for_platform({platform_define, Pattern, Name, Value}) -> [{d, Name, Value} || is_arch(Pattern)];
for_platform(Option) -> [Option].

is_debug_option({debug_info_key, _}) -> true;
is_debug_option(Option) -> Option =:= debug_info orelse Option =:= no_debug_info.

-spec main([string()]) -> no_return().
main(_Arguments) ->
    error(needs_rebar3).

-spec log(io:format(), [term()]) -> ok.
log(_Format, _Arguments) ->
    ok.

-spec is_arch(string()) -> boolean().
is_arch(Pattern) ->
    re:run(get_arch(), Pattern, [{capture, none}, unicode]) =:= match.

%% As in `25.2.3-x86_64-pc-linux-gnu-64`.
-spec get_arch() -> string().
get_arch() ->
    lists:concat([otp_release(), "-", erlang:system_info(system_architecture), "-", wordsize()]).

-spec otp_release() -> string().
otp_release() ->
    Release = erlang:system_info(otp_release),
    File = filename:join([code:root_dir(), releases, Release, "OTP_VERSION"]),
    case erl_prim_loader:get_file(File) of
        {ok, Version, _} -> string:trim(binary_to_list(Version), trailing, "*\n");
        error -> Release
    end.

-spec wordsize() -> string().
wordsize() ->
    integer_to_list(8 * erlang:system_info({wordsize, external})).
