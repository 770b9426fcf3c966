%% Primitives of Announcer.
-module(beamtalk_announcer).

-include_lib("beamtalk_runtime/include/beamtalk.hrl").

-export(['class new'/1, 'when:do:'/3, 'when:doOnce:'/3, 'when:send:to:'/4, 'unsubscribe:'/2]).
-export(['announce:'/2, 'announceAndWait:timeout:'/3, subscriptions/1]).

-record(handler, {
    class :: beamtalk_class:t(),
    kind :: do | doOnce | send,
    action :: fun() | {Receiver :: term(), Selector :: atom()}
}).

-type announcer() :: #{'$beamtalk_class' := atom(), ref := reference(), atom() => term()}.
-type subscription() :: beamtalk_subscriptions:subscription().

-spec 'class new'(beamtalk_class:t()) -> announcer().
'class new'(Class) ->
    (beamtalk_value:defaults(Class, '$fields'))#{ref => make_ref()}.

%%% Subscribing

-spec 'when:do:'(announcer(), term(), term()) -> subscription().
'when:do:'(Announcer, Class, Block) ->
    subscribe(Announcer, 'when:do:', Class, do, block('when:do:', Block)).

-spec 'when:doOnce:'(announcer(), term(), term()) -> subscription().
'when:doOnce:'(Announcer, Class, Block) ->
    subscribe(Announcer, 'when:doOnce:', Class, doOnce, block('when:doOnce:', Block)).

-spec 'when:send:to:'(announcer(), term(), term(), term()) -> subscription().
'when:send:to:'(Announcer, Class, Selector, Receiver) when is_atom(Selector) ->
    subscribe(Announcer, 'when:send:to:', Class, send, {Receiver, Selector});
'when:send:to:'(_Announcer, _Class, Other, _Receiver) ->
    beamtalk_error:wrong_type('Announcer', 'when:send:to:', "a Symbol as the selector", Other).

block(_Selector, Block) when is_function(Block, 0); is_function(Block, 1) ->
    Block;
block(Selector, Other) ->
    beamtalk_error:wrong_type('Announcer', Selector, "a Block with at most one argument", Other).

subscribe(#{ref := Id}, _Selector, #beamtalk_object{pid = class} = Class, Kind, Action) ->
    Handler = #handler{class = Class, kind = Kind, action = Action},
    beamtalk_subscriptions:add(Id, subscriber(Action), Handler);
subscribe(_Announcer, Selector, Other, _Kind, _Action) ->
    beamtalk_error:wrong_type('Announcer', Selector, "a class of events", Other).

subscriber({#beamtalk_object{pid = Pid}, _Selector}) when is_pid(Pid) -> Pid;
subscriber(_Action) -> beamtalk_background:owner().

-spec 'unsubscribe:'(announcer(), term()) -> nil.
'unsubscribe:'(#{ref := Id}, Receiver) ->
    _ = [
        beamtalk_subscriptions:take(Key)
     || {Key, Subscriber, #handler{action = Action}} <- beamtalk_subscriptions:of_announcer(Id),
        sends_to(Action, Receiver) orelse Subscriber =:= process(Receiver)
    ],
    nil.

sends_to({Receiver, _Selector}, Receiver) -> true;
sends_to(_Action, _Receiver) -> false.

process(#beamtalk_object{pid = Address} = Actor) when not is_atom(Address) ->
    beamtalk_actor:whereis(Actor);
process(Other) ->
    Other.

-spec subscriptions(announcer()) -> [map()].
subscriptions(#{ref := Id} = Announcer) ->
    [
        #{
            '$beamtalk_class' => 'SubscriptionNode',
            announcementClass => Class,
            announcer => Announcer,
            subscriber => Subscriber,
            handlerKind => Kind,
            once => Kind =:= doOnce
        }
     || {_, Subscriber, #handler{class = Class, kind = Kind}} <-
            beamtalk_subscriptions:of_announcer(Id)
    ].

%%% Announcing

-spec 'announce:'(announcer(), term()) -> nil.
'announce:'(Announcer, Event) ->
    lists:foreach(fun spawn/1, deliveries(Announcer, Event)),
    nil.

-spec 'announceAndWait:timeout:'(announcer(), term(), term()) -> nil.
'announceAndWait:timeout:'(Announcer, Event, Given) ->
    Limit = beamtalk_deadline:limit('Announcer', 'announceAndWait:timeout:', Given),
    Running = [spawn_monitor(beamtalk_callers:awaited(Run)) || Run <- deliveries(Announcer, Event)],
    Deadline = beamtalk_deadline:in(Limit),
    _ = [
        logger:error("~ts was killed after ~b ms", [describe(Event), Limit])
     || Handler <- Running, await(Handler, Deadline) =:= killed
    ],
    nil.

await({Pid, Monitor}, Deadline) ->
    receive
        {'DOWN', Monitor, process, _, _} -> ended
    after beamtalk_deadline:remaining(Deadline) ->
        exit(Pid, kill),
        demonitor(Monitor, [flush]),
        killed
    end.

deliveries(#{ref := Id}, Event) ->
    Lineage = beamtalk_class:lineage(beamtalk_class:of_value(Event)),
    [
        beamtalk_tracing:inheriting(fun() ->
            Act = fun() -> act(Action, Event) end,
            beamtalk_background:evaluate(Subscriber, describe(Event), Act)
        end)
     || {Key, Subscriber, #handler{class = Class, kind = Kind, action = Action}} <-
            beamtalk_subscriptions:of_announcer(Id),
        lists:member(Class, Lineage),
        Kind =/= doOnce orelse beamtalk_subscriptions:take(Key)
    ].

%% The announcer's limit is the one that applies, not that of an ordinary send. An actor that is
%% itself waiting for the handlers gets the event afterwards.
act({#beamtalk_object{pid = Address} = Actor, Selector}, Event) when not is_atom(Address) ->
    Send = fun() -> beamtalk_dispatch:send1(Actor, Selector, Event) end,
    Pid = beamtalk_actor:whereis(Actor),
    case is_pid(Pid) andalso beamtalk_actor:is_blocked(Pid) of
        true -> beamtalk_actor:cast_send(Actor, Selector, [Event]);
        false -> beamtalk_actor:with_timeout(infinity, Send)
    end;
act({Receiver, Selector}, Event) ->
    beamtalk_dispatch:send1(Receiver, Selector, Event);
act(Block, Event) ->
    beamtalk_block:cull(Block, Event).

describe(Event) ->
    "A handler of " ++ atom_to_list(beamtalk_class:name_of(Event)).
