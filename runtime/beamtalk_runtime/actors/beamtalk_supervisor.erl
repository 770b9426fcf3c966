%% The primitives of Supervisor and DynamicSupervisor, whose instances are OTP supervisors.
-module(beamtalk_supervisor).

-include_lib("beamtalk_runtime/include/beamtalk.hrl").

-export(['class supervise'/1, 'class current'/1]).
-export(['class spawnWith:'/2, 'class spawnWith:as:'/3, 'class named:'/2]).
-export([args/1, children/1, whichChildren/1, count/1, stop/1, printString/1]).
-export(['which:'/2, 'terminate:'/2, startChild/1, 'startChild:'/2]).
-export(['childWithId:'/2, 'terminateChild:'/2, 'restartChild:'/2, 'deleteChild:'/2]).
-export_type([t/0]).

-import(beamtalk_supervisor_start, [handle/2]).

-type t() :: {beamtalk_supervisor, atom(), module(), pid()}.

%%% Starting and finding

%% A class's own tree is registered under the class's module.
-spec 'class supervise'(beamtalk_class:t()) -> beamtalk_result:t().
'class supervise'(#beamtalk_object{class_mod = Module} = Class) ->
    Outcome =
        case whereis(Module) of
            undefined -> start(Class, supervise, nil, Module);
            Running -> {taken, Running}
        end,
    case Outcome of
        {taken, Pid} -> beamtalk_result:ok(handle(Class, Pid));
        _ -> beamtalk_result:from_tagged_tuple(Outcome)
    end.

-spec 'class spawnWith:'(beamtalk_class:t(), term()) -> t().
'class spawnWith:'(Class, Args) ->
    beamtalk_value:check_concrete(Class, spawn),
    case start(Class, spawn, Args, nil) of
        {ok, Supervisor} -> Supervisor;
        {error, Error} -> beamtalk_error:raise(Error)
    end.

-spec 'class spawnWith:as:'(beamtalk_class:t(), term(), term()) -> beamtalk_result:t().
'class spawnWith:as:'(Class, Args, Name) ->
    beamtalk_value:check_concrete(Class, spawn),
    beamtalk_process_name:if_allowed(Class, 'spawnAs:', Name, fun() ->
        case start(Class, 'spawnAs:', Args, Name) of
            {taken, _} -> beamtalk_process_name:refuse(name_registered, Class, 'spawnAs:', Name);
            Outcome -> Outcome
        end
    end).

start(Class, Selector, Args, Name) ->
    case beamtalk_supervisor_start:unlinked(Class, Args, Name) of
        {ok, Pid} ->
            {ok, handle(Class, Pid)};
        {error, {already_started, Pid}} ->
            {taken, Pid};
        {error, Reason} ->
            Owner = beamtalk_class:name(Class),
            {error, explained(supervisor_start_failed, Owner, Selector, Reason)}
    end.

-spec 'class named:'(beamtalk_class:t(), term()) -> beamtalk_result:t().
'class named:'(Class, Name) ->
    beamtalk_process_name:look_up(Class, Name, fun registered_as/1).

registered_as(Name) ->
    [
        Supervisor
     || Pid <- [whereis(Name)],
        is_pid(Pid),
        {Supervisor, _Args} <- beamtalk_supervisor_start:identity(Pid)
    ].

-spec 'class current'(beamtalk_class:t()) -> t() | nil.
'class current'(#beamtalk_object{class_mod = Module} = Class) ->
    case whereis(Module) of
        undefined -> nil;
        Pid -> handle(Class, Pid)
    end.

%%% A running supervisor

-spec args(t()) -> term().
args({beamtalk_supervisor, _, _, Pid} = Supervisor) ->
    case beamtalk_supervisor_start:identity(Pid) of
        [{_, Args}] -> Args;
        [] -> beamtalk_dispatch:send0(stale(Supervisor, args), unwrap)
    end.

-spec children(t()) -> [term()].
children(Supervisor) ->
    Class = beamtalk_class:of_value(Supervisor),
    Edition = maps:get(edition, beamtalk_class:meta(Class), nil),
    Field =
        case Edition =:= <<"0.5">> orelse beamtalk_supervisor_plan:is_dynamic(Class) of
            true -> child;
            false -> id
        end,
    Children = or_raise(Supervisor, children, fun described/1),
    [map_get(Field, Child) || #{status := running} = Child <- Children].

-spec whichChildren(t()) -> [map()].
whichChildren(Supervisor) ->
    or_raise(Supervisor, whichChildren, fun described/1).

%% In the order in which they were started.
described(Pid) ->
    lists:reverse([describe(Child) || Child <- supervisor:which_children(Pid)]).

describe({Id, Process, _Type, Modules}) ->
    {Status, Child} =
        case Process of
            undefined -> {stopped, nil};
            restarting -> {restarting, nil};
            Pid -> {running, object(Modules, Pid)}
        end,
    Known = if Id =:= undefined -> nil; true -> Id end,
    #{'$beamtalk_class' => 'SupervisedChild', id => Known, child => Child, status => Status}.

%% A child that Erlang code added has no class, and is only a Pid.
object([Module], Pid) ->
    case erlang:function_exported(Module, '$meta', 0) of
        true -> handle(beamtalk_class:in_module(Module), Pid);
        false -> Pid
    end;
object(_Modules, Pid) ->
    Pid.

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
    case beamtalk_supervisor_plan:is_dynamic(beamtalk_class:in_module(Module)) of
        true -> beamtalk_print:process(<<"DynamicSupervisor">>, Name, Pid);
        false -> beamtalk_print:process(<<"Supervisor">>, Name, Pid)
    end.

%%% Children by class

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

%%% Children on demand

-spec startChild(t()) -> beamtalk_result:t().
startChild(Supervisor) ->
    add_child(Supervisor, spawn, []).

-spec 'startChild:'(t(), term()) -> beamtalk_result:t().
'startChild:'(Supervisor, Args) ->
    add_child(Supervisor, 'spawnWith:', [Args]).

add_child({beamtalk_supervisor, Name, _, _} = Supervisor, Selector, Arguments) ->
    while_alive(Supervisor, startChild, fun(Pid) ->
        Request = [Pid, Selector, Arguments],
        case erpc:call(node(Pid), beamtalk_supervisor_start, add_child, Request) of
            {ok, Child, Class} -> beamtalk_result:ok(handle(Class, Child));
            {error, {max_children, _} = Full} -> failure(max_children, Name, startChild, Full);
            Failed -> failure(child_start_failed, Name, startChild, Failed)
        end
    end).

%%% Children by id

%% A DynamicSupervisor is given the child, whose process is its id.
-spec 'terminateChild:'(t(), term()) -> beamtalk_result:t().
'terminateChild:'(Supervisor, Child) ->
    Id =
        case {beamtalk_supervisor_plan:is_dynamic(beamtalk_class:of_value(Supervisor)), Child} of
            {false, _} -> checked_id(Supervisor, 'terminateChild:', Child);
            {true, {beamtalk_supervisor, _, _, Nested}} -> Nested;
            {true, Actor} -> beamtalk_dispatch:send0(Actor, pid)
        end,
    while_alive(Supervisor, 'terminateChild:', fun(Pid) ->
        _ = supervisor:terminate_child(Pid, Id),
        beamtalk_result:ok(nil)
    end).

%% Given a child in place of its id, it would stop nothing and report success.
checked_id({beamtalk_supervisor, Name, _, _}, Selector, {Tag, _, _, _} = Child) when
    Tag =:= beamtalk_object; Tag =:= beamtalk_supervisor
->
    beamtalk_error:wrong_type(Name, Selector, <<"the child's id">>, Child);
checked_id(_Supervisor, _Selector, Id) ->
    Id.

-spec 'childWithId:'(t(), term()) -> beamtalk_result:t().
'childWithId:'(Supervisor, Id) ->
    while_alive(Supervisor, 'childWithId:', fun(_Pid) -> find(Supervisor, 'childWithId:', Id) end).

find({beamtalk_supervisor, Name, _, Pid}, Selector, Id) ->
    case lists:keyfind(Id, 1, supervisor:which_children(Pid)) of
        false -> failure(child_not_found, Name, Selector, {no_child, Id});
        Child -> beamtalk_result:ok(map_get(child, describe(Child)))
    end.

-spec 'restartChild:'(t(), term()) -> beamtalk_result:t().
'restartChild:'({beamtalk_supervisor, Name, _, _} = Supervisor, Id) ->
    while_alive(Supervisor, 'restartChild:', fun(Pid) ->
        case supervisor:restart_child(Pid, Id) of
            {error, Reason} when Reason =/= running, Reason =/= not_found ->
                failure(child_start_failed, Name, 'restartChild:', Reason);
            _ ->
                find(Supervisor, 'restartChild:', Id)
        end
    end).

-spec 'deleteChild:'(t(), term()) -> beamtalk_result:t().
'deleteChild:'({beamtalk_supervisor, Name, _, _} = Supervisor, Id) ->
    while_alive(Supervisor, 'deleteChild:', fun(Pid) ->
        case supervisor:delete_child(Pid, checked_id(Supervisor, 'deleteChild:', Id)) of
            {error, Status} when Status =:= running; Status =:= restarting ->
                failure(child_running, Name, 'deleteChild:', <<"send terminateChild: first">>);
            _Gone ->
                beamtalk_result:ok(nil)
        end
    end).

%%% Errors

%% OTP waits for a supervisor without a limit, so a send from code that it is starting would hang.
while_alive({beamtalk_supervisor, Name, _, Pid} = Supervisor, Selector, Body) ->
    case beamtalk_actor:is_blocked(Pid) of
        true ->
            Message = [
                "Cannot send '", atom_to_binary(Selector), "': ", atom_to_binary(Name),
                " is waiting for this code to end"
            ],
            Hint = "A child can send it in a continuation. A setting can use only `self args`",
            beamtalk_error:raise(deadlock_detected, Name, Selector, Message, Hint);
        false ->
            try
                Body(Pid)
            catch
                exit:_ -> stale(Supervisor, Selector);
                error:{erpc, noconnection} -> stale(Supervisor, Selector)
            end
    end.

stale({beamtalk_supervisor, Name, _, _}, Selector) ->
    failure(stale_handle, Name, Selector, <<"the supervisor has stopped">>).

or_raise(Supervisor, Selector, Body) ->
    Result = while_alive(Supervisor, Selector, fun(Pid) -> beamtalk_result:ok(Body(Pid)) end),
    beamtalk_dispatch:send0(Result, unwrap).

failure(Kind, Name, Selector, Reason) ->
    beamtalk_result:error(explained(Kind, Name, Selector, Reason)).

explained(Kind, Name, Selector, Reason) ->
    Error = beamtalk_error:new(Kind, Name, Selector),
    Worded = beamtalk_error:with_message(Error, [Error#beamtalk_error.message, ": ", why(Reason)]),
    beamtalk_error:with_details(Worded, #{reason => Reason}).

why(Text) when is_binary(Text) -> Text;
why(#{error := #beamtalk_error{message = Message}}) -> Message;
why({Tag, Reason}) when Tag =:= error; Tag =:= shutdown; Tag =:= start_spec -> why(Reason);
why({duplicate_child_name, Id}) ->
    ["two children have the id ", beamtalk_print:brief(Id), "; give one another with withId:"];
why({no_child, Id}) -> ["no child has the id ", beamtalk_print:brief(Id)];
why({max_children, Limit}) -> ["maxChildren allows ", integer_to_binary(Limit)];
why({failed_to_start_child, _Id, Reason}) -> why(Reason);
why({Reason, [{_, _, _, _} | _]}) -> why(Reason);
why(Other) -> io_lib:format("~0tP", [Other, 20]).
