%% Primitives of Timer. Its phase is in an atomic, so that `cancel` never waits for the block.
-module(beamtalk_timer).

-include_lib("beamtalk_runtime/include/beamtalk.hrl").

-export(['class after:do:'/3, 'class every:do:'/3, 'class sleep:'/2, cancel/1, isActive/1]).
-export(['class send:to:after:'/4, 'class send:to:every:'/4]).

%% One message to a process of this node needs only a timer of the VM. Any other has a process.
-type timer() ::
    #{'$beamtalk_class' := 'Timer', ref := reference()}
    | #{'$beamtalk_class' := 'Timer', pid := pid(), owner := pid(), phase := atomics:atomics_ref()}.

%% The longest delay that a timer of the VM is sure to accept.
-define(LONGEST_VM_TIMER_MS, 16#FFFFFFFF).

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

-spec 'class send:to:after:'(term(), term(), term(), term()) -> timer().
'class send:to:after:'(_Class, Message, Target, Given) ->
    Delay = beamtalk_deadline:milliseconds('Timer', 'send:to:after:', Given, 0),
    case process('send:to:after:', Target) of
        Pid when node(Pid) =:= node(), Delay =< ?LONGEST_VM_TIMER_MS ->
            #{'$beamtalk_class' => 'Timer', ref => erlang:send_after(Delay, Pid, Message)};
        Pid ->
            schedule(Pid, Delay, once, fun() -> Pid ! Message end)
    end.

-spec 'class send:to:every:'(term(), term(), term(), term()) -> timer().
'class send:to:every:'(_Class, Message, Target, Given) ->
    Interval = beamtalk_deadline:milliseconds('Timer', 'send:to:every:', Given, 1),
    Pid = process('send:to:every:', Target),
    schedule(Pid, Interval, Interval, fun() -> Pid ! Message end).

process(_Selector, Pid) when is_pid(Pid) ->
    Pid;
process(Selector, #beamtalk_object{pid = Address} = Actor) when not is_atom(Address) ->
    beamtalk_actor:pid(Actor, Selector);
process(Selector, Other) ->
    beamtalk_error:wrong_type('Timer', Selector, <<"an actor or a Pid">>, Other).

-spec 'class sleep:'(term(), term()) -> nil.
'class sleep:'(_Class, Delay) ->
    timer:sleep(beamtalk_deadline:milliseconds('Timer', 'sleep:', Delay, 0)),
    nil.

-spec cancel(timer()) -> boolean().
cancel(#{ref := Ref}) ->
    erlang:cancel_timer(Ref) =/= false;
cancel(#{pid := Pid, phase := Phase} = Timer) ->
    Cancelled = isActive(Timer) andalso leave_scheduled(Phase, ?CANCELLED),
    Pid ! {?MODULE, cancelled},
    Cancelled.

-spec isActive(timer()) -> boolean().
isActive(#{ref := Ref}) ->
    erlang:read_timer(Ref) =/= false;
isActive(#{pid := Pid, owner := Owner, phase := Phase}) ->
    atomics:get(Phase, 1) =/= ?CANCELLED andalso is_process_alive(Pid) andalso
        beamtalk_pid:isAlive(Owner).

start(_Selector, Delay, Interval, Block) when is_function(Block, 0) ->
    Owner = beamtalk_background:owner(),
    Turn = fun() -> beamtalk_background:evaluate(Owner, "A Timer's block", Block) end,
    schedule(Owner, Delay, Interval, Turn);
start(Selector, _Delay, _Interval, Other) ->
    beamtalk_error:wrong_type('Timer', Selector, <<"a Block with no arguments">>, Other).

schedule(Owner, Delay, Interval, Turn) ->
    Phase = atomics:new(1, []),
    Due = beamtalk_deadline:in(Delay),
    Pid = spawn(fun() -> wait(Due, Interval, Turn, Phase, monitor(process, Owner)) end),
    #{'$beamtalk_class' => 'Timer', pid => Pid, owner => Owner, phase => Phase}.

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
