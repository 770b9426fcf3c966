%% What an actor has asked for while it handles a message, and gets once that method has ended:
%% continuations, a stop, or a deferred reply.
-module(beamtalk_pending).

-export([any/0, add_step/2, drop_steps/0, stop/1, stop_before_reply/0, defer_reply/1]).
-export([take_reply/0, take_next/0]).

-define(PENDING, '$beamtalk_pending').

-record(pending, {
    steps = queue:new() :: queue:queue({atom(), [term()]}),
    stop = no :: no | before_reply | {reason, term()},
    reply_to = nil :: beamtalk_reply_to:t() | nil
}).

-spec any() -> boolean().
any() ->
    get(?PENDING) =/= undefined.

-spec add_step(atom(), [term()]) -> ok.
add_step(Selector, Arguments) ->
    #pending{steps = Steps} = Pending = current(),
    keep(Pending#pending{steps = queue:in({Selector, Arguments}, Steps)}).

-spec drop_steps() -> ok.
drop_steps() ->
    keep((current())#pending{steps = queue:new()}).

-spec stop(term()) -> ok.
stop(Reason) ->
    keep((current())#pending{stop = {reason, Reason}}).

%% A normal stop, whose `terminate:` has run by the time that the sender gets its answer.
-spec stop_before_reply() -> ok.
stop_before_reply() ->
    keep((current())#pending{stop = before_reply}).

%% A method that asks twice gets the same ReplyTo.
-spec defer_reply(gen_server:from()) -> beamtalk_reply_to:t().
defer_reply(From) ->
    case current() of
        #pending{reply_to = nil} = Pending ->
            ReplyTo = beamtalk_reply_to:new(From),
            keep(Pending#pending{reply_to = ReplyTo}),
            ReplyTo;
        #pending{reply_to = ReplyTo} ->
            ReplyTo
    end.

%% When the call that has just been handled is to be answered.
-spec take_reply() -> now | after_terminate | {deferred, beamtalk_reply_to:t()}.
take_reply() ->
    case current() of
        #pending{reply_to = nil, stop = before_reply} ->
            after_terminate;
        #pending{reply_to = nil} ->
            now;
        #pending{reply_to = ReplyTo} = Pending ->
            keep(Pending#pending{reply_to = nil}),
            {deferred, ReplyTo}
    end.

-spec take_next() -> {step, atom(), [term()]} | {stop, term()} | none.
take_next() ->
    case erase(?PENDING) of
        undefined ->
            none;
        #pending{stop = before_reply} ->
            {stop, normal};
        #pending{stop = {reason, Reason}} ->
            {stop, Reason};
        #pending{steps = Steps} ->
            case queue:out(Steps) of
                {{value, {Selector, Arguments}}, Rest} ->
                    keep(#pending{steps = Rest}),
                    {step, Selector, Arguments};
                {empty, _} ->
                    none
            end
    end.

current() ->
    case get(?PENDING) of
        undefined -> #pending{};
        Pending -> Pending
    end.

keep(Pending) ->
    put(?PENDING, Pending),
    ok.
