%% The REPL's side in the VM. One process keeps the variables. Another evaluates, so that it can be
%% killed, and lasts between entries, so that the tables and files it opens do too.
-module(beamtalk_repl).

-export([run/1]).

-define(OPTIONS, [from_core, binary, return_errors, no_spawn_compiler_process]).

-spec run(map()) -> beamtalk_launch:status().
run(#{application := Package}) ->
    beamtalk_launch_apps:with_dependencies(Package, [], fun() ->
        group_leader(beamtalk_repl_io:start(), self()),
        beamtalk_launch_channel:send({done, []}),
        %% The compiler loads while the user types.
        _ = spawn(fun load_compiler/0),
        serve(#{}, start_evaluator())
    end).

load_compiler() ->
    _ = application:load(compiler),
    {ok, Modules} = application:get_key(compiler, modules),
    code:ensure_modules_loaded(Modules).

serve(Variables, {_, Monitor} = Evaluator) ->
    receive
        {from_tool, exit} -> 0;
        {from_tool, interrupt} -> serve(Variables, Evaluator);
        {from_tool, Request} -> perform(Request, Variables, Evaluator);
        {'DOWN', Monitor, process, _, _} -> serve(Variables, start_evaluator())
    end.

perform(Request, Variables, {Pid, _} = Evaluator) ->
    Pid ! {?MODULE, self(), Request, Variables},
    await(Variables, Evaluator).

await(Variables, {Pid, Monitor} = Evaluator) ->
    receive
        {Pid, Next} ->
            answer(Next, Evaluator);
        {from_tool, interrupt} ->
            exit(Pid, kill),
            demonitor(Monitor, [flush]),
            beamtalk_launch_channel:send({failed, <<"Interrupted">>}),
            answer(Variables, start_evaluator());
        {'DOWN', Monitor, process, _, Reason} ->
            fail(exit, Reason, []),
            answer(Variables, start_evaluator())
    end.

answer(Variables, Evaluator) ->
    Classes = [{Name, beamtalk_class:name_of(Value)} || {Name, Value} <- maps:to_list(Variables)],
    beamtalk_launch_channel:send({done, Classes}),
    serve(Variables, Evaluator).

-dialyzer({no_return, [start_evaluator/0, evaluator/0]}).
start_evaluator() ->
    spawn_monitor(fun evaluator/0).

evaluator() ->
    receive
        {?MODULE, Session, Request, Variables} ->
            Session ! {self(), attempt(fun() -> handle(Request, Variables) end, Variables)},
            evaluator()
    end.

attempt(Body, Otherwise) ->
    try
        Body()
    catch
        Kind:Reason:Stack ->
            fail(Kind, Reason, Stack),
            Otherwise
    end.

fail(Kind, Reason, Stack) ->
    Exception = beamtalk_exception:wrap(Kind, Reason, Stack),
    beamtalk_launch_channel:send({failed, beamtalk_exception:report(Exception)}).

handle({evaluate, Core, Inputs}, Variables) ->
    {Module, File, Beam} = compile(Core),
    {module, Module} = code:load_binary(Module, File, Beam),
    case apply(Module, entry, [nil | [map_get(Name, Variables) || Name <- Inputs]]) of
        {'$entry', Value, Assigned} -> show(Value, maps:merge(Variables, Assigned));
        Returned -> show(Returned, Variables)
    end;
handle({define, Cores, Description}, Variables) ->
    beamtalk_reload:define([compile(Core) || Core <- Cores], Description),
    beamtalk_reload:with_new_fields(Variables);
handle({bindings}, Variables) ->
    [
        io:format("~ts = ~ts~n", [Name, beamtalk_print:print_string(Value)])
     || {Name, Value} <- lists:keysort(1, maps:to_list(Variables))
    ],
    Variables;
handle({clear}, _Variables) ->
    #{};
handle({pin, Applications}, Variables) ->
    beamtalk_reload:pin(Applications),
    Variables;
handle({reload, Paths, Applications, Only}, Variables) ->
    Loaded = beamtalk_reload:from_disk(Paths, Applications, Only),
    beamtalk_launch_channel:send({reloaded, Loaded}),
    beamtalk_reload:with_new_fields(Variables).

%% A value that cannot print itself is still assigned.
show(Value, Variables) ->
    attempt(fun() -> beamtalk_launch_channel:send({value, beamtalk_print:print_string(Value)}) end, ok),
    Variables.

compile(Core) ->
    {Effort, Forms} = binary_to_term(Core),
    case compile:noenv_forms(Forms, [no_ssa_opt || Effort =:= quick] ++ ?OPTIONS) of
        {ok, Module, Beam} -> {Module, "", Beam};
        {error, Errors, _} -> error({erlang_refused_the_code, Errors})
    end.
