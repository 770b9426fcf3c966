%% The name under which existing packages' Erlang sends a message.
-module(beamtalk_message_dispatch).

-export([send/3, send/4, cast/3]).

-spec send(term(), atom(), [term()]) -> term().
send(Receiver, Selector, Arguments) ->
    beamtalk_dispatch:send(Receiver, Selector, Arguments).

%% Waits `Timeout` for an actor, in place of the usual five seconds.
-spec send(term(), atom(), [term()], timeout()) -> term().
send(Receiver, Selector, Arguments, Timeout) ->
    beamtalk_actor:with_timeout(Timeout, fun() -> send(Receiver, Selector, Arguments) end).

-spec cast(term(), atom(), [term()]) -> ok.
cast(Receiver, Selector, Arguments) ->
    nil = beamtalk_dispatch:cast(Receiver, Selector, Arguments),
    ok.
