%% Primitives of PersistentTerm.
-module(beamtalk_persistent_term).

-export(['class at:ifAbsentPut:'/3, 'class at:ifAbsent:'/3, 'class includesKey:'/2]).
-export(['class erase:'/2]).

%% Keeps a program's keys apart from the runtime's and from Erlang's. The value is stored in a
%% tuple, so that none can be mistaken for absence.
-define(KEY(Key), {?MODULE, Key}).

-spec 'class at:ifAbsentPut:'(term(), term(), term()) -> term().
'class at:ifAbsentPut:'(Class, Key, Block) ->
    'class at:ifAbsent:'(Class, Key, fun() ->
        Value = beamtalk_block:evaluate(Block, 'at:ifAbsentPut:', []),
        %% Another process may have stored one meanwhile, and replacing it is costly.
        'class at:ifAbsent:'(Class, Key, fun() ->
            persistent_term:put(?KEY(Key), {Value}),
            Value
        end)
    end).

-spec 'class at:ifAbsent:'(term(), term(), term()) -> term().
'class at:ifAbsent:'(_Class, Key, Block) ->
    case persistent_term:get(?KEY(Key), absent) of
        {Value} -> Value;
        absent -> beamtalk_block:evaluate(Block, 'at:ifAbsent:', [])
    end.

-spec 'class includesKey:'(term(), term()) -> boolean().
'class includesKey:'(_Class, Key) ->
    persistent_term:get(?KEY(Key), absent) =/= absent.

-spec 'class erase:'(term(), term()) -> boolean().
'class erase:'(_Class, Key) ->
    persistent_term:erase(?KEY(Key)).
