%% The chain of processes that are waiting for this one's reply. A send to any of them is a
%% deadlock.
-module(beamtalk_callers).

-export([context/0, adopt/2, adopt_until_reply/1, awaited/1, from/0, includes/1, can_return_to/1]).

-define(CALLERS, '$beamtalk_callers').
%% How many times to check a caller that is still running, a millisecond apart.
-define(CHECKS, 50).
%% In a chain, comes before a process that waits for a block and not for a reply.
-define(AWAITS_BLOCK, awaits_block).

%% The chain to pass to a process that this one is about to call.
-spec context() -> map().
context() ->
    #{callers => [self() | callers()]}.

%% For a process that adopts a context for every message. `From` is `nil` unless that is a call.
-spec adopt(map(), gen_server:from() | nil) -> ok.
adopt(Context, From) ->
    put(?CALLERS, {message, From, maps:get(callers, Context, [])}),
    ok.

%% For a hand-written server. It does not tell us when it has replied, so the chain counts only
%% while its first caller is still waiting.
-spec adopt_until_reply(map()) -> ok.
adopt_until_reply(Context) ->
    put(?CALLERS, {until_reply, maps:get(callers, Context, [])}),
    ok.

%% For a `Body` that another process is to run while this one waits for it.
-spec awaited(fun(() -> Value)) -> fun(() -> Value).
awaited(Body) ->
    Chain = [?AWAITS_BLOCK, self() | callers()],
    fun() ->
        adopt(#{callers => Chain}, nil),
        Body()
    end.

%% Where the reply to the message that is being handled goes.
-spec from() -> gen_server:from() | nil.
from() ->
    case get(?CALLERS) of
        {message, From, _} -> From;
        _ -> nil
    end.

%% A `^` travels in replies, so it cannot pass a process that only waits for a block.
-spec can_return_to(pid()) -> boolean().
can_return_to(Pid) ->
    lists:member(Pid, lists:takewhile(fun is_pid/1, callers())).

-spec includes(pid()) -> boolean().
includes(Pid) ->
    lists:member(Pid, callers()).

callers() ->
    case get(?CALLERS) of
        {message, _From, Callers} ->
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
