%% Primitives of ProcessDictionary.
-module(beamtalk_process_dictionary).

-export(['class at:'/2, 'class at:ifAbsent:'/3, 'class at:put:'/3, 'class includesKey:'/2]).
-export(['class erase:'/2]).

-spec 'class at:'(term(), term()) -> term().
'class at:'(Class, Key) ->
    'class at:ifAbsent:'(Class, Key, fun() -> nil end).

-spec 'class at:ifAbsent:'(term(), term(), term()) -> term().
'class at:ifAbsent:'(_Class, Key, Block) ->
    case get(Key) of
        undefined -> beamtalk_block:evaluate(Block, 'at:ifAbsent:', []);
        Value -> Value
    end.

-spec 'class at:put:'(term(), term(), Value) -> Value.
'class at:put:'(_Class, Key, Value) ->
    put(Key, Value),
    Value.

-spec 'class includesKey:'(term(), term()) -> boolean().
'class includesKey:'(_Class, Key) ->
    get(Key) =/= undefined.

-spec 'class erase:'(term(), term()) -> term().
'class erase:'(Class, Key) ->
    Value = 'class at:'(Class, Key),
    erase(Key),
    Value.
