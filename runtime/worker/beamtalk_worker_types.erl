%% Expands the named types and constraints of a `-spec` into a few plain forms.
-module(beamtalk_worker_types).

-export([expand/3]).

%% `unknown` lists the spec's variables that stood inside it.
-type type() ::
    none | integer | char | float | atom | binary | utf8 | pid | port | reference | function
    | {atom, atom()}
    | {variable, atom()}
    | {unknown, [atom()]}
    | {list, type()}
    | {tuple, [type()]}
    | {map, type(), type()}
    | {function, [type()], type()}
    | {union, [type()]}.
-type load() :: fun((module()) -> [erl_parse:abstract_form()]).

-define(UNKNOWN, {unknown, []}).
%% How many lists, tuples, maps and funs may be inside one another.
-define(DEEPEST, 3).
%% How many named types may lead to one another.
-define(LONGEST_CHAIN, 8).

-record(scope, {
    module :: module(),
    load :: load(),
    %% The spec's constraints, or a named type's arguments, each with the scope that it is from.
    bound = #{} :: #{atom() => {tuple(), #scope{} | own}},
    %% The named types that are being expanded.
    chain = [] :: [mfa()]
}).

%% Each clause as its parameters, with their names or `'_'`, and its result.
-spec expand([tuple()], module(), load()) -> [{[{atom(), type()}], type()}].
expand(Clauses, Module, Load) ->
    [clause(Clause, #scope{module = Module, load = Load}) || Clause <- Clauses].

clause({type, _, bounded_fun, [Fun, Constraints]}, Scope) ->
    Bound = [
        {Name, {Type, own}}
     || {type, _, constraint, [_, [{var, _, Name}, Type]]} <- Constraints, not is_any(Type)
    ],
    clause(Fun, Scope#scope{bound = maps:from_list(Bound)});
clause({type, _, 'fun', [{type, _, product, Parameters}, Result]}, Scope) ->
    Named = [{name(Parameter), type(Parameter, Scope, 0)} || Parameter <- Parameters],
    {Named, type(Result, Scope, 0)}.

is_any({type, _, Name, []}) -> Name =:= term orelse Name =:= any;
is_any(_) -> false.

name({var, _, Name}) -> Name;
name({ann_type, _, [Variable, _]}) -> name(Variable);
name(_) -> '_'.

type(Type, Scope, Depth) when Depth > ?DEEPEST ->
    unknown(Type, Scope);
type({ann_type, _, [_Name, Type]}, Scope, Depth) ->
    type(Type, Scope, Depth);
type({var, _, Name}, Scope, Depth) ->
    case bound(Name, Scope) of
        {Type, Outer} -> type(Type, Outer, Depth);
        free -> {variable, Name};
        unknown -> ?UNKNOWN
    end;
type({atom, _, Name}, _Scope, _Depth) ->
    {atom, Name};
type(Number, _Scope, _Depth) when
    element(1, Number) =:= integer; element(1, Number) =:= char; element(1, Number) =:= op
->
    integer;
type({remote_type, _, [{atom, _, unicode}, {atom, _, unicode_binary}, []]}, _Scope, _Depth) ->
    utf8;
type({remote_type, _, [{atom, _, Module}, {atom, _, Name}, Arguments]}, Scope, Depth) ->
    named(Module, Name, Arguments, Scope, Depth);
type({user_type, _, Name, Arguments}, #scope{module = Module} = Scope, Depth) ->
    named(Module, Name, Arguments, Scope, Depth);
type({type, _, union, Members}, Scope, Depth) ->
    union([type(Member, Scope, Depth) || Member <- Members]);
type({type, _, Name, [Element]}, Scope, Depth) when Name =:= list; Name =:= nonempty_list ->
    {list, type(Element, Scope, Depth + 1)};
%% Only a pair that is the whole result becomes a Result. Of other tuples, the tag is enough.
type({type, _, tuple, [_, _] = Pair}, Scope, 0) ->
    {tuple, [type(Element, Scope, 1) || Element <- Pair]};
type({type, _, tuple, [First | Others]}, Scope, _Depth) ->
    {tuple, [type(First, Scope, ?DEEPEST) | [unknown(Other, Scope) || Other <- Others]]};
type({type, _, record, [{atom, _, Name} | Fields]}, Scope, _Depth) ->
    {tuple, [{atom, Name}, unknown(Fields, Scope)]};
type({type, _, map, Fields}, Scope, Depth) when is_list(Fields) ->
    {Keys, Values} = lists:unzip([{Key, Value} || {type, _, _, [Key, Value]} <- Fields]),
    Union = fun(Types) -> union([type(Type, Scope, Depth + 1) || Type <- Types]) end,
    {map, Union(Keys), Union(Values)};
type({type, _, 'fun', [{type, _, product, Parameters}, Result]}, Scope, Depth) ->
    Types = [type(Parameter, Scope, Depth + 1) || Parameter <- Parameters],
    {function, Types, type(Result, Scope, Depth + 1)};
type({type, _, Name, Arguments} = Type, Scope, _Depth) when is_list(Arguments) ->
    case unknown(Type, Scope) of
        ?UNKNOWN -> built_in(Name);
        WithVariables -> WithVariables
    end;
type(Other, Scope, _Depth) ->
    unknown(Other, Scope).

built_in(Name) when
    Name =:= integer; Name =:= non_neg_integer; Name =:= pos_integer; Name =:= neg_integer;
    Name =:= range; Name =:= byte; Name =:= arity
->
    integer;
built_in(Name) when
    Name =:= char; Name =:= float; Name =:= pid; Name =:= port; Name =:= reference
->
    Name;
built_in(Name) when Name =:= atom; Name =:= module; Name =:= node -> atom;
built_in(Name) when Name =:= none; Name =:= no_return -> none;
built_in(Name) when Name =:= 'fun'; Name =:= function -> function;
built_in(Name) when Name =:= string; Name =:= nonempty_string -> {list, char};
built_in(Name) when Name =:= list; Name =:= nonempty_list -> {list, ?UNKNOWN};
built_in(Name) when Name =:= binary; Name =:= nonempty_binary; Name =:= bitstring -> binary;
%% Functions that say `iolist()` often take and answer a binary too.
built_in(Name) when Name =:= iodata; Name =:= iolist -> {union, [binary, {list, ?UNKNOWN}]};
built_in(maybe_improper_list) -> {list, ?UNKNOWN};
built_in(nil) -> {list, none};
built_in(number) -> {union, [integer, float]};
built_in(boolean) -> {union, [{atom, true}, {atom, false}]};
built_in(timeout) -> {union, [integer, {atom, infinity}]};
built_in(mfa) -> {tuple, [atom, atom, integer]};
built_in(_Other) -> ?UNKNOWN.

union(Types) ->
    Members = fun
        ({union, Inner}) -> Inner;
        (none) -> [];
        (Type) -> [Type]
    end,
    case lists:uniq(lists:flatmap(Members, Types)) of
        [] -> none;
        [Only] -> Only;
        Several -> {union, Several}
    end.

%% A constraint is out of its own sight, which ends a recursive one.
bound('_', _Scope) ->
    unknown;
bound(Name, #scope{bound = Bound, chain = Chain} = Scope) ->
    case Bound of
        #{Name := {Type, own}} -> {Type, Scope#scope{bound = Bound#{Name := {{var, 0, '_'}, own}}}};
        #{Name := Argument} -> Argument;
        _ when Chain =:= [] -> free;
        _ -> unknown
    end.

named(Module, Name, Arguments, #scope{chain = Chain} = Scope, Depth) ->
    Key = {Module, Name, length(Arguments)},
    MayExpand = length(Chain) < ?LONGEST_CHAIN andalso not lists:member(Key, Chain),
    case MayExpand andalso definitions(Module, Scope) of
        #{Key := {Parameters, Type}} ->
            Bound = maps:from_list(lists:zip(Parameters, [{It, Scope} || It <- Arguments])),
            type(Type, Scope#scope{module = Module, bound = Bound, chain = [Key | Chain]}, Depth);
        _ ->
            unknown(Arguments, Scope)
    end.

%% Opaque types are left out. A job has a process of its own, so it reads each module once.
definitions(Module, #scope{load = Load}) ->
    case get({?MODULE, Module}) of
        undefined ->
            Definitions = maps:from_list([
                {{Module, Name, length(Parameters)}, {lists:map(fun name/1, Parameters), Type}}
             || {attribute, _, Kind, {Name, Type, Parameters}} <- Load(Module),
                Kind =:= type orelse Kind =:= nominal
            ]),
            put({?MODULE, Module}, Definitions),
            Definitions;
        Definitions ->
            Definitions
    end.

unknown(Types, Scope) ->
    {unknown, lists:usort(variables(Types, Scope))}.

variables({ann_type, _, [_Name, Type]}, Scope) ->
    variables(Type, Scope);
variables({var, _, Name}, Scope) ->
    case bound(Name, Scope) of
        {Type, Outer} -> variables(Type, Outer);
        free -> [Name];
        unknown -> []
    end;
variables(Form, Scope) when tuple_size(Form) > 2 ->
    variables(element(tuple_size(Form), Form), Scope);
variables(Forms, Scope) when is_list(Forms) ->
    lists:flatmap(fun(Form) -> variables(Form, Scope) end, Forms);
variables(_Leaf, _Scope) ->
    [].
