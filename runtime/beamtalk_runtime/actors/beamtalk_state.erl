%% An actor's fields, which stay in its process dictionary while it handles a message.
-module(beamtalk_state).

-export([load/1, all/0, read/1, write/2, snapshot/3, read/3, write/3]).
-export([read_or_nil/1, clear/1]).

-define(STATE, '$beamtalk_state').

-spec load(map()) -> term().
load(Fields) ->
    put(?STATE, Fields).

%% `undefined` outside an actor.
-spec all() -> map() | undefined.
all() ->
    get(?STATE).

-spec read(atom()) -> term().
read(Field) ->
    case get(?STATE) of
        #{Field := Value} -> Value;
        Fields -> absent(Fields, Field)
    end.

-spec write(atom(), term()) -> term().
write(Field, Value) ->
    put(?STATE, (get(?STATE))#{Field => Value}).

%% It is `nil` for a field that the class does not declare.
-spec read_or_nil(term()) -> term().
read_or_nil(Field) ->
    case is_late(all(), Field) of
        true -> read(Field);
        false -> maps:get(Field, all(), nil)
    end.

-spec clear(term()) -> ok.
clear(Field) ->
    Fields = all(),
    case is_late(Fields, Field) of
        true ->
            _ = load(maps:remove(Field, Fields)),
            ok;
        false ->
            Class = beamtalk_class:name_of(Fields),
            Message = [atom_to_binary(Class), " has no late field ", beamtalk_print:brief(Field)],
            Hint = <<"Only a field declared with `late state:` can be unset">>,
            beamtalk_error:raise(runtime_error, Class, 'clearField:', Message, Hint)
    end.

%% `Holder` is an actor or its fields.
is_late(Holder, Field) ->
    lists:member(Field, beamtalk_value:field_names(beamtalk_class:of_value(Holder), late)).

-spec absent(term(), atom()) -> no_return().
absent(Holder, Field) ->
    is_late(Holder, Field) orelse error({badkey, Field}),
    {Class, Name} = {beamtalk_class:name_of(Holder), atom_to_binary(Field)},
    Message = ["The late field '", Name, "' of ", atom_to_binary(Class), " is not set"],
    Hint = ["Assign it first, or test it with `self hasField: #", Name, $`],
    beamtalk_error:raise(uninitialized_state_error, Class, undefined, Message, Hint).

%% The functions below are for blocks. In another process, a block sees the fields that it mentions
%% as they were when it was made.
-spec snapshot(term(), [atom()], map()) -> map().
snapshot(Actor, Fields, Earlier) ->
    case beamtalk_actor:is_current(Actor) of
        true -> maps:with(Fields, get(?STATE));
        false -> Earlier
    end.

-spec read(term(), atom(), map()) -> term().
read(Actor, Field, Snapshot) ->
    case beamtalk_actor:is_current(Actor) of
        true -> read(Field);
        false when is_map_key(Field, Snapshot) -> map_get(Field, Snapshot);
        false -> absent(Actor, Field)
    end.

-spec write(term(), atom(), term()) -> term().
write(Actor, Field, Value) ->
    case beamtalk_actor:is_current(Actor) of
        true ->
            write(Field, Value);
        false ->
            Message = ["Cannot assign '", atom_to_binary(Field), "' outside its actor's process"],
            Hint = <<"Move the assignment into a method, and cast to it: [self update: x!]">>,
            Class = beamtalk_class:name_of(Actor),
            beamtalk_error:raise(runtime_error, Class, undefined, Message, Hint)
    end.
