%% Whether a function's lists of integers are text, by its name, its `-spec`, or failing that the
%% literals that it answers. A module's debug information is read once, on first need.
-module(beamtalk_charlist_spec).

-export([kind/3, kinds/2, forget/0]).

-type kind() :: beamtalk_charlist:kind().

-spec kind(module(), atom(), arity()) -> kind().
kind(Module, Function, Arity) ->
    Kinds =
        case persistent_term:get({?MODULE, Module}, undefined) of
            undefined ->
                Read = read(Module),
                persistent_term:put({?MODULE, Module}, Read),
                Read;
            Known ->
                Known
        end,
    maps:get({Function, Arity}, Kinds, unknown).

%% For when modules have been loaded anew.
-spec forget() -> ok.
forget() ->
    _ = [persistent_term:erase(Key) || {{?MODULE, _} = Key, _} <- persistent_term:get()],
    ok.

read(Module) ->
    Exports = Module:module_info(exports),
    case application:get_application(Module) of
        {ok, Ours} when Ours =:= beamtalk_runtime; Ours =:= beamtalk_stdlib ->
            maps:from_keys(Exports, list);
        _ ->
            kinds(Exports, forms(Module))
    end.

%% The compile worker asks this too, so that the type checker expects what a call will answer.
-spec kinds([{atom(), arity()}], [tuple()]) -> #{{atom(), arity()} => kind()}.
kinds(Exports, Forms) ->
    Definitions = maps:from_list(lists:flatmap(fun definition/1, Forms)),
    maps:from_list([{Export, export_kind(Export, Definitions)} || Export <- Exports]).

forms(Module) ->
    case code:get_object_code(Module) of
        {_, Beam, _} ->
            case beam_lib:chunks(Beam, [debug_info]) of
                {ok, {_, [{_, {_, erl_abstract_code, {Forms, _}}}]}} when is_list(Forms) -> Forms;
                _ -> []
            end;
        error ->
            []
    end.

definition({attribute, _, spec, {{Name, Arity}, Clauses}}) ->
    [{{spec, Name, Arity}, Clauses}];
definition({attribute, _, Attribute, {Name, Type, Parameters}}) when
    Attribute =:= type; Attribute =:= opaque; Attribute =:= nominal
->
    [{{type, Name, length(Parameters)}, Type}];
definition({function, _, Name, Arity, Clauses}) ->
    [{{function, Name, Arity}, Clauses}];
definition(_Form) ->
    [].

export_kind({Name, Arity}, Definitions) ->
    case {lists:suffix("to_list", atom_to_list(Name)), Definitions} of
        {true, _} -> list;
        {_, #{{spec, Name, Arity} := Clauses}} -> combined(types(Clauses, Definitions));
        {_, #{{function, Name, Arity} := Clauses}} -> combined(literals(Clauses));
        _ -> unknown
    end.

%% `other` is a list of something else than integers, so it matters only when empty.
combined(Kinds) ->
    case lists:usort(Kinds) of
        [text] -> text;
        [other, text] -> text_or_list;
        [list] -> list;
        [list, other] -> list;
        _ -> unknown
    end.

%%% The kinds of list that a type allows, bare or inside `{ok, _}`

types(Types, Definitions) ->
    lists:flatmap(fun(Type) -> type(Type, Definitions) end, Types).

type({type, _, 'fun', [_Parameters, Result]}, Definitions) ->
    type(Result, Definitions);
type({type, _, bounded_fun, [Fun, Constraints]}, Definitions) ->
    Bounds = [{{var, Name}, Type} || {type, _, constraint, [_, [{var, _, Name}, Type]]} <- Constraints],
    type(Fun, maps:merge(Definitions, maps:from_list(Bounds)));
type({type, _, union, Types}, Definitions) ->
    types(Types, Definitions);
type({type, _, tuple, [{atom, _, ok}, Type]}, Definitions) ->
    type(Type, Definitions);
type({ann_type, _, [_Name, Type]}, Definitions) ->
    type(Type, Definitions);
type({var, _, Name}, Definitions) ->
    named_type({var, Name}, Definitions);
type({user_type, _, Name, Parameters}, Definitions) ->
    named_type({type, Name, length(Parameters)}, Definitions);
type({remote_type, _, [{atom, _, Module}, {atom, _, Name}, _]}, _Definitions) ->
    [remote_type(Module, Name)];
type({type, _, Name, []}, _Definitions) when Name =:= string; Name =:= nonempty_string ->
    [text];
type({type, _, Name, Elements}, _Definitions) when Name =:= list; Name =:= nonempty_list ->
    case Elements of
        [{type, _, char, []}] -> [text];
        [{type, _, Element, _}] when Element =:= string; Element =:= tuple -> [other];
        _ -> [list]
    end;
type({type, _, Name, []}, _Definitions) when
    Name =:= term; Name =:= any; Name =:= iodata; Name =:= iolist
->
    [unknown];
type(_NoList, _Definitions) ->
    [].

%% Removing the definition ends a recursive type. An unbound variable is the caller's own data.
named_type(Key, Definitions) ->
    case maps:take(Key, Definitions) of
        {Type, Others} -> type(Type, Others);
        error -> [list]
    end.

remote_type(Module, Name) ->
    Texts = [
        {file, filename}, {file, filename_all}, {file, name}, {file, name_all}, {inet, hostname},
        {io_lib, chars}, {unicode, chardata}, {unicode, charlist}, {uri_string, uri_string}
    ],
    case lists:member({Module, Name}, Texts) of
        true -> text;
        false -> unknown
    end.

%%% The kinds of list that a function's last expressions spell

literals(Clauses) ->
    lists:flatmap(fun({clause, _, _, _, Body}) -> literal(lists:last(Body)) end, Clauses).

literal({string, _, _}) -> [text];
literal({nil, _}) -> [other];
literal({cons, _, {integer, _, _}, _}) -> [list];
literal({lc, _, _, _}) -> [list];
literal({call, _, {remote, _, {atom, _, lists}, {atom, _, seq}}, _}) -> [list];
literal({op, _, '++', {string, _, _}, _}) -> [text];
literal({op, _, '++', _, Right}) -> literal(Right);
literal({tuple, _, [{atom, _, ok}, Value]}) -> literal(Value);
literal({'case', _, _, Clauses}) -> literals(Clauses);
literal({'if', _, Clauses}) -> literals(Clauses);
literal({NoList, _, _}) when NoList =:= atom; NoList =:= tuple -> [];
literal(_Computed) -> [unknown].
