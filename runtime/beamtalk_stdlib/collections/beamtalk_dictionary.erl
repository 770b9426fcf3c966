%% Primitives of Dictionary, which is an Erlang map without a class tag.
-module(beamtalk_dictionary).

-export(['class new:'/2, size/1, isEmpty/1, keys/1, values/1, asList/1]).
-export(['at:'/2, 'at:ifAbsent:'/3, 'at:put:'/3, 'includesKey:'/2, 'removeKey:'/2, 'merge:'/2]).
-export(['includes:'/2, 'do:'/2, 'collect:'/2, 'inject:into:'/3]).
-export(['doWithKey:'/2, 'keysAndValuesDo:'/2, printString/1]).

-compile({no_auto_import, [size/1]}).

-spec 'class new:'(term(), term()) -> map().
'class new:'(_Class, Entries) -> dictionary(Entries, 'new:').

-spec size(map()) -> non_neg_integer().
size(Map) -> map_size(Map).

-spec isEmpty(map()) -> boolean().
isEmpty(Map) -> map_size(Map) =:= 0.

-spec keys(map()) -> list().
keys(Map) -> maps:keys(Map).

-spec values(map()) -> list().
values(Map) -> maps:values(Map).

-spec asList(map()) -> list().
asList(Map) -> maps:values(Map).

-spec 'at:'(map(), term()) -> term().
'at:'(Map, Key) ->
    case Map of
        #{Key := Value} ->
            Value;
        #{} ->
            Message = ["key not found: ", beamtalk_print:print_string(Key)],
            Hint = <<"Use at:ifAbsent: or includesKey: when the key may be missing.">>,
            beamtalk_error:raise(key_error, 'Dictionary', 'at:', Message, Hint)
    end.

-spec 'at:ifAbsent:'(map(), term(), term()) -> term().
'at:ifAbsent:'(Map, Key, IfAbsent) ->
    case Map of
        #{Key := Value} -> Value;
        #{} -> (block(IfAbsent, 0, 'at:ifAbsent:'))()
    end.

-spec 'at:put:'(map(), term(), term()) -> map().
'at:put:'(Map, Key, Value) -> Map#{Key => Value}.

-spec 'includesKey:'(map(), term()) -> boolean().
'includesKey:'(Map, Key) -> is_map_key(Key, Map).

-spec 'removeKey:'(map(), term()) -> map().
'removeKey:'(Map, Key) -> maps:remove(Key, Map).

-spec 'merge:'(map(), term()) -> map().
'merge:'(Map, Other) -> maps:merge(Map, dictionary(Other, 'merge:')).

-spec 'includes:'(map(), term()) -> boolean().
'includes:'(Map, Wanted) -> beamtalk_list:'includes:'(maps:values(Map), Wanted).

-spec 'do:'(map(), term()) -> nil.
'do:'(Map, Block) -> beamtalk_list:each(maps:values(Map), block(Block, 1, 'do:')).

-spec 'collect:'(map(), term()) -> map().
'collect:'(Map, Block) ->
    Transform = block(Block, 1, 'collect:'),
    maps:from_list([{Key, Transform(Value)} || {Key, Value} <- maps:to_list(Map)]).

-spec 'inject:into:'(map(), term(), term()) -> term().
'inject:into:'(Map, Initial, Block) ->
    beamtalk_list:fold(maps:values(Map), Initial, block(Block, 2, 'inject:into:')).

-spec 'doWithKey:'(map(), term()) -> nil.
'doWithKey:'(Map, Block) -> each_entry(maps:to_list(Map), block(Block, 2, 'doWithKey:')).

-spec 'keysAndValuesDo:'(map(), term()) -> nil.
'keysAndValuesDo:'(Map, Block) ->
    each_entry(maps:to_list(Map), block(Block, 2, 'keysAndValuesDo:')).

each_entry([{Key, Value} | Rest], Block) ->
    _ = Block(Key, Value),
    each_entry(Rest, Block);
each_entry([], _Block) ->
    nil.

%% Sorted, because the order of a map's keys differs between OTP releases and between runs.
-spec printString(map()) -> binary().
printString(Map) ->
    Entries = [
        [beamtalk_print:print_string(Key), " => ", beamtalk_print:print_string(Value)]
     || {Key, Value} <- lists:keysort(1, maps:to_list(Map))
    ],
    iolist_to_binary(["#{", lists:join(", ", Entries), "}"]).

dictionary(Map, _Selector) when is_map(Map), not is_map_key('$beamtalk_class', Map) -> Map;
dictionary(Other, Selector) ->
    beamtalk_error:wrong_type('Dictionary', Selector, <<"a Dictionary">>, Other).

block(Block, Arity, _Selector) when is_function(Block, Arity) ->
    Block;
block(Other, Arity, Selector) ->
    beamtalk_collection:bad_block('Dictionary', Selector, Arity, Other).
