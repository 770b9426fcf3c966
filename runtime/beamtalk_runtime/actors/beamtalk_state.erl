%% An actor's fields, which stay in its process dictionary while it handles a message.
-module(beamtalk_state).

-export([load/1, all/0, read/1, write/2, snapshot/3, read/3, write/3]).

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
    map_get(Field, get(?STATE)).

-spec write(atom(), term()) -> term().
write(Field, Value) ->
    put(?STATE, (get(?STATE))#{Field => Value}).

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
        false -> map_get(Field, Snapshot)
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
