%% Primitives of Array. Its elements are in a map keyed from 0, so equal arrays are equal terms
%% however they were built.
-module(beamtalk_array).

-export(['class withAll:'/2, size/1, isEmpty/1, 'at:'/2, 'at:put:'/3, first/1, last/1]).
-export(['includes:'/2, 'do:'/2, 'collect:'/2, 'select:'/2, 'inject:into:'/3]).
-export([asList/1, printString/1, from_list/1]).
-export_type([array/0]).

-compile({no_auto_import, [size/1]}).

-type array() :: #{'$beamtalk_class' := 'Array', data := #{non_neg_integer() => term()}}.

-spec from_list(list()) -> array().
from_list(List) -> #{'$beamtalk_class' => 'Array', data => maps:from_list(numbered(List, 0))}.

numbered([Element | Rest], Key) -> [{Key, Element} | numbered(Rest, Key + 1)];
numbered([], _Key) -> [].

-spec 'class withAll:'(term(), term()) -> array().
'class withAll:'(_Class, Items) ->
    from_list(beamtalk_collection:elements(Items, 'Array', 'withAll:')).

-spec size(array()) -> non_neg_integer().
size(#{data := Data}) -> map_size(Data).

-spec isEmpty(array()) -> boolean().
isEmpty(#{data := Data}) -> map_size(Data) =:= 0.

-spec 'at:'(array(), term()) -> term().
'at:'(#{data := Data}, Index) when is_integer(Index), Index >= 1, Index =< map_size(Data) ->
    map_get(Index - 1, Data);
'at:'(Array, Index) ->
    beamtalk_collection:bad_index('Array', 'at:', Index, size(Array)).

-spec 'at:put:'(array(), term(), term()) -> array().
'at:put:'(#{data := Data} = Array, Index, Value) when
    is_integer(Index), Index >= 1, Index =< map_size(Data)
->
    Array#{data := Data#{Index - 1 := Value}};
'at:put:'(Array, Index, _Value) ->
    beamtalk_collection:bad_index('Array', 'at:put:', Index, size(Array)).

-spec first(array()) -> term().
first(#{data := #{0 := First}}) -> First;
first(_Empty) -> beamtalk_collection:raiseEmpty('Array', first).

-spec last(array()) -> term().
last(#{data := Data}) when map_size(Data) > 0 -> map_get(map_size(Data) - 1, Data);
last(_Empty) -> beamtalk_collection:raiseEmpty('Array', last).

-spec 'includes:'(array(), term()) -> boolean().
'includes:'(#{data := Data}, Wanted) -> beamtalk_list:'includes:'(maps:values(Data), Wanted).

-spec 'do:'(array(), term()) -> nil.
'do:'(#{data := Data}, Block) when is_function(Block, 1) -> each(Data, 0, Block);
'do:'(_Array, Other) -> beamtalk_collection:bad_block('Array', 'do:', 1, Other).

each(Data, Key, Block) when Key < map_size(Data) ->
    _ = Block(map_get(Key, Data)),
    each(Data, Key + 1, Block);
each(_Data, _Key, _Block) ->
    nil.

-spec 'collect:'(array(), term()) -> array().
'collect:'(Array, Block) when is_function(Block, 1) -> from_list(lists:map(Block, asList(Array)));
'collect:'(_Array, Other) -> beamtalk_collection:bad_block('Array', 'collect:', 1, Other).

-spec 'select:'(array(), term()) -> array().
'select:'(Array, Block) when is_function(Block, 1) ->
    from_list(beamtalk_list:filter(asList(Array), Block, true, {'Array', 'select:'}));
'select:'(_Array, Other) ->
    beamtalk_collection:bad_block('Array', 'select:', 1, Other).

-spec 'inject:into:'(array(), term(), term()) -> term().
'inject:into:'(#{data := Data}, Initial, Block) when is_function(Block, 2) ->
    fold(Data, 0, Initial, Block);
'inject:into:'(_Array, _Initial, Other) ->
    beamtalk_collection:bad_block('Array', 'inject:into:', 2, Other).

fold(Data, Key, Acc, Block) when Key < map_size(Data) ->
    fold(Data, Key + 1, Block(Acc, map_get(Key, Data)), Block);
fold(_Data, _Key, Acc, _Block) ->
    Acc.

-spec asList(array()) -> list().
asList(#{data := Data}) -> to_list(Data, map_size(Data) - 1, []).

to_list(_Data, -1, List) -> List;
to_list(Data, Key, List) -> to_list(Data, Key - 1, [map_get(Key, Data) | List]).

-spec printString(array()) -> binary().
printString(Array) -> beamtalk_collection:print("#[", asList(Array), "]").
