%% The callback module of every package that has an `[application]`.
-module(beamtalk_application).
-behaviour(application).

-export([start/2, stop/1]).

-spec start(application:start_type(), {module(), atom()}) -> {ok, pid()} | {error, term()}.
start(_Type, {Module, _Name}) ->
    beamtalk_supervisor_start:root(beamtalk_class:in_module(Module)).

-spec stop(term()) -> ok.
stop(_State) ->
    ok.
