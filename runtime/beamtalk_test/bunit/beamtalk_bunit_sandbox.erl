%% A process that runs a test's steps one by one, so that a step which hangs, exits or is killed
%% affects no other test.
-module(beamtalk_bunit_sandbox).

-export([start/0, run/3, run_once/2, stop/1]).

-type result() :: {ok, term()} | {skipped, binary()} | {failed, beamtalk_bunit_failure:failure()}.

-spec start() -> pid().
start() ->
    Owner = self(),
    spawn(fun() -> serve(monitor(process, Owner)) end).

%% If an earlier step ended the process, this one gets a new one: tearDown must still run.
-spec run(pid(), fun(() -> term()), timeout()) -> result().
run(Sandbox, Step, TimeLimit) ->
    case is_process_alive(Sandbox) of
        true -> call(Sandbox, Step, TimeLimit);
        false -> run_once(Step, TimeLimit)
    end.

-spec run_once(fun(() -> term()), timeout()) -> result().
run_once(Step, TimeLimit) ->
    Sandbox = start(),
    Result = call(Sandbox, Step, TimeLimit),
    stop(Sandbox),
    Result.

%% Returns once the process is gone, and its registered name and tables with it.
-spec stop(pid()) -> ok.
stop(Sandbox) ->
    Monitor = monitor(process, Sandbox),
    Sandbox ! {?MODULE, stop},
    await_end(Monitor).

call(Sandbox, Step, TimeLimit) ->
    Monitor = monitor(process, Sandbox),
    Sandbox ! {?MODULE, {run, self(), Monitor, Step}},
    receive
        {Monitor, Result} ->
            demonitor(Monitor, [flush]),
            Result;
        {'DOWN', Monitor, process, _, Reason} ->
            {failed, beamtalk_bunit_failure:died(Reason)}
    after TimeLimit ->
        Stack = current_stack(Sandbox),
        exit(Sandbox, kill),
        await_end(Monitor),
        {failed, beamtalk_bunit_failure:timed_out(TimeLimit, Stack)}
    end.

await_end(Monitor) ->
    receive
        {'DOWN', Monitor, process, _, _} -> ok
    end.

current_stack(Process) ->
    case process_info(Process, current_stacktrace) of
        {current_stacktrace, Stack} -> Stack;
        undefined -> []
    end.

serve(OwnerMonitor) ->
    receive
        {?MODULE, {run, Caller, Tag, Step}} ->
            Caller ! {Tag, attempt(Step)},
            serve(OwnerMonitor);
        {?MODULE, stop} ->
            ok;
        {'DOWN', OwnerMonitor, process, _, _} ->
            ok
    end.

attempt(Step) ->
    try beamtalk_program:run(Step) of
        {returned, Value} -> {ok, Value};
        {exited, Status} -> {failed, beamtalk_bunit_failure:exited(Status)}
    catch
        throw:{'$beamtalk_return', bunit_skip, Reason} ->
            {skipped, Reason};
        Class:Reason:Stack ->
            {failed, beamtalk_bunit_failure:raised(beamtalk_exception:wrap(Class, Reason, Stack))}
    end.
