%% Primitives of Tuple, which is an Erlang tuple.
-module(beamtalk_tuple).

-export(['class withAll:'/2, size/1, 'at:'/2, atRandom/1, isOk/1, isError/1]).
-export([asList/1, printString/1]).

-compile({no_auto_import, [size/1]}).

-spec 'class withAll:'(term(), term()) -> tuple().
'class withAll:'(_Class, Items) ->
    list_to_tuple(beamtalk_collection:elements(Items, 'Tuple', 'withAll:')).

-spec size(tuple()) -> non_neg_integer().
size(Tuple) -> tuple_size(Tuple).

-spec 'at:'(tuple(), term()) -> term().
'at:'(Tuple, Index) when is_integer(Index), Index >= 1, Index =< tuple_size(Tuple) ->
    element(Index, Tuple);
'at:'(Tuple, Index) ->
    beamtalk_collection:bad_index('Tuple', 'at:', Index, tuple_size(Tuple)).

-spec atRandom(tuple()) -> term().
atRandom({}) -> beamtalk_error:wrong_type('Tuple', atRandom, <<"at least one element">>, {});
atRandom(Tuple) -> element(rand:uniform(tuple_size(Tuple)), Tuple).

-spec isOk(tuple()) -> boolean().
isOk({ok, _}) -> true;
isOk(_) -> false.

-spec isError(tuple()) -> boolean().
isError({error, _}) -> true;
isError(_) -> false.

-spec asList(tuple()) -> list().
asList(Tuple) -> tuple_to_list(Tuple).

-spec printString(tuple()) -> binary().
printString(Tuple) ->
    Printed = [print(Element) || Element <- tuple_to_list(Tuple)],
    iolist_to_binary(["{", lists:join(", ", Printed), "}"]).

%% Tuples come from Erlang, so their tags read as they do there.
print(Symbol) when is_atom(Symbol) -> atom_to_binary(Symbol);
print(Other) -> beamtalk_print:print_string(Other).
