%% The VM's entry for `run`, `test`, `repl` and escripts: follows a plan, then halts.
%% The process that runs `main/0` only waits, so it can end the VM whatever the program does.
-module(beamtalk_launch).

-export([main/0, launch/1, owns_vm/0, stop/1, halt/1, final_status/1]).

-export_type([status/0]).

-compile({no_auto_import, [halt/1]}).

-type status() :: 0..255.

%% How long a full stdout may delay a stop that a signal asked for.
-define(BLOCKED_MS, 2000).

-dialyzer({no_return, main/0}).
-spec main() -> ok.
main() ->
    %% Returning lets `init` finish booting, which `init:stop/0` in a program waits for.
    _ = spawn(fun() -> launch(fun beamtalk_launch_channel:open/0) end),
    ok.

%% Whether the VM exists for one program, which may therefore end it.
-spec owns_vm() -> boolean().
owns_vm() ->
    persistent_term:get({?MODULE, owns_vm}, false).

%% Stops the program's applications, then the VM. Any process may call it.
-spec stop(status()) -> no_return().
stop(Status) ->
    Launcher = monitor(process, ?MODULE),
    ?MODULE ! {stop, final_status(Status)},
    receive
        {'DOWN', Launcher, process, _, _} -> halt(Status)
    end.

%% Ends the VM as soon as its logs and output are written.
-spec halt(status()) -> no_return().
halt(Status) ->
    try
        beamtalk_launch_channel:send(halting),
        beamtalk_launch_io:flush_logs()
    after
        erlang:halt(final_status(Status))
    end.

%% Waits for stdout. A program whose output was lost has not succeeded.
-spec final_status(status()) -> status().
final_status(Status) ->
    beamtalk_stdio:flush(),
    case {Status, beamtalk_stdio:lost_output()} of
        {0, Lost} when Lost =/= none -> Lost;
        _ -> Status
    end.

-spec launch(fun(() -> map())) -> no_return().
launch(GetPlan) ->
    try
        register(?MODULE, self()),
        beamtalk_launch_io:configure(),
        beamtalk_launch_signal:forward_to(self()),
        #{mode := Mode} = Plan = GetPlan(),
        persistent_term:put({?MODULE, owns_vm}, Mode =/= test),
        %% Loading an application is what makes its classes known by name.
        lists:foreach(fun application:load/1, map_get(applications, Plan)),
        application:set_env(beamtalk_runtime, package, map_get(application, Plan)),
        beamtalk_launch_channel:send(ready),
        Launcher = self(),
        %% The job waits for its own output, so that this process stays free for signals.
        Job = spawn_monitor(fun() -> Launcher ! {stop, final_status(follow_or_report(Plan))} end),
        await(Job, Mode)
    catch
        Class:Reason:Stack ->
            report(Class, Reason, Stack),
            halt(1)
    after
        %% Even `halt/1` may fail, and nothing else would end the VM.
        erlang:halt(1)
    end.

%% Formatting an error needs modules that may not be loaded yet, and whose files may be gone.
report(Class, Reason, Stack) ->
    try
        beamtalk_launch_io:report(beamtalk_exception:wrap(Class, Reason, Stack))
    catch
        error:undef -> io:put_chars(standard_error, "error: the program's code cannot be loaded\n")
    end.

%% An error that ended the process would be logged by the VM, as raw terms.
follow_or_report(Plan) ->
    try
        follow(Plan)
    catch
        error:Reason:Stack ->
            report(error, Reason, Stack),
            1
    end.

follow(#{mode := script} = Plan) -> beamtalk_launch_script:run(Plan);
follow(#{mode := service} = Plan) -> beamtalk_launch_apps:serve(Plan);
follow(#{mode := repl} = Plan) -> beamtalk_repl:run(Plan);
follow(#{mode := test} = Plan) -> beamtalk_launch_test:run(Plan).

-spec await({pid(), reference()}, script | service | repl | test) -> no_return().
await({Follower, Monitor} = Job, Mode) ->
    receive
        {from_tool, _} = Request ->
            Follower ! Request,
            await(Job, Mode);
        {interrupted, Status} ->
            beamtalk_launch_channel:send(stopping),
            %% If stdout is blocked, stopping the applications would hang, and so would a halt that
            %% flushes.
            _ = beamtalk_stdio:flush(?BLOCKED_MS) =:= ok orelse erlang:halt(Status, [{flush, false}]),
            self() ! {stop, Status},
            beamtalk_launch_apps:await_start(),
            await(Job, Mode);
        {stop, Status} when Mode =:= test ->
            halt(Status);
        {stop, Status} ->
            beamtalk_launch_apps:stop_all(),
            halt(Status);
        {'DOWN', Monitor, process, _, Reason} ->
            report(exit, Reason, []),
            self() ! {stop, 1},
            await(Job, Mode)
    end.
