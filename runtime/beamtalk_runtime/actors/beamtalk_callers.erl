%% The chain of processes that are waiting for this one's reply. A send to any of them is a
%% deadlock.
-module(beamtalk_callers).

-export([context/0, adopt/1, adopt_until_reply/1, includes/1]).

-define(CALLERS, '$beamtalk_callers').
%% How many times to check a caller that is still running, a millisecond apart.
-define(CHECKS, 50).

%% The chain to pass to a process that this one is about to call.
-spec context() -> map().
context() ->
    #{callers => [self() | callers()]}.

%% For a process that adopts a context for every message.
-spec adopt(map()) -> ok.
adopt(Context) ->
    put(?CALLERS, maps:get(callers, Context, [])),
    ok.

%% For a hand-written server. It does not tell us when it has replied, so the chain counts only
%% while its first caller is still waiting.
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
            case awaits_reply(Caller, ?CHECKS) of
                true -> Callers;
                false -> erase(?CALLERS), []
            end;
        _ ->
            []
    end.

%% A caller that is running has either not begun to wait, or has just had its reply.
awaits_reply(Caller, Checks) ->
    case process_info(Caller, [current_function, monitors, status]) of
        [{current_function, {gen, do_call, _}}, {monitors, Monitors}, {status, Status}] ->
            lists:member({process, self()}, Monitors) andalso
                (Status =:= waiting orelse check_again(Caller, Checks));
        _ ->
            false
    end.

check_again(_Caller, 0) ->
    true;
check_again(Caller, Checks) ->
    timer:sleep(1),
    awaits_reply(Caller, Checks - 1).
