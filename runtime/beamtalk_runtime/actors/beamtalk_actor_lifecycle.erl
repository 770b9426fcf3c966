%% Actor's primitives: starting, naming, watching and stopping. They all run in the sender.
-module(beamtalk_actor_lifecycle).

-include_lib("beamtalk_runtime/include/beamtalk.hrl").

-export([runs_methods/1, supervising/1]).
-export(['class spawnWith:'/2, 'class spawnWith:as:'/3, 'class named:'/2, 'class allRegistered'/1]).
-export(['registerAs:'/2, unregister/1, registeredName/1, printString/1]).
-export([pid/1, monitor/1, 'onExit:'/2, stop/1, kill/1, isAlive/1]).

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
    with_name(Class, 'spawnAs:', Name, fun() -> start(Class, Fields, Name) end).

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
        {ok, Pid} -> {ok, Actor#beamtalk_object{pid = Pid}};
        {error, name_registered} -> name_error(name_registered, Class, 'spawnAs:', Name);
        {error, Reason} -> {error, not_started(Actor#beamtalk_object.class, Reason)}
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

with_name(Owner, Selector, Name, Body) ->
    beamtalk_result:from_tagged_tuple(
        case not is_atom(Name) orelse lists:member(Name, [nil, true, false, undefined]) of
            true -> {error, beamtalk_error:type_error('Actor', Selector, <<"a Symbol">>, Name)};
            false ->
                case is_reserved(Name) of
                    true -> name_error(reserved_name, Owner, Selector, Name);
                    false -> Body()
                end
        end
    ).

is_reserved(Name) ->
    lists:prefix("beamtalk_", atom_to_list(Name)) orelse
        lists:member(Name, [
            application_controller, code_server, erl_prim_loader, erl_signal_server, error_logger,
            erts_code_purger, file_server_2, global_group, global_name_server, inet_db, init,
            kernel_refc, kernel_safe_sup, kernel_sup, logger, logger_handler_watcher, logger_proxy,
            logger_std_h_default, logger_sup, net_kernel, net_sup, rex, socket_registry,
            standard_error, standard_error_sup, standard_error_writer, user, user_drv,
            user_drv_reader, user_drv_writer
        ]).

name_error(Kind, Owner, Selector, Name) ->
    Class = beamtalk_class:name(Owner),
    Why =
        case Kind of
            name_registered -> " is taken, or this actor already has a name";
            actor_dead -> " cannot go to an actor that has stopped";
            reserved_name -> " is reserved for the system";
            name_not_registered -> " is not registered";
            wrong_class -> [" does not belong to a ", atom_to_binary(Class)]
        end,
    Message = ["The name #", atom_to_binary(Name), Why],
    {error, beamtalk_error:with_message(beamtalk_error:new(Kind, Class, Selector), Message)}.

%% The handle that it answers looks the name up at each send, so it survives a restart.
-spec 'class named:'(beamtalk_class:t(), term()) -> beamtalk_result:t().
'class named:'(_Class, Name) when not is_atom(Name) ->
    beamtalk_result:error(beamtalk_error:type_error('Actor', 'named:', <<"a Symbol">>, Name));
'class named:'(Class, Name) ->
    Found = [Actor || Actor <- registered_as(Name), beamtalk_object:'isKindOf:'(Actor, Class)],
    beamtalk_result:from_tagged_tuple(
        case {whereis(Name), Found} of
            {_, [Actor]} -> {ok, Actor};
            {undefined, []} -> name_error(name_not_registered, Class, 'named:', Name);
            {_, []} -> name_error(wrong_class, Class, 'named:', Name)
        end
    ).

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
    with_name(Class, 'registerAs:', Name, fun() ->
        try register(Name, pid(Actor)) of
            true ->
                backing(beamtalk_class:lineage(Class)) =:= nil orelse
                    beamtalk_native_actor:remember(Name, Actor#beamtalk_object{pid = pid(Actor)}),
                {ok, Actor}
        catch
            error:badarg ->
                case isAlive(Actor) of
                    true -> name_error(name_registered, Class, 'registerAs:', Name);
                    false -> name_error(actor_dead, Class, 'registerAs:', Name)
                end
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

-spec stop(actor()) -> ok.
stop(Actor) ->
    case pid(Actor) of
        nil -> ok;
        Self when Self =:= self() -> beamtalk_actor_server:stop_after_message();
        Pid -> stop(Actor, Pid)
    end.

stop(#beamtalk_object{class = Class} = Actor, Pid) ->
    beamtalk_actor:check_not_waiting(Actor, Pid, stop),
    try
        gen_server:stop(Pid, normal, ?STOP_TIMEOUT_MS)
    catch
        exit:timeout ->
            Message = [atom_to_binary(Class), " did not stop in time"],
            beamtalk_error:raise(timeout, Class, stop, Message, "End it at once with `kill`");
        exit:_AlreadyGone ->
            ok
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
