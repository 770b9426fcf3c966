%% What a module needs from others, as OTP's preprocessor reads it. None of its code is run.
-module(beamtalk_worker_scan).

-export([scan/3, preprocess/2]).

%% `Runtime` lists the folders that hold the modules of Beamtalk's runtime.
-spec scan(file:filename(), [term()], [file:filename()]) -> map().
scan(Path, Options, Runtime) ->
    Forms = preprocess(Path, Options),
    Attributes = [{Name, Value} || {attribute, _, Name, Value} <- Forms],
    Compile = lists:flatten(proplists:get_all_values(compile, Attributes)),
    Calls = lists:usort(runtime_calls(Forms, "")),
    #{
        module => atoms([module], Attributes),
        behaviours => atoms([behaviour, behavior], Attributes),
        transforms => atoms([parse_transform, core_transform], Compile),
        uses_eunit => lists:keymember("eunit.hrl", 1, files(Attributes)),
        forms => erlang:md5(term_to_binary([Form || Form <- Forms, not is_file(Form)])),
        missing_calls => missing(Calls, Runtime)
    }.

%% The folders and settings are those that the compiler gives the preprocessor.
-spec preprocess(file:filename(), [term()]) -> [tuple()].
preprocess(Path, Options) ->
    Settings = [
        {includes, [".", filename:dirname(Path) | [Folder || {i, Folder} <- Options]]},
        {macros, [Name || {d, Name} <- Options] ++ [{Name, Is} || {d, Name, Is} <- Options]},
        {default_encoding, utf8},
        {location, {1, 1}}
    ],
    case epp:parse_file(Path, Settings) of
        {ok, Forms} -> Forms;
        %% Compiling it will say why.
        {error, _} -> []
    end.

atoms(Keys, Pairs) ->
    [Value || {Key, Value} <- Pairs, lists:member(Key, Keys), is_atom(Value)].

files(Attributes) ->
    [{filename:basename(File), Line} || {file, {File, Line}} <- Attributes].

is_file({attribute, _, file, _}) -> true;
is_file(_) -> false.

runtime_calls([], _File) ->
    [];
runtime_calls([{attribute, _, file, {File, _}} | Forms], _File) ->
    runtime_calls(Forms, File);
runtime_calls([Form | Forms], File) ->
    [
        {Module, Function, Arity, File, erl_anno:line(At), column(At)}
     || {At, Module, Function, Arity} <- calls(Form),
        is_atom(Module),
        lists:prefix("beamtalk_", atom_to_list(Module))
    ] ++ runtime_calls(Forms, File).

column(At) ->
    case erl_anno:column(At) of
        undefined -> 1;
        Column -> Column
    end.

calls({attribute, At, import, {Module, Functions}}) ->
    [{At, Module, Function, Arity} || {Function, Arity} <- Functions];
calls({attribute, _, record, {_, Fields}}) ->
    calls(Fields);
calls({attribute, _, _, _}) ->
    [];
calls({error, _}) ->
    [];
calls({call, _, {remote, _, {atom, At, Module}, {atom, _, Function}}, Arguments}) ->
    [{At, Module, Function, length(Arguments)} | calls(Arguments)];
calls({'fun', _, {function, {atom, At, Module}, {atom, _, Function}, {integer, _, Arity}}}) ->
    [{At, Module, Function, Arity}];
calls(Node) when is_tuple(Node) ->
    calls(tuple_to_list(Node));
calls([Node | Nodes]) ->
    calls(Node) ++ calls(Nodes);
calls(_) ->
    [].

missing(Calls, Runtime) ->
    Modules = lists:usort([element(1, Call) || Call <- Calls]),
    Known = [{Module, Export} || Module <- Modules, Export <- exports(Module, Runtime)],
    [Call || {M, F, A, _, _, _} = Call <- Calls, not lists:member({M, {F, A}}, Known)].

exports(Module, Runtime) ->
    Beams = [filename:join(Folder, atom_to_list(Module) ++ ".beam") || Folder <- Runtime],
    [
        Export
     || Beam <- Beams,
        {ok, {_, [{exports, Exports}]}} <- [beam_lib:chunks(Beam, [exports])],
        Export <- Exports
    ].
