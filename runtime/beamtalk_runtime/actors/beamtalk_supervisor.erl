%% Supervisor and DynamicSupervisor, as OTP supervisors registered under their class's module.
-module(beamtalk_supervisor).
-behaviour(supervisor).

-include_lib("beamtalk_runtime/include/beamtalk.hrl").

-export([start_link/1, init/1, start_child/3]).
-export(['class supervise'/1, 'class current'/1, children/1, count/1, stop/1, printString/1]).
-export(['which:'/2, 'terminate:'/2, startChild/1, 'startChild:'/2, 'terminateChild:'/2]).

-type t() :: {beamtalk_supervisor, atom(), module(), pid()}.
-type plan() :: {supervisor:sup_flags(), [supervisor:child_spec()]}.

-spec start_link(beamtalk_class:t()) -> {ok, pid()} | {error, term()}.
start_link(Class) ->
    start(Class, fun(StartLink) -> StartLink() end).

%% The class's own methods run in the caller, which may be holding its class variables.
start(#beamtalk_object{class_mod = Module} = Class, Run) ->
    case beamtalk_exception:attempt(fun() -> plan(Class) end) of
        {ok, Plan} ->
            StartLink = fun() -> supervisor:start_link({local, Module}, ?MODULE, Plan) end,
            initialize(Class, Run(StartLink));
        Failed ->
            Failed
    end.

%% `class initialize:` runs once the children are up, so that it can connect them.
initialize(Class, {ok, Pid}) ->
    case beamtalk_exception:attempt(fun() -> ask(Class, 'initialize:', [handle(Class, Pid)]) end) of
        {ok, _} ->
            {ok, Pid};
        Failed ->
            gen_server:stop(Pid),
            Failed
    end;
initialize(_Class, {error, Reason}) ->
    {error, Reason}.

-spec init(plan()) -> {ok, plan()}.
init(Plan) ->
    {ok, Plan}.

plan(Class) ->
    Flags = #{intensity => ask(Class, maxRestarts, []), period => ask(Class, restartWindow, [])},
    case is_dynamic(Class) of
        true ->
            #{start := {_, _, [Child | _]}} = Spec = child_spec(ask(Class, childClass, [])),
            Template = Spec#{start := {?MODULE, start_child, [Child]}},
            {Flags#{strategy => simple_one_for_one}, [Template]};
        false ->
            Children = beamtalk_object:argument_list(ask(Class, children, [])),
            {Flags#{strategy => strategy(Class)}, [child_spec(Child) || Child <- Children]}
    end.

is_dynamic(Class) ->
    beamtalk_class:inherits_from(Class, 'DynamicSupervisor').

strategy(Class) ->
    case ask(Class, strategy, []) of
        oneForOne -> one_for_one;
        oneForAll -> one_for_all;
        restForOne -> rest_for_one;
        Other ->
            Expected = <<"#oneForOne, #oneForAll or #restForOne">>,
            beamtalk_error:wrong_type(beamtalk_class:name(Class), strategy, Expected, Other)
    end.

child_spec(Child) ->
    Understands = fun(Selector) -> beamtalk_dispatch:responds_to(Child, Selector) end,
    case {Understands(childSpec), Understands(supervisionSpec)} of
        {true, _} ->
            otp_spec(Child);
        {false, true} ->
            otp_spec(ask(Child, supervisionSpec, []));
        {false, false} ->
            Expected = <<"an actor class, a supervisor class or a SupervisionSpec">>,
            beamtalk_error:wrong_type('Supervisor', children, Expected, Child)
    end.

otp_spec(Spec) ->
    #{start := Start} = Described = ask(Spec, childSpec, []),
    [#beamtalk_object{class_mod = Module} | _] = Arguments = beamtalk_object:argument_list(Start),
    Described#{start := {?MODULE, start_child, Arguments}, modules => [Module]}.

%% Runs in the supervisor, which the child must end up linked to.
-spec start_child(beamtalk_class:t(), atom(), [term()]) -> {ok, pid()} | {error, term()}.
start_child(Class, classMethod, [Selector, Arguments]) ->
    start_child(Class, Selector, beamtalk_object:argument_list(Arguments));
start_child(Class, Selector, Arguments) ->
    case ask(Class, isSupervisor, []) of
        true ->
            start_link(Class);
        false ->
            Spawn = fun() -> linked(ask(Class, Selector, Arguments)) end,
            beamtalk_actor_lifecycle:supervising(fun() -> beamtalk_exception:attempt(Spawn) end)
    end.

linked(#{'$beamtalk_class' := 'Result'} = Result) ->
    linked(ask(Result, unwrap, []));
linked(Actor) ->
    Pid = beamtalk_actor_lifecycle:pid(Actor),
    link(Pid),
    Pid.

ask(Receiver, Selector, Arguments) ->
    beamtalk_dispatch:send(Receiver, Selector, Arguments).

handle(#beamtalk_object{class_mod = Module} = Class, Pid) ->
    case ask(Class, isSupervisor, []) of
        true -> {beamtalk_supervisor, beamtalk_class:name(Class), Module, Pid};
        false -> Class#beamtalk_object{class = beamtalk_class:name(Class), pid = Pid}
    end.

-spec 'class supervise'(beamtalk_class:t()) -> beamtalk_result:t().
'class supervise'(Class) ->
    case 'class current'(Class) of
        nil -> start_detached(Class);
        Running -> beamtalk_result:ok(Running)
    end.

start_detached(Class) ->
    Name = beamtalk_class:name(Class),
    case start(Class, fun beamtalk_native_actor:detached/1) of
        {ok, Pid} -> beamtalk_result:ok(handle(Class, Pid));
        {error, {already_started, Pid}} -> beamtalk_result:ok(handle(Class, Pid));
        {error, Reason} -> failure(supervisor_start_failed, Name, supervise, Reason)
    end.

-spec 'class current'(beamtalk_class:t()) -> t() | nil.
'class current'(#beamtalk_object{class_mod = Module} = Class) ->
    case whereis(Module) of
        undefined -> nil;
        Pid -> handle(Class, Pid)
    end.

-spec children(t()) -> [term()].
children(Supervisor) ->
    Children = or_raise(Supervisor, children, fun supervisor:which_children/1),
    lists:reverse([Id || {Id, Child, _, _} <- Children, is_pid(Child)]).

-spec count(t()) -> non_neg_integer().
count(Supervisor) ->
    Counts = or_raise(Supervisor, count, fun supervisor:count_children/1),
    {active, Count} = lists:keyfind(active, 1, Counts),
    Count.

-spec stop(t()) -> nil.
stop(Supervisor) ->
    ok = or_raise(Supervisor, stop, fun gen_server:stop/1),
    nil.

-spec printString(t()) -> binary().
printString({beamtalk_supervisor, Name, Module, Pid}) ->
    case is_dynamic(beamtalk_class:in_module(Module)) of
        true -> beamtalk_print:process(<<"DynamicSupervisor">>, Name, Pid);
        false -> beamtalk_print:process(<<"Supervisor">>, Name, Pid)
    end.

-spec 'which:'(t(), beamtalk_class:t()) -> beamtalk_result:t().
'which:'(Supervisor, Class) ->
    while_alive(Supervisor, 'which:', fun(Pid) ->
        Instances = instances(Pid, 'which:', Class),
        Running = [handle(Class, Child) || {_, Child} <- Instances, is_pid(Child)],
        beamtalk_result:ok(hd(Running ++ [nil]))
    end).

-spec 'terminate:'(t(), beamtalk_class:t()) -> beamtalk_result:t().
'terminate:'(Supervisor, Class) ->
    while_alive(Supervisor, 'terminate:', fun(Pid) ->
        First = lists:sublist(instances(Pid, 'terminate:', Class), 1),
        _ = [supervisor:terminate_child(Pid, Id) || {Id, _} <- First],
        beamtalk_result:ok(nil)
    end).

instances(Pid, _Selector, #beamtalk_object{class_mod = Module, pid = class}) ->
    Children = lists:reverse(supervisor:which_children(Pid)),
    [{Id, Child} || {Id, Child, _, Modules} <- Children, Modules =:= [Module]];
instances(_Pid, Selector, Other) ->
    beamtalk_error:wrong_type('Supervisor', Selector, <<"the child's class">>, Other).

-spec startChild(t()) -> beamtalk_result:t().
startChild(Supervisor) ->
    add_child(Supervisor, spawn, []).

-spec 'startChild:'(t(), term()) -> beamtalk_result:t().
'startChild:'(Supervisor, Fields) ->
    add_child(Supervisor, 'spawnWith:', [Fields]).

add_child({beamtalk_supervisor, Name, Module, _} = Supervisor, Selector, Arguments) ->
    while_alive(Supervisor, startChild, fun(Pid) ->
        case supervisor:start_child(Pid, [Selector, Arguments]) of
            {ok, Child} ->
                Class = ask(beamtalk_class:in_module(Module), childClass, []),
                beamtalk_result:ok(handle(Class, Child));
            Failed ->
                failure(child_start_failed, Name, startChild, Failed)
        end
    end).

-spec 'terminateChild:'(t(), term()) -> beamtalk_result:t().
'terminateChild:'(Supervisor, Child) ->
    while_alive(Supervisor, 'terminateChild:', fun(Pid) ->
        _ =
            case Child of
                {beamtalk_supervisor, _, _, Nested} -> supervisor:terminate_child(Pid, Nested);
                Actor -> supervisor:terminate_child(Pid, ask(Actor, pid, []))
            end,
        beamtalk_result:ok(nil)
    end).

while_alive({beamtalk_supervisor, Name, _, Pid}, Selector, Body) ->
    try
        Body(Pid)
    catch
        exit:_ -> failure(stale_handle, Name, Selector, <<"the supervisor has stopped">>)
    end.

or_raise(Supervisor, Selector, Body) ->
    Result = while_alive(Supervisor, Selector, fun(Pid) -> beamtalk_result:ok(Body(Pid)) end),
    ask(Result, unwrap, []).

failure(Kind, Name, Selector, Reason) ->
    Error = beamtalk_error:new(Kind, Name, Selector),
    Worded = beamtalk_error:with_message(Error, [Error#beamtalk_error.message, ": ", why(Reason)]),
    beamtalk_result:error(beamtalk_error:with_details(Worded, #{reason => Reason})).

why(Text) when is_binary(Text) -> Text;
why(#{error := #beamtalk_error{message = Message}}) -> Message;
why({Tag, Reason}) when Tag =:= error; Tag =:= shutdown; Tag =:= start_spec -> why(Reason);
why({duplicate_child_name, Id}) ->
    ["two children have the id ", beamtalk_print:brief(Id), "; give one another with withId:"];
why({failed_to_start_child, _Id, Reason}) -> why(Reason);
why({Reason, [{_, _, _, _} | _]}) -> why(Reason);
why(Other) -> io_lib:format("~0tP", [Other, 20]).
