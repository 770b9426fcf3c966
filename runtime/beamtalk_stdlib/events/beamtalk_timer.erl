%% Primitives of Timer. Its phase is in an atomic, so that `cancel` never waits for the block.
-module(beamtalk_timer).

-export(['class after:do:'/3, 'class every:do:'/3, 'class sleep:'/2, cancel/1, isActive/1]).

-type timer() :: #{
    '$beamtalk_class' := 'Timer', pid := pid(), owner := pid(), phase := atomics:atomics_ref()
}.

-define(SCHEDULED, 0).
-define(LAST_TURN, 1).
-define(CANCELLED, 2).

-spec 'class after:do:'(term(), term(), term()) -> timer().
'class after:do:'(_Class, Delay, Block) ->
    start('after:do:', beamtalk_deadline:milliseconds('Timer', 'after:do:', Delay, 0), once, Block).

-spec 'class every:do:'(term(), term(), term()) -> timer().
'class every:do:'(_Class, Given, Block) ->
    Interval = beamtalk_deadline:milliseconds('Timer', 'every:do:', Given, 1),
    start('every:do:', Interval, Interval, Block).

-spec 'class sleep:'(term(), term()) -> nil.
'class sleep:'(_Class, Delay) ->
    timer:sleep(beamtalk_deadline:milliseconds('Timer', 'sleep:', Delay, 0)),
    nil.

-spec cancel(timer()) -> boolean().
cancel(#{pid := Pid, phase := Phase} = Timer) ->
    Cancelled = isActive(Timer) andalso leave_scheduled(Phase, ?CANCELLED),
    Pid ! {?MODULE, cancelled},
    Cancelled.

-spec isActive(timer()) -> boolean().
isActive(#{pid := Pid, owner := Owner, phase := Phase}) ->
    atomics:get(Phase, 1) =/= ?CANCELLED andalso is_process_alive(Pid) andalso
        is_process_alive(Owner).

start(_Selector, Delay, Interval, Block) when is_function(Block, 0) ->
    Owner = beamtalk_background:owner(),
    Phase = atomics:new(1, []),
    Due = beamtalk_deadline:in(Delay),
    Turn = fun() -> beamtalk_background:evaluate(Owner, "A Timer's block", Block) end,
    Pid = spawn(fun() -> wait(Due, Interval, Turn, Phase, monitor(process, Owner)) end),
    #{'$beamtalk_class' => 'Timer', pid => Pid, owner => Owner, phase => Phase};
start(Selector, _Delay, _Interval, Other) ->
    beamtalk_error:wrong_type('Timer', Selector, <<"a Block with no arguments">>, Other).

wait(Due, Interval, Turn, Phase, OwnerMonitor) ->
    receive
        {?MODULE, cancelled} -> ok;
        {'DOWN', OwnerMonitor, process, _, _} -> ok
    after beamtalk_deadline:remaining(Due) ->
        case beamtalk_deadline:remaining(Due) of
            0 when Interval =:= once ->
                leave_scheduled(Phase, ?LAST_TURN) andalso Turn();
            0 ->
                _ = atomics:get(Phase, 1) =:= ?SCHEDULED andalso Turn(),
                wait(next_turn(Due, Interval), Interval, Turn, Phase, OwnerMonitor);
            _ ->
                wait(Due, Interval, Turn, Phase, OwnerMonitor)
        end
    end.

%% Counted from when the last was due, so the time that the block takes does not add up.
next_turn(Due, Interval) ->
    Due + Interval * (1 + (beamtalk_deadline:in(0) - Due) div Interval).

leave_scheduled(Phase, Next) ->
    atomics:compare_exchange(Phase, 1, ?SCHEDULED, Next) =:= ok.
