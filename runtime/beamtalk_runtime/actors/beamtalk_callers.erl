%% The processes that are waiting, in turn, for this one. A send to any of them is a deadlock.
-module(beamtalk_callers).

-export([context/0, adopt/1, adopt_until_reply/1, includes/1]).

-define(CALLERS, '$beamtalk_callers').
%% How often to look again at a caller that is running, a millisecond apart.
-define(LOOKS, 50).

%% What this process hands to one that it is about to wait for.
-spec context() -> map().
context() ->
    #{callers => [self() | callers()]}.

%% For a process that adopts a context for every message.
-spec adopt(map()) -> ok.
adopt(Context) ->
    put(?CALLERS, maps:get(callers, Context, [])),
    ok.

%% A hand-written server does not say when it has replied, and goes on to casts and timers.
-spec adopt_until_reply(map()) -> ok.
adopt_until_reply(Context) ->
    put(?CALLERS, {until_reply, maps:get(callers, Context, [])}),
    ok.

-spec includes(pid()) -> boolean().
includes(Pid) ->
    lists:member(Pid, callers()).

callers() ->
    case get(?CALLERS) of
        Callers when is_list(Callers) ->
            Callers;
        {until_reply, [Caller | _] = Callers} when node(Caller) =:= node() ->
            case awaits_reply(Caller, ?LOOKS) of
                true -> Callers;
                false -> erase(?CALLERS), []
            end;
        _ ->
            []
    end.

%% A caller that is not asleep has either not begun to wait, or has just had its reply.
awaits_reply(Caller, Looks) ->
    case process_info(Caller, [current_function, monitors, status]) of
        [{current_function, {gen, do_call, _}}, {monitors, Monitors}, {status, Status}] ->
            lists:member({process, self()}, Monitors) andalso
                (Status =:= waiting orelse look_again(Caller, Looks));
        _ ->
            false
    end.

look_again(_Caller, 0) ->
    true;
look_again(Caller, Looks) ->
    timer:sleep(1),
    awaits_reply(Caller, Looks - 1).
