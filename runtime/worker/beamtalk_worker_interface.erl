%% What a module exports, with its `-spec`s, for the type checker. None of its code is run.
-module(beamtalk_worker_interface).

-export([read/1]).

%% `source` is `installed` for a module of this OTP. `siblings` are the sources that may define the
%% types which it names, and `config` is a rebar.config or `none`.
-spec read(map()) -> map().
read(#{module := Module, source := installed} = Job) ->
    {Exports, Forms} = installed(Module),
    describe(Job, Exports, Forms, [debug_info]);
read(#{source := Path, options := Given, config := Config} = Job) ->
    Options = Given ++ configured(Config),
    Forms = beamtalk_worker_scan:preprocess(Path, Options),
    Callbacks = [{behaviour_info, 1} || attributes(callback, Forms) =/= []],
    Exports = [{module_info, 0}, {module_info, 1} | lists:append(attributes(export, Forms))],
    #{is_open := IsOpen} = Interface = describe(Job, Callbacks ++ Exports, Forms, Options),
    Interface#{
        is_open := IsOpen orelse may_export_more(Forms, Options),
        definitions := definitions(Forms, Path, Path)
    }.

describe(#{module := Module, siblings := Siblings} = Job, Exports, Forms, Options) ->
    Load = fun
        (Other) when Other =:= Module ->
            Forms;
        (Other) when is_map_key(Other, Siblings) ->
            beamtalk_worker_scan:preprocess(map_get(Other, Siblings), Options);
        (Other) ->
            installed_types(Other)
    end,
    Specs = maps:from_list([{unqualified(Key), Spec} || {Key, Spec} <- attributes(spec, Forms)]),
    Kinds =
        case {Job, lists:member(debug_info, Options)} of
            {#{is_runtime := true}, _} -> maps:from_keys(Exports, list);
            {_, true} -> beamtalk_charlist_spec:kinds(Exports, Forms);
            {_, false} -> beamtalk_charlist_spec:kinds(Exports, [])
        end,
    Deprecated = lists:flatten(attributes(deprecated, Forms)),
    Function = fun({Name, Arity} = Export) ->
        Clauses = beamtalk_worker_types:expand(maps:get(Export, Specs, []), Module, Load),
        Kind =
            case beamtalk_charlist:otp_kind(Module, Name, Arity) of
                unlisted -> map_get(Export, Kinds);
                Listed -> Listed
            end,
        {Name, Arity, Kind, Clauses, lists:flatmap(fun(It) -> advice(It, Export) end, Deprecated)}
    end,
    #{
        functions => lists:map(Function, lists:usort(Exports)),
        is_open => Exports =:= [] orelse lists:member({'$handle_undefined_function', 2}, Exports),
        definitions => []
    }.

attributes(Name, Forms) ->
    [Value || {attribute, _, Own, Value} <- Forms, Own =:= Name].

unqualified({_Module, Name, Arity}) -> {Name, Arity};
unqualified(Function) -> Function.

%% A module with no debug information has exports, but no forms.
installed(Module) ->
    case code:which(Module) of
        preloaded ->
            Beam = filename:join([code:lib_dir(erts), ebin, atom_to_list(Module) ++ ".beam"]),
            {Module:module_info(exports), forms(Beam)};
        [_ | _] = Beam ->
            case beamtalk_worker_reads:is_otps(Beam) andalso beam_lib:chunks(Beam, [exports]) of
                {ok, {_, [{exports, Exports}]}} -> {Exports, forms(Beam)};
                _ -> {[], []}
            end;
        _ ->
            {[], []}
    end.

%% Kept for the warm worker's next job, since decoding a large module takes milliseconds.
installed_types(Module) ->
    case persistent_term:get({?MODULE, Module}, []) of
        [] ->
            {_, Forms} = installed(Module),
            Types = [Form || {attribute, _, _, {_Name, _Type, _Parameters}} = Form <- Forms],
            persistent_term:put({?MODULE, Module}, Types),
            Types;
        Types ->
            Types
    end.

forms(Beam) ->
    case beam_lib:chunks(Beam, [debug_info]) of
        {ok, {_, [{_, {_, erl_abstract_code, {Forms, _}}}]}} when is_list(Forms) -> Forms;
        _ -> []
    end.

configured(none) ->
    [debug_info];
configured(File) ->
    Located = fun
        ({i, Folder}) -> {i, filename:absname(Folder, filename:dirname(File))};
        (Option) -> Option
    end,
    lists:map(Located, beamtalk_worker_config:erl_opts(beamtalk_worker_config:read_plain(File))).

%% A form that did not parse may have been an export. One that names a class's module is code.
may_export_more(Forms, Options) ->
    IsDoubtful = fun
        ({error, {_, epp, {undefined, Macro, _}}}) ->
            not lists:prefix("BT_CLASS_MODULE_", atom_to_list(Macro));
        ({error, _}) -> true;
        ({parse_transform, Transform}) -> not lists:member(Transform, [ms_transform, qlc]);
        ({core_transform, _}) -> true;
        (Other) -> Other =:= export_all
    end,
    Forms =:= [] orelse
        lists:any(IsDoubtful, Forms ++ Options ++ lists:flatten(attributes(compile, Forms))).

%% Where the functions of the source itself start.
definitions([{attribute, _, file, {File, _}} | Forms], _File, Source) ->
    definitions(Forms, File, Source);
definitions([{function, At, Name, Arity, _} | Forms], Source, Source) ->
    {Line, Column} = erl_anno:location(At),
    [{Name, Arity, Line, Column} | definitions(Forms, Source, Source)];
definitions([_ | Forms], File, Source) ->
    definitions(Forms, File, Source);
definitions([], _File, _Source) ->
    [].

%% What one entry of `-deprecated` says of a function: nothing, or a text that may be empty.
advice(module, _Function) ->
    [<<>>];
advice({Name, Arity}, Function) ->
    advice({Name, Arity, eventually}, Function);
advice({Name, Arity, Why}, {Own, OwnArity}) when
    Name =:= '_' orelse Name =:= Own, Arity =:= '_' orelse Arity =:= OwnArity
->
    [unicode:characters_to_binary([Why || io_lib:char_list(Why)])];
advice(_Other, _Function) ->
    [].
