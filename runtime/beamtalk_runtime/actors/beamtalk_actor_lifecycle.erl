%% Actor's primitives: starting, naming, watching, continuing and stopping. They run in the sender.
-module(beamtalk_actor_lifecycle).

-include_lib("beamtalk_runtime/include/beamtalk.hrl").

-export([runs_methods/1, supervising/1]).
-export(['class spawnWith:'/2, 'class spawnWith:as:'/3, 'class named:'/2, 'class allRegistered'/1]).
-export(['registerAs:'/2, unregister/1, registeredName/1, printString/1]).
-export([pid/1, monitor/1, 'onExit:'/2, stop/1, kill/1, isAlive/1]).
-export(['class spawnMonitored'/1, 'stopWith:'/2, 'stopWith:timeout:'/3, 'processLabel:'/2]).
-export(['continueWith:'/2, 'continueWith:withArguments:'/3, deferReply/1]).

-compile({no_auto_import, [unregister/1]}).

-type actor() :: beamtalk_actor:t().

-define(SUPERVISING, '$beamtalk_supervising').
-define(STOP_TIMEOUT_MS, 5000).

%% Whether instances of a class, given with its ancestors, run its methods in their own process.
-spec runs_methods([beamtalk_class:t()]) -> boolean().
runs_methods([#beamtalk_object{pid = class} | _] = Lineage) ->
    lists:keymember('Actor class', #beamtalk_object.class, Lineage) andalso
        backing(Lineage) =:= nil;
runs_methods(_Metaclasses) ->
    false.

%% The hand-written server behind a `native:` actor.
backing([#beamtalk_object{class = 'Actor class'} | _]) ->
    nil;
backing([Class | Ancestors]) ->
    case beamtalk_class:meta(Class) of
        #{native := nil} -> backing(Ancestors);
        #{native := Module} -> Module
    end.

%% Actors that `Body` spawns are being started by a supervisor.
-spec supervising(fun(() -> Value)) -> Value.
supervising(Body) ->
    put(?SUPERVISING, true),
    try
        Body()
    after
        erase(?SUPERVISING)
    end.

-spec 'class spawnWith:'(beamtalk_class:t(), term()) -> actor().
'class spawnWith:'(Class, Fields) ->
    case start(Class, Fields, nil) of
        {ok, Actor} -> Actor;
        {error, Exception} -> beamtalk_exception:raise(Exception)
    end.

-spec 'class spawnWith:as:'(beamtalk_class:t(), term(), term()) -> beamtalk_result:t().
'class spawnWith:as:'(Class, Fields, Name) ->
    Start = fun() -> start(Class, Fields, Name) end,
    beamtalk_process_name:if_allowed(Class, 'spawnAs:', Name, Start).

-spec 'class spawnMonitored'(beamtalk_class:t()) -> {actor(), reference()}.
'class spawnMonitored'(Class) ->
    beamtalk_value:check_concrete(Class, spawnMonitored),
    case backing(beamtalk_class:lineage(Class)) of
        nil ->
            Name = beamtalk_class:name(Class),
            case beamtalk_actor_server:start_monitored(Class) of
                {{ok, Pid}, Monitor} ->
                    {Class#beamtalk_object{class = Name, pid = Pid}, Monitor};
                {{error, Reason}, Monitor} ->
                    demonitor(Monitor, [flush]),
                    beamtalk_exception:raise(not_started(Name, Reason))
            end;
        _Native ->
            Actor = 'class spawnWith:'(Class, #{}),
            {Actor, monitor(Actor)}
    end.

start(Class, Given, Name) ->
    beamtalk_value:check_concrete(Class, spawn),
    Fields = beamtalk_value:overrides(Class, 'spawnWith:', Given),
    Actor = Class#beamtalk_object{class = beamtalk_class:name(Class)},
    Supervised = get(?SUPERVISING) =:= true,
    Started =
        case backing(beamtalk_class:lineage(Class)) of
            nil -> beamtalk_actor_server:start(Class, Fields, Name, Supervised);
            Module -> beamtalk_native_actor:start(Actor, Module, Fields, Name, Supervised)
        end,
    case Started of
        {ok, Pid} ->
            {ok, Actor#beamtalk_object{pid = Pid}};
        {error, name_registered} ->
            beamtalk_process_name:refuse(name_registered, Class, 'spawnAs:', Name);
        {error, Reason} ->
            {error, not_started(Actor#beamtalk_object.class, Reason)}
    end.

not_started(Class, #{error := #beamtalk_error{} = Original} = Cause) ->
    #beamtalk_error{message = Why, details = Details} = Original,
    Message = [atom_to_binary(Class), " failed to start: ", Why],
    Error = beamtalk_error:new(instantiation_error, Class, spawn),
    Explained = (beamtalk_error:with_message(Error, Message))#beamtalk_error{
        hint = beamtalk_not_understood:hint(Original),
        details = (maps:with([reason], Details))#{cause => Cause}
    },
    (beamtalk_exception:from_error(Explained))#{stacktrace := maps:get(stacktrace, Cause, [])};
not_started(Class, {Reason, [{_, _, _, _} | _] = Stack}) ->
    not_started(Class, beamtalk_exception:wrap(error, Reason, Stack));
not_started(Class, Reason) ->
    not_started(Class, beamtalk_exception:wrap(error, Reason, [])).

%% The handle that it answers looks the name up at each send, so it survives a restart.
-spec 'class named:'(beamtalk_class:t(), term()) -> beamtalk_result:t().
'class named:'(Class, Name) ->
    beamtalk_process_name:look_up(Class, Name, fun registered_as/1).

-spec 'class allRegistered'(term()) -> [actor()].
'class allRegistered'(_Class) ->
    lists:flatmap(fun registered_as/1, lists:sort(registered())).

registered_as(Name) ->
    Found =
        [
            Actor
         || Pid <- [whereis(Name)],
            is_pid(Pid),
            {dictionary, Entries} <- [process_info(Pid, dictionary)],
            {'$beamtalk_actor', Actor} <- Entries
        ] ++ beamtalk_native_actor:registered_as(Name),
    [Actor#beamtalk_object{pid = {registered, Name}} || Actor <- Found].

-spec 'registerAs:'(actor(), term()) -> beamtalk_result:t().
'registerAs:'(Actor, Name) ->
    Class = beamtalk_class:of_value(Actor),
    beamtalk_process_name:if_allowed(Class, 'registerAs:', Name, fun() ->
        try register(Name, pid(Actor)) of
            true ->
                backing(beamtalk_class:lineage(Class)) =:= nil orelse
                    beamtalk_native_actor:remember(Name, Actor#beamtalk_object{pid = pid(Actor)}),
                {ok, Actor}
        catch
            error:badarg ->
                Kind =
                    case isAlive(Actor) of
                        true -> name_registered;
                        false -> actor_dead
                    end,
                beamtalk_process_name:refuse(Kind, Class, 'registerAs:', Name)
        end
    end).

-spec unregister(actor()) -> ok.
unregister(Actor) ->
    _ = catch erlang:unregister(registeredName(Actor)),
    ok.

-spec registeredName(actor()) -> atom().
registeredName(Actor) ->
    case catch process_info(pid(Actor), registered_name) of
        {registered_name, Name} -> Name;
        _ -> nil
    end.

-spec printString(actor()) -> binary().
printString(#beamtalk_object{class = Class, pid = Address}) when not is_atom(Address) ->
    beamtalk_print:process(<<"Actor">>, Class, Address).

-spec pid(actor()) -> pid() | nil.
pid(Actor) ->
    case beamtalk_actor:whereis(Actor) of
        undefined -> nil;
        Pid -> Pid
    end.

-spec monitor(actor()) -> reference().
monitor(#beamtalk_object{pid = {registered, Name}}) -> erlang:monitor(process, Name);
monitor(#beamtalk_object{pid = Pid}) -> erlang:monitor(process, Pid).

-spec 'onExit:'(actor(), term()) -> ok.
'onExit:'(Actor, Block) when is_function(Block, 0); is_function(Block, 1) ->
    Sender = self(),
    Watcher = spawn(fun() ->
        Monitor = monitor(Actor),
        Sender ! {self(), watching},
        receive
            {'DOWN', Monitor, process, _, Reason} ->
                case beamtalk_exception:attempt(fun() -> beamtalk_block:cull(Block, Reason) end) of
                    {ok, _} ->
                        ok;
                    {error, Error} ->
                        logger:error("onExit: ~ts", [beamtalk_exception:report(Error)])
                end
        end
    end),
    receive
        {Watcher, watching} -> ok
    end;
'onExit:'(#beamtalk_object{class = Class}, Other) ->
    beamtalk_error:wrong_type(Class, 'onExit:', <<"a Block of at most one argument">>, Other).

%% This is the key of `proc_lib:set_label/1`, which came with OTP 27.
-spec 'processLabel:'(actor(), term()) -> nil.
'processLabel:'(#beamtalk_object{class = Class} = Actor, Label) ->
    case backing(beamtalk_class:lineage(beamtalk_class:of_value(Actor))) of
        nil ->
            Set = fun() -> put('$process_label', Label) end,
            _ = beamtalk_actor:run(Actor, 'processLabel:', Set),
            nil;
        Module ->
            Message = [atom_to_binary(Class), " is native, so only its server can label it"],
            Hint = ["Call proc_lib:set_label/1 in ", atom_to_binary(Module)],
            beamtalk_error:raise(runtime_error, Class, 'processLabel:', Message, Hint)
    end.

-spec 'continueWith:'(actor(), term()) -> nil.
'continueWith:'(Actor, Step) ->
    continue(Actor, 'continueWith:', Step, []).

-spec 'continueWith:withArguments:'(actor(), term(), term()) -> nil.
'continueWith:withArguments:'(Actor, Step, Arguments) ->
    continue(Actor, 'continueWith:withArguments:', Step, beamtalk_object:argument_list(Arguments)).

continue(Actor, Selector, Step, Arguments) when is_atom(Step) ->
    check_is_self(Actor, Selector),
    beamtalk_pending:add_step(Step, Arguments),
    nil;
continue(#beamtalk_object{class = Class}, Selector, Other, _Arguments) ->
    beamtalk_error:wrong_type(Class, Selector, <<"a Symbol">>, Other).

-spec deferReply(actor()) -> beamtalk_reply_to:t().
deferReply(#beamtalk_object{class = Class} = Actor) ->
    check_is_self(Actor, deferReply),
    case beamtalk_callers:from() of
        nil ->
            Message = "There is no reply to defer: no sender is waiting for this message",
            Hint = "Use deferReply in a method sent without !, not in a hook or continuation",
            beamtalk_error:raise(runtime_error, Class, deferReply, Message, Hint);
        From ->
            beamtalk_pending:defer_reply(From)
    end.

check_is_self(#beamtalk_object{class = Class} = Actor, Selector) ->
    case beamtalk_actor:is_current(Actor) andalso get('$beamtalk_actor') =/= undefined of
        true ->
            ok;
        false ->
            Message = ["Only the actor itself can send '", atom_to_binary(Selector), $'],
            Hint = ["Send it to self, in a method of ", atom_to_binary(Class)],
            beamtalk_error:raise(runtime_error, Class, Selector, Message, Hint)
    end.

-spec stop(actor()) -> ok.
stop(Actor) ->
    stop(Actor, stop, normal, ?STOP_TIMEOUT_MS).

-spec 'stopWith:'(actor(), term()) -> ok.
'stopWith:'(Actor, Reason) ->
    stop(Actor, 'stopWith:', Reason, ?STOP_TIMEOUT_MS).

-spec 'stopWith:timeout:'(actor(), term(), term()) -> ok.
'stopWith:timeout:'(Actor, Reason, Limit) ->
    Selector = 'stopWith:timeout:',
    stop(Actor, Selector, Reason, beamtalk_actor:time_limit(Limit, Selector)).

stop(#beamtalk_object{class = Class} = Actor, Selector, Reason, Limit) ->
    case pid(Actor) of
        nil ->
            ok;
        Self when Self =:= self(), Selector =:= stop ->
            beamtalk_pending:stop_before_reply();
        Self when Self =:= self() ->
            beamtalk_pending:stop(Reason);
        Pid ->
            beamtalk_actor:check_not_waiting(Actor, Pid, Selector),
            try
                gen_server:stop(Pid, Reason, Limit)
            catch
                exit:timeout ->
                    Message = [atom_to_binary(Class), " did not stop in time"],
                    Hint = "End it at once with `kill`",
                    beamtalk_error:raise(timeout, Class, Selector, Message, Hint);
                exit:_AlreadyGone ->
                    ok
            end
    end.

-spec kill(actor()) -> ok.
kill(Actor) ->
    case pid(Actor) of
        nil ->
            ok;
        Pid ->
            Monitor = erlang:monitor(process, Pid),
            exit(Pid, kill),
            receive
                {'DOWN', Monitor, process, _, _} -> ok
            end
    end.

-spec isAlive(actor()) -> boolean().
isAlive(Actor) ->
    case pid(Actor) of
        nil -> false;
        Pid when node(Pid) =:= node() -> is_process_alive(Pid);
        Pid -> rpc:call(node(Pid), erlang, is_process_alive, [Pid]) =:= true
    end.
