%% Class variables. A class method of a class that has any runs in its caller, and holds the class's
%% lock from its first use of one. Its writes stay in the caller until it ends, so an error or a
%% kill leaves nothing half done.
-module(beamtalk_class_state).

-include_lib("beamtalk_runtime/include/beamtalk.hrl").

-export([exclusively/2, read/2, write/3, in_use/1]).

-define(TABLE, beamtalk_class_state).
%% In a class method: `unlocked`, or a map of the variables that it has used.
-define(OPEN(Module), {?MODULE, Module}).
%% Without a limit, two classes that wait for each other would hang.
-define(LOCK_LIMIT_MS, 60000).
%% Most class methods end within a few turns of the scheduler, which is quicker than any sleep.
-define(YIELDS, 20).

-spec exclusively(beamtalk_class:t(), fun(() -> Value)) -> Value.
exclusively(#beamtalk_object{class_mod = Module}, Body) ->
    case get(?OPEN(Module)) of
        undefined ->
            put(?OPEN(Module), unlocked),
            try Body() of
                Value ->
                    commit(Module),
                    Value
            catch
                throw:{'$beamtalk_return', _, _} = Return ->
                    commit(Module),
                    throw(Return)
            after
                erase(?OPEN(Module)) =:= unlocked orelse ets:delete(?TABLE, Module)
            end;
        _ ->
            Body()
    end.

commit(Module) ->
    case get(?OPEN(Module)) of
        unlocked ->
            true;
        Used ->
            Writes = [{{Module, Name}, Value} || {Name, {written, Value}} <- maps:to_list(Used)],
            ets:insert(?TABLE, Writes)
    end.

lock(#beamtalk_object{class_mod = Module} = Class, Tries) ->
    try ets:insert_new(?TABLE, {Module, self()}) of
        true ->
            put(?OPEN(Module), #{});
        false ->
            wait(Class, ets:lookup(?TABLE, Module), Tries),
            lock(Class, Tries + 1)
    catch
        error:badarg when Tries =:= 0 ->
            {ok, _} = application:ensure_all_started(beamtalk_runtime),
            lock(Class, 1)
    end.

wait(_Class, _Lock, Tries) when Tries < ?YIELDS ->
    erlang:yield();
wait(_Class, [], _Tries) ->
    true;
wait(Class, [{_, Holder} = Lock], Tries) when Tries < ?LOCK_LIMIT_MS div 2 ->
    case {is_process_alive(Holder), beamtalk_actor:is_blocked(Holder)} of
        %% This takes up to 2 ms, which is why the tries are half the time limit.
        {true, false} -> receive after 1 -> true end;
        {true, true} -> give_up(deadlock_detected, Class, "is itself waiting for this send to end");
        {false, _} -> ets:delete_object(?TABLE, Lock)
    end;
wait(Class, _Lock, _Tries) ->
    give_up(timeout, Class, "did not end in time").

-spec give_up(atom(), beamtalk_class:t(), string()) -> no_return().
give_up(Kind, Class, What) ->
    Name = beamtalk_class:name(Class),
    Message = ["The method that holds the class variables of ", atom_to_binary(Name), " ", What],
    Hint = <<"One process at a time may use them: pass the value along, or cast with !">>,
    beamtalk_error:raise(Kind, Name, undefined, Message, Hint).

%% The variables that this process has used so far, of each class among the values.
-spec in_use([term()]) -> [term()].
in_use(Values) ->
    [get(?OPEN(Module)) || #beamtalk_object{class_mod = Module} <- Values].

%% The receiver is a class or one of its instances.
-spec read(term(), atom()) -> term().
read(#beamtalk_object{class_mod = Module, pid = class} = Class, Name) ->
    case get(?OPEN(Module)) of
        #{Name := {_, Value}} ->
            Value;
        undefined ->
            exclusively(Class, fun() -> read(Class, Name) end);
        unlocked ->
            lock(Class, 0),
            read(Class, Name);
        #{} ->
            Value = stored(Class, Name),
            remember(Module, Name, {read, Value}),
            Value
    end;
read(Instance, Name) ->
    read(beamtalk_class:of_value(Instance), Name).

-spec write(term(), atom(), term()) -> term().
write(#beamtalk_object{class_mod = Module, pid = class} = Class, Name, Value) ->
    exclusively(Class, fun() ->
        _ = get(?OPEN(Module)) =:= unlocked andalso lock(Class, 0),
        remember(Module, Name, {written, Value})
    end);
write(Instance, Name, Value) ->
    write(beamtalk_class:of_value(Instance), Name, Value).

remember(Module, Name, Entry) ->
    put(?OPEN(Module), (get(?OPEN(Module)))#{Name => Entry}).

%% Defaults are evaluated at the first read. Each subclass has variables of its own.
stored(#beamtalk_object{class_mod = Module} = Class, Name) ->
    case ets:lookup(?TABLE, {Module, Name}) of
        [{_, Value}] ->
            Value;
        [] ->
            %% A default that reads its own variable sees nil, instead of recursing.
            remember(Module, Name, {read, nil}),
            Defaults = beamtalk_value:defaults(Class, '$class_fields'),
            _ = [ets:insert_new(?TABLE, {{Module, Key}, V}) || {Key, V} <- maps:to_list(Defaults)],
            maps:get(Name, Defaults, nil)
    end.
