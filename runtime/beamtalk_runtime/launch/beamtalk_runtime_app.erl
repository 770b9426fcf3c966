%% The runtime's application. Its supervisor has no children; it owns the table of class variables.
-module(beamtalk_runtime_app).
-behaviour(application).
-behaviour(supervisor).

-export([start/2, stop/1, init/1]).

%% Each send adds a frame or two of the runtime, so the default depth of 8 would show few of the
%% user's.
-define(TRACE_DEPTH, 32).

-spec start(application:start_type(), term()) -> {ok, pid()} | {error, term()}.
start(_Type, _Arguments) ->
    Previous = erlang:system_flag(backtrace_depth, ?TRACE_DEPTH),
    _ = erlang:system_flag(backtrace_depth, max(Previous, ?TRACE_DEPTH)),
    %% A release has no launcher to set up the streams. In any other VM they are not ours to change.
    _ = application:get_env(in_release) =:= {ok, true} andalso prepare_release(),
    case supervisor:start_link({local, beamtalk_runtime_sup}, ?MODULE, []) of
        ignore -> {error, ignore};
        Started -> Started
    end.

%% The VM has already read where its own libraries are. Programs that it starts must not get them.
prepare_release() ->
    Own = filename:join([code:root_dir(), "erts-" ++ erlang:system_info(version), "lib"]),
    _ =
        case string:prefix(os:getenv("LD_LIBRARY_PATH", ""), Own) of
            "" -> os:unsetenv("LD_LIBRARY_PATH");
            [$: | Others] -> os:putenv("LD_LIBRARY_PATH", Others);
            _ -> true
        end,
    beamtalk_stdio:install().

-spec stop(term()) -> ok.
stop(_State) ->
    ok.

-spec init([]) -> {ok, {supervisor:sup_flags(), []}}.
init([]) ->
    _ = ets:new(beamtalk_class_state, [named_table, public]),
    {ok, {#{}, []}}.
