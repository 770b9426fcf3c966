%% Puts new code in a running VM. Actors keep their state, and new fields get their defaults.
-module(beamtalk_reload).

-export([pin/1, define/2, from_disk/3, with_new_fields/1]).

%% Lists the classes that were typed or loaded, as a package's `.app` file does its own.
-define(SESSION, 'beamtalk@session').
%% An actor that is busy for longer gets its fields when it has finished.
-define(PATIENCE_MS, 1000).

-type code() :: {module(), file:filename(), binary()}.

%% Loads what is not loaded yet, so that a build which then fails changes nothing here.
-spec pin([atom()]) -> ok.
pin(Applications) ->
    _ = code:ensure_modules_loaded(modules_of(Applications)),
    ok.

-spec define([code()], binary()) -> ok.
define(Code, Description) ->
    %% Unchanged modules are skipped: the VM keeps two versions, and kills what runs an older one.
    load([Entry || {Module, _, Beam} = Entry <- Code, is_new(Module, Beam)]),
    {ok, Tokens, _} = erl_scan:string(unicode:characters_to_list(Description)),
    {ok, {application, _, Keys}} = erl_parse:parse_term(Tokens),
    _ = application:load({application, ?SESSION, Keys}),
    describe(?SESSION, Keys),
    take_effect().

%% Loads what differs on disk: all of it, or the module `Only` and the native modules and
%% protocols that it uses.
-spec from_disk([string()], [atom()], module() | all) -> [module()].
from_disk(Paths, Applications, Only) ->
    ok = code:add_pathsa(lists:reverse(Paths)),
    Described = [{Name, keys_on_disk(Name)} || Name <- Applications],
    Listed = fun(Key) -> lists:append([proplists:get_value(Key, Keys) || {_, Keys} <- Described]) end,
    Native = lists:append([Modules || {native_modules, Modules} <- Listed(env)]),
    Protocols = [Module || {protocols, Defined} <- Listed(env), {Module, _} <- Defined],
    Wanted =
        case Only of
            all -> Listed(modules);
            _ -> used([Only], Native ++ Protocols, [])
        end,
    Code = [
        {Module, File, Beam}
     || Wish <- Wanted, {Module, Beam, File} <- [code:get_object_code(Wish)], is_new(Module, Beam)
    ],
    load(Code),
    [describe(Name, Keys) || {Name, Keys} <- Described],
    take_effect(),
    %% Starts any dependency that is new.
    [{ok, _} = application:ensure_all_started(Name) || Name <- Listed(applications)],
    [Module || {Module, _, _} <- Code].

keys_on_disk(Application) ->
    _ = application:load(Application),
    {ok, [{application, _, Keys}]} =
        file:consult(code:where_is_file(atom_to_list(Application) ++ ".app")),
    Keys.

describe(Application, Keys) ->
    application:set_env([{Application, proplists:get_value(env, Keys)}]).

modules_of(Applications) ->
    [Module || Name <- Applications, Module <- proplists:get_value(modules, keys_on_disk(Name))].

used([], _Native, Found) ->
    Found;
used([Module | Rest], Native, Found) ->
    {_, Beam, _} = code:get_object_code(Module),
    {ok, {_, [{atoms, Atoms}]}} = beam_lib:chunks(Beam, [atoms]),
    Backing = [
        maps:get(native, Module:'$meta'(), nil)
     || erlang:function_exported(Module, '$meta', 0)
    ],
    Named = [Name || Name <- Backing ++ [Atom || {_, Atom} <- Atoms], lists:member(Name, Native)],
    used(lists:usort(Rest ++ Named) -- [Module | Found], Native, [Module | Found]).

is_new(Module, Beam) ->
    {ok, {_, Digest}} = beam_lib:md5(Beam),
    not erlang:module_loaded(Module) orelse Module:module_info(md5) =/= Digest.

%% All or nothing, except that a module with `-on_load` has to go by itself.
load(Code) ->
    _ = [code:purge(Module) || {Module, _, _} <- Code],
    case code:atomic_load(Code) of
        ok ->
            ok;
        {error, Refusals} ->
            case [Entry || {M, _, _} = Entry <- Code, lists:member({M, on_load_not_allowed}, Refusals)] of
                [] ->
                    error({cannot_load, Refusals});
                Alone ->
                    _ = [{module, M} = code:load_binary(M, File, Beam) || {M, File, Beam} <- Alone],
                    load(Code -- Alone)
            end
    end.

take_effect() ->
    beamtalk_registry:reread(),
    beamtalk_charlist_spec:forget(),
    Upgrades = [
        spawn_monitor(fun() -> catch sys:replace_state(Pid, upgrader(Actor), ?PATIENCE_MS) end)
     || Pid <- processes(),
        {dictionary, Entries} <- [process_info(Pid, dictionary)],
        {'$beamtalk_actor', Actor} <- Entries
    ],
    lists:foreach(fun({_, Monitor}) -> receive {'DOWN', Monitor, _, _, _} -> ok end end, Upgrades).

upgrader(Actor) ->
    fun(State) -> fill(beamtalk_class:of_value(Actor), with_new_fields(State)) end.

%% Every Value inside `Term`, with the fields that its class has gained.
-spec with_new_fields(term()) -> term().
with_new_fields([Head | Tail]) ->
    [with_new_fields(Head) | with_new_fields(Tail)];
with_new_fields(Map) when is_map(Map) ->
    Inner = maps:map(fun(_Key, Value) -> with_new_fields(Value) end, Map),
    case is_map_key('$beamtalk_class', Map) andalso catch beamtalk_class:of_value(Map) of
        {beamtalk_object, _, _, class} = Class -> fill(Class, Inner);
        _ -> Inner
    end;
with_new_fields(Other) ->
    Other.

%% Defaults may have effects, so they are evaluated only if one is needed.
fill(Class, Fields) ->
    Needed = beamtalk_value:field_names(Class, fields) -- beamtalk_value:field_names(Class, late),
    Missing = [Name || Name <- Needed, not is_map_key(Name, Fields)],
    case Missing =:= [] orelse map_get(package, beamtalk_class:meta(Class)) =:= stdlib of
        true -> Fields;
        false -> maps:merge(maps:with(Missing, beamtalk_value:defaults(Class, '$fields')), Fields)
    end.
