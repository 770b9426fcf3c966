%% Turns SIGTERM into a request to stop. OTP's own handler would exit with status 0.
-module(beamtalk_launch_signal).
-behaviour(gen_event).

-export([forward_to/1]).
-export([init/1, handle_event/2, handle_call/2]).

-define(SIGHUP_STATUS, 129).
-define(SIGTERM_STATUS, 143).

-spec forward_to(pid()) -> ok.
forward_to(Launcher) ->
    %% A closing terminal signals the tool as well, which passes it on as SIGTERM.
    ok = os:set_signal(sighup, ignore),
    ok = gen_event:swap_handler(erl_signal_server, {erl_signal_handler, []}, {?MODULE, Launcher}).

-spec init({pid(), term()}) -> {ok, pid()}.
init({Launcher, _Replaced}) ->
    {ok, Launcher}.

-spec handle_event(atom(), pid()) -> {ok, pid()}.
handle_event(sigterm, Launcher) ->
    Launcher ! {interrupted, ?SIGTERM_STATUS},
    {ok, Launcher};
handle_event(sighup, Launcher) ->
    Launcher ! {interrupted, ?SIGHUP_STATUS},
    {ok, Launcher};
handle_event(_Signal, Launcher) ->
    {ok, Launcher}.

-spec handle_call(term(), pid()) -> {ok, ok, pid()}.
handle_call(_Request, Launcher) ->
    {ok, ok, Launcher}.
