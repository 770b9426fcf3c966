%% Writes a release's boot scripts with systools, and tells the tool what to copy.
-module(beamtalk_release_maker).

-export([main/0]).

%% The standard library needs these, but leaves them out of its `.app` file so that not every VM
%% starts them.
-define(USED_LAZILY, [crypto]).

-spec main() -> no_return().
main() ->
    try
        beamtalk_launch_channel:send({made, erlang:system_info(version), make()})
    catch
        throw:{refused, Why} -> refuse(Why);
        throw:{bad_settings, _, _, _} = Fault -> beamtalk_launch_channel:send(Fault);
        Kind:Reason:Stack -> refuse(erl_error:format_exception(Kind, Reason, Stack))
    end,
    erlang:halt().

refuse(Why) ->
    beamtalk_launch_channel:send({refused, unicode:characters_to_binary(Why)}).

make() ->
    #{application := Package, version := Version, folder := Folder, settings := Settings} =
        beamtalk_launch_channel:open(),
    check_settings(Settings),
    code:which(systools) =/= non_existing orelse throw({refused, "OTP's sasl is not installed"}),
    Started = needed([Package], []),
    Loaded = needed(?USED_LAZILY ++ mentioned(Started), Started) -- Started,
    Entry = fun(Name, Type) -> {Name, key(Name, vsn), Type} end,
    Included = lists:append([key(Name, included_applications) || Name <- Started]),
    Permanent = [Entry(Name, permanent) || Name <- Started -- Included],
    Others = [Entry(Name, load) || Name <- lists:usort(Loaded ++ Included)],
    Release = {atom_to_list(Package), Version},
    write_boot(Folder, "start", Release, Permanent ++ Others),
    write_boot(Folder, "start_clean", Release, [Entry(kernel, permanent), Entry(stdlib, permanent)]),
    [{Name, key(Name, vsn), code:lib_dir(Name)} || Name <- Started ++ Loaded].

%% Otherwise a mistake in `sys.config` would show only when the release failed to boot.
check_settings(Text) ->
    Parsed =
        case erl_scan:string(Text, {1, 1}) of
            {ok, [], _} -> {ok, nothing};
            {ok, Tokens, _} -> erl_parse:parse_term(Tokens);
            {error, Fault, _} -> {error, Fault}
        end,
    case Parsed of
        {ok, List} when is_list(List) ->
            ok;
        {ok, _} ->
            throw({bad_settings, 1, 1, "expected a list"});
        {error, {{Line, Column}, Module, Why}} ->
            throw({bad_settings, Line, Column, unicode:characters_to_binary(Module:format_error(Why))})
    end.

needed([], Found) ->
    Found;
needed([Name | Rest], Found) ->
    case lists:member(Name, Found) of
        true ->
            needed(Rest, Found);
        false ->
            is_available(Name) orelse
                throw({refused, ["the application ", atom_to_list(Name), " is not installed"]}),
            Absent = [App || App <- key(Name, optional_applications), not is_available(App)],
            Direct = key(Name, applications) ++ key(Name, included_applications),
            needed((Direct -- Absent) ++ Rest, Found ++ [Name])
    end.

is_available(Name) ->
    lists:member(application:load(Name), [ok, {error, {already_loaded, Name}}]).

key(Name, Key) ->
    case application:get_key(Name, Key) of
        {ok, Value} -> Value;
        undefined -> []
    end.

%% A manifest cannot list OTP's applications, so they are found from the modules that code names.
mentioned(Applications) ->
    Owners = maps:from_list([
        {list_to_atom(filename:basename(Beam, ".beam")), list_to_atom(filename:basename(App, ".app"))}
     || App <- filelib:wildcard("*/ebin/*.app", code:lib_dir()),
        Beam <- filelib:wildcard("*.beam", filename:join(code:lib_dir(), filename:dirname(App)))
    ]),
    Own = Applications -- [beamtalk_runtime, beamtalk_stdlib | maps:values(Owners)],
    Named = [Name || App <- Own, Module <- key(App, modules), Name <- named_by(Module)],
    lists:usort(maps:values(maps:with(Named, Owners))) -- [erts].

%% `(Erlang ssl) …` adds nothing to the module's imports, but does leave the atom `ssl` in it.
named_by(Module) ->
    case {beam_lib:chunks(code:which(Module), [imports, atoms]), atom_to_list(Module)} of
        {{ok, {_, [_, {atoms, Atoms}]}}, "bt@" ++ _} -> [Atom || {_, Atom} <- Atoms];
        {{ok, {_, [{imports, Imports}, _]}}, _} -> [Callee || {Callee, _, _} <- Imports];
        _ -> []
    end.

write_boot(Folder, Name, Release, Applications) ->
    Base = filename:join(Folder, Name),
    Term = {release, Release, {erts, erlang:system_info(version)}, Applications},
    Text = unicode:characters_to_binary(io_lib:format("~tp.~n", [Term])),
    ok = file:write_file(Base ++ ".rel", Text),
    case systools:make_script(Base, [silent, no_warn_sasl, no_dot_erlang]) of
        {ok, _, _Warnings} -> ok;
        {error, Module, Why} -> throw({refused, Module:format_error(Why)})
    end.
