%% Reads EUnit's many ways to write a set of tests, one level at a time.
-module(beamtalk_eunit_set).

-export([has_tests/1, functions/1, read/1]).

-export_type([set/0, place/0]).

-type place() :: local | spawn.
%% Each `term()` is a set that is yet to be read.
-type set() ::
    {test, fun(() -> term())}
    | {list, [term()]}
    | {generator, fun(() -> term())}
    | {titled, binary(), term()}
    | {line, non_neg_integer(), term()}
    | {timeout, non_neg_integer(), term()}
    | {order, inorder | {inparallel, non_neg_integer()}, term()}
    | {spawn, term()}
    | {fixture, place(), fun(() -> term()), fun((term()) -> term()), term()}
    | {bad, term()}.

-spec has_tests(module()) -> boolean().
has_tests(Module) ->
    %% A module that will not load is reported when its tests run.
    not is_loadable(Module) orelse functions(Module) =/= [].

is_loadable(Module) ->
    code:ensure_loaded(Module) =:= {module, Module}.

%% The module's `…_test/0` and `…_test_/0`, each with its set.
-spec functions(module()) -> [{atom(), term()}].
functions(Module) ->
    [
        {Name, {Kind, Module, Name}}
     || {Name, 0} <- Module:module_info(exports),
        {Ending, Kind} <- [{"_test", test}, {"_test_", generator}],
        lists:suffix(Ending, atom_to_list(Name))
    ].

-spec read(term()) -> set().
read(Test) when is_function(Test, 0) ->
    {test, Test};
read({test, Module, Function}) when is_atom(Module), is_atom(Function) ->
    {test, fun Module:Function/0};
read({Line, Set}) when is_integer(Line), Line >= 0 ->
    {line, Line, Set};
read({{Module, Function, Arity}, Set}) when is_atom(Module), is_atom(Function), is_integer(Arity) ->
    read(Set);
read({generator, Generator}) when is_function(Generator, 0) ->
    {generator, Generator};
read({generator, Generator, {_, _, _}}) ->
    read({generator, Generator});
read({generator, Module, Function}) when is_atom(Module), is_atom(Function) ->
    {generator, fun Module:Function/0};
read({timeout, Seconds, Set}) when is_number(Seconds), Seconds >= 0 ->
    {timeout, min(round(Seconds * 1000), 16#FFFFFFFF), Set};
read({inorder, Set}) ->
    {order, inorder, Set};
read({inparallel, Set}) ->
    {order, {inparallel, 0}, Set};
read({inparallel, Most, Set}) when is_integer(Most), Most >= 0 ->
    {order, {inparallel, Most}, Set};
read({spawn, Set}) ->
    {spawn, Set};
read({with, Value, Tests}) when length(Tests) >= 0 ->
    {list, [fun() -> Test(Value) end || Test <- Tests]};
read({module, Module}) when is_atom(Module) ->
    Titled = fun() -> [{atom_to_binary(Name), Set} || {Name, Set} <- functions(Module)] end,
    {titled, atom_to_binary(Module), {generator, Titled}};
read(Name) when is_atom(Name) ->
    case is_loadable(Name) of
        true -> read({module, Name});
        false -> {bad, Name}
    end;
read(Set) when is_tuple(Set), tuple_size(Set) >= 2 ->
    read_tuple(tuple_to_list(Set), Set);
read([Character | _] = Path) when is_integer(Character) ->
    by_eunit(Path);
read([Set | Rest]) ->
    %% EUnit allows a set as the tail of a list.
    {list, if length(Rest) >= 0 -> [Set | Rest]; true -> [Set, Rest] end};
read([]) ->
    {list, []};
read(Other) ->
    {bad, Other}.

read_tuple([Title | Rest], Set) when is_binary(Title); is_list(Title) ->
    case {catch unicode:characters_to_binary(Title), Rest} of
        {Text, [Only]} when is_binary(Text) -> {titled, Text, Only};
        {Text, _} when is_binary(Text) -> {titled, Text, list_to_tuple(Rest)};
        _ -> {bad, Set}
    end;
read_tuple([Kind | Parts], Set) when Kind =:= setup; Kind =:= foreach; Kind =:= foreachx ->
    case Parts of
        [Place | Rest] when Place =:= local; Place =:= spawn -> fixture(Kind, Place, Rest, Set);
        [{spawn, _Node} | _] -> by_eunit(Set);
        _ -> fixture(Kind, spawn, Parts, Set)
    end;
read_tuple([Kind | _], Set) when
    Kind =:= node; Kind =:= spawn; Kind =:= application; Kind =:= file; Kind =:= dir
->
    by_eunit(Set);
read_tuple([Module, Function], _Set) when is_atom(Module), is_atom(Function) ->
    read({test, Module, Function});
read_tuple(_Parts, Set) ->
    {bad, Set}.

fixture(setup, _Place, [Setups, _Body], Set) when is_list(Setups) ->
    by_eunit(Set);
fixture(foreachx, Place, [Setup, Pairs], Set) ->
    fixture(foreachx, Place, [Setup, fun(_, _) -> ok end, Pairs], Set);
fixture(Kind, Place, [Setup, Body], Set) ->
    fixture(Kind, Place, [Setup, fun(_) -> ok end, Body], Set);
fixture(setup, Place, [Setup, Cleanup, {with, Tests}], Set) ->
    fixture(setup, Place, [Setup, Cleanup, fun(Value) -> {with, Value, Tests} end], Set);
fixture(setup, Place, [Setup, Cleanup, Body], _Set) when
    is_function(Setup, 0), is_function(Cleanup, 1)
->
    {fixture, Place, Setup, Cleanup, Body};
fixture(foreach, Place, [Setup, Cleanup, Bodies], _Set) when length(Bodies) >= 0 ->
    {list, [{setup, Place, Setup, Cleanup, Body} || Body <- Bodies]};
fixture(foreachx, Place, [Setup, Cleanup, Pairs], Set) when length(Pairs) >= 0 ->
    Sets = [
        {setup, Place, fun() -> Setup(X) end, fun(Value) -> Cleanup(X, Value) end,
            fun(Value) -> Body(X, Value) end}
     || {X, Body} <- Pairs
    ],
    if length(Sets) =:= length(Pairs) -> {list, Sets}; true -> {bad, Set} end;
fixture(_Kind, _Place, _Parts, Set) ->
    {bad, Set}.

%% Sets on other nodes or in other files go to EUnit's own runner, and count as one test.
by_eunit(Set) ->
    {test, fun() -> eunit:test(Set) =:= ok orelse error(failed_as_printed_above) end}.
