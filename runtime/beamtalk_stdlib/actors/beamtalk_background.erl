%% Work that the library does in a process of its own, on behalf of another.
-module(beamtalk_background).

-export([owner/0, evaluate/3, isolated/1]).

-define(OWNER, '$beamtalk_owner').

%% The process whose end also ends a new timer or subscription. For a block that runs in the
%% background, it is the process that handed the block over, since the block's own is about to end.
-spec owner() -> pid().
owner() ->
    case get(?OWNER) of
        undefined -> self();
        Owner -> Owner
    end.

%% Nobody waits for the answer, so an error can only be logged.
-spec evaluate(pid(), string(), fun(() -> term())) -> ok.
evaluate(Owner, Description, Body) ->
    put(?OWNER, Owner),
    try Body() of
        _ -> ok
    catch
        Class:Reason:Stack ->
            Report = beamtalk_exception:report(beamtalk_exception:wrap(Class, Reason, Stack)),
            logger:error("~ts failed: ~ts", [Description, Report])
    end.

%% Waits for `Body`, which is not interrupted if the caller is killed and leaves it no messages.
-spec isolated(fun(() -> Value)) -> Value.
isolated(Body) ->
    Caller = self(),
    {Worker, Monitor} = spawn_monitor(fun() -> Caller ! {self(), Body()} end),
    receive
        {Worker, Value} ->
            demonitor(Monitor, [flush]),
            Value;
        {'DOWN', Monitor, process, _, Reason} ->
            exit(Reason)
    end.
