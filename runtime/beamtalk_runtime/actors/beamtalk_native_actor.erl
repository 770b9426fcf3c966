%% Starting an actor that is a hand-written gen_server or gen_statem, and remembering its name.
-module(beamtalk_native_actor).

-include_lib("beamtalk_runtime/include/beamtalk.hrl").

-export([start/5, remember/2, registered_as/1, detached/1]).

-spec start(beamtalk_actor:t(), module(), map(), atom(), boolean()) ->
    {ok, pid()} | {error, term()}.
start(Actor, Module, Config, Name, Supervised) ->
    Start = fun() -> Module:start_link(Config) end,
    Started =
        case Supervised of
            true -> Start();
            false -> detached(Start)
        end,
    case Started of
        {ok, Pid} when Name =/= nil -> name(Actor#beamtalk_object{pid = Pid}, Pid, Name);
        {ok, Pid} -> {ok, Pid};
        {error, Reason} -> {error, Reason};
        Other -> {error, {bad_start_link_result, Other}}
    end.

name(Actor, Pid, Name) ->
    try register(Name, Pid) of
        true ->
            remember(Name, Actor),
            {ok, Pid}
    catch
        error:badarg ->
            unlink(Pid),
            exit(Pid, kill),
            {error, name_registered}
    end.

%% Runs a `start_link` without linking the caller, so no failure or later exit can kill it.
-spec detached(fun(() -> term())) -> term().
detached(StartLink) ->
    Caller = self(),
    {Starter, Monitor} = spawn_monitor(fun() ->
        process_flag(trap_exit, true),
        Outcome =
            case beamtalk_exception:attempt(StartLink) of
                {ok, {ok, Pid}} when is_pid(Pid) ->
                    unlink(Pid),
                    {ok, Pid};
                {ok, Other} ->
                    Other;
                Failed ->
                    Failed
            end,
        Caller ! {self(), Outcome}
    end),
    receive
        {Starter, Outcome} ->
            demonitor(Monitor, [flush]),
            Outcome;
        {'DOWN', Monitor, process, _, Reason} ->
            {error, Reason}
    end.

%% A compiled actor carries its class in its process dictionary; a hand-written one does not.
-spec remember(atom(), beamtalk_actor:t()) -> true.
remember(Name, Actor) ->
    ets:insert(beamtalk_class_state, {{?MODULE, Name}, Actor}).

-spec registered_as(atom()) -> [beamtalk_actor:t()].
registered_as(Name) ->
    Remembered = ets:lookup(beamtalk_class_state, {?MODULE, Name}),
    [Actor || {_, Actor} <- Remembered, Actor#beamtalk_object.pid =:= whereis(Name)].
