%% What the collection classes share: argument checks, errors, searching and printing.
-module(beamtalk_collection).

-export([elements/3, matches/2, print/3]).
-export([raiseEmpty/2, raiseNotFound/1]).
-export([bad_index/4, bad_block/4, not_boolean/3, check_count/3]).

%% The elements of an argument that may be any collection.
-spec elements(term(), atom(), atom()) -> list().
elements(List, _Class, _Selector) when is_list(List) ->
    List;
elements(Items, Class, Selector) ->
    case beamtalk_dispatch:responds_to(Items, asList) of
        true -> beamtalk_dispatch:send(Items, asList, []);
        false -> beamtalk_error:wrong_type(Class, Selector, <<"a Collection">>, Items)
    end.

%% The equality of a linear search. Only values are sent `equals:`, so a search never waits on
%% an actor.
-spec matches(term(), term()) -> boolean().
matches(Same, Same) ->
    true;
matches(#{'$beamtalk_class' := _} = Element, Wanted) ->
    beamtalk_dispatch:send(Element, 'equals:', [Wanted]) =:= true;
matches(_Element, _Wanted) ->
    false.

-spec print(iodata(), list(), iodata()) -> binary().
print(Open, Elements, Close) ->
    Printed = [beamtalk_print:print_string(Element) || Element <- Elements],
    iolist_to_binary([Open, lists:join(<<", ">>, Printed), Close]).

%% Packages call this through `Erlang`, so its name is fixed.
-spec raiseEmpty(atom(), atom()) -> no_return().
raiseEmpty(Class, Selector) ->
    Message = [place(Class, Selector), "the ", atom_to_binary(Class), " is empty"],
    beamtalk_error:raise(empty_collection, Class, Selector, Message, <<"Check isEmpty first.">>).

-spec raiseNotFound(term()) -> no_return().
raiseNotFound(Receiver) ->
    Class = beamtalk_class:name_of(Receiver),
    Message = [place(Class, 'detect:'), "matching element not found"],
    Hint = <<"Use detect:ifNone: when there may be no match.">>,
    beamtalk_error:raise(not_found, Class, 'detect:', Message, Hint).

%% Raises the error that fits an index which selects nothing among `Size` elements.
-spec bad_index(atom(), atom(), term(), non_neg_integer()) -> no_return().
bad_index(Class, Selector, Index, _Size) when not is_integer(Index) ->
    beamtalk_error:wrong_type(Class, Selector, <<"an Integer">>, Index);
bad_index(Class, Selector, Index, 0) when Index >= 1, (Class =:= 'List' orelse Class =:= 'Array') ->
    raiseEmpty(Class, Selector);
bad_index(Class, Selector, Index, Size) ->
    Detail = io_lib:format("index out of bounds: ~b (the size is ~b)", [Index, Size]),
    Hint = <<"Indexes run from 1 to the size.">>,
    Message = [place(Class, Selector), Detail],
    beamtalk_error:raise(index_out_of_bounds, Class, Selector, Message, Hint).

-spec bad_block(atom(), atom(), 0..2, term()) -> no_return().
bad_block(Class, Selector, Arity, Got) ->
    Arguments = element(Arity + 1, {<<"no arguments">>, <<"one argument">>, <<"two arguments">>}),
    beamtalk_error:wrong_type(Class, Selector, <<"a Block with ", Arguments/binary>>, Got).

-spec not_boolean(atom(), atom(), term()) -> no_return().
not_boolean(Class, Selector, Answer) ->
    Printed = beamtalk_print:print_string(Answer),
    Message = [place(Class, Selector), "the block answered ", Printed, ", not a Boolean"],
    Hint = <<"End the block with a test that gives true or false.">>,
    beamtalk_error:raise(type_error, Class, Selector, Message, Hint).

-spec check_count(term(), atom(), atom()) -> non_neg_integer().
check_count(Count, _Class, _Selector) when is_integer(Count), Count >= 0 ->
    Count;
check_count(Other, Class, Selector) ->
    beamtalk_error:wrong_type(Class, Selector, <<"an Integer of 0 or more">>, Other).

place(Class, Selector) ->
    [atom_to_binary(Class), ">>", atom_to_binary(Selector), " failed: "].
