%% The process of a compiled actor: a gen_server whose state is the map of its fields.
%% A message that ends in an error leaves the fields as they were.
-module(beamtalk_actor_server).
-behaviour(gen_server).

-include_lib("beamtalk_runtime/include/beamtalk.hrl").

-export([start/4, boot/5, stop_after_message/0]).
-export([init/1, handle_call/3, handle_cast/2, handle_info/2, terminate/2]).

-define(SELF, '$beamtalk_actor').
-define(STOPPING, '$beamtalk_stopping').
%% Set if exits are trapped only so that `terminate:` runs, and not because the actor asked.
-define(TRAPS_FOR_TERMINATE, '$beamtalk_traps_for_terminate').

%% `gen_server:start` would log a crash report for an error that the caller gets as an exception.
-spec start(beamtalk_class:t(), map(), atom(), boolean()) ->
    {ok, pid()} | {error, name_registered | term()}.
start(Class, Fields, Name, Supervised) ->
    proc_lib:start(?MODULE, boot, [Class, Fields, Name, Supervised, beamtalk_actor:context()]).

-spec boot(beamtalk_class:t(), map(), atom(), boolean(), map()) -> ok.
boot(#beamtalk_object{class_mod = Module} = Class, Fields, Name, Supervised, Context) ->
    Self = Class#beamtalk_object{class = beamtalk_class:name(Class), pid = self()},
    put(?SELF, Self),
    put('$initial_call', {Module, init, 1}),
    adopt(Context),
    case Name =:= nil orelse catch register(Name, self()) of
        true ->
            try init({Class, Fields}) of
                {ok, State} ->
                    trap_exits_if(Supervised andalso overrides(Self, 'terminate:')),
                    proc_lib:init_ack({ok, self()}),
                    serve(State)
            catch
                Kind:Reason:Stack ->
                    _ = Name =:= nil orelse catch unregister(Name),
                    proc_lib:init_ack({error, beamtalk_exception:wrap(Kind, Reason, Stack)})
            end;
        _ ->
            proc_lib:init_ack({error, name_registered})
    end.

%% A supervisor stops its children with an exit signal, which `terminate:` must get to see.
trap_exits_if(Needed) ->
    put(?TRAPS_FOR_TERMINATE, Needed andalso not process_flag(trap_exit, true)).

serve(State) ->
    case get(?STOPPING) of
        undefined ->
            gen_server:enter_loop(?MODULE, [], State);
        true ->
            _ = terminate(normal, State),
            ok
    end.

overrides(Self, Selector) ->
    is_tuple(maps:get(Selector, beamtalk_methods:of_value(Self), missing)).

%% Every ancestor's `initialize` runs, the parent's first.
-spec init({beamtalk_class:t(), map()}) -> {ok, map()}.
init({Class, Fields}) ->
    beamtalk_state:load(maps:merge(beamtalk_value:defaults(Class, '$fields'), Fields)),
    Lineage = lists:reverse(beamtalk_class:lineage(Class)),
    _ = [
        Module:Function(get(?SELF))
     || Owner <- Lineage, {initialize, Module, Function, 1} <- beamtalk_methods:own(Owner)
    ],
    State = beamtalk_state:all(),
    _ = [
        uninitialized(beamtalk_class:name(Owner), Field, Type)
     || Owner <- Lineage,
        #{required := Required, field_types := Types} <- [beamtalk_class:meta(Owner)],
        {Field, Type} <- Types,
        lists:member(Field, Required),
        map_get(Field, State) =:= nil
    ],
    {ok, State}.

-spec uninitialized(atom(), atom(), binary()) -> no_return().
uninitialized(Owner, Field, Type) ->
    Declared = [atom_to_binary(Field), " :: ", Type, "' of ", atom_to_binary(Owner)],
    Message = ["UninitializedStateError: '", Declared, " was never assigned"],
    Hint = ["Give '", Declared, " a default, assign it in initialize, or pass it to spawnWith:"],
    beamtalk_error:raise(uninitialized_state_error, Owner, initialize, Message, Hint).

-spec stop_after_message() -> ok.
stop_after_message() ->
    put(?STOPPING, true),
    ok.

-spec handle_call(term(), gen_server:from(), map()) ->
    {reply, term(), map()} | {stop, normal, term(), map()}.
handle_call({Selector, Arguments}, From, State) ->
    handle_call({Selector, Arguments, #{}}, From, State);
handle_call({Selector, Arguments, Context}, _From, State) when is_map(Context) ->
    {Reply, Next} = handle(Selector, Arguments, Context, State),
    case get(?STOPPING) of
        undefined -> {reply, Reply, Next};
        true -> {stop, normal, Reply, Next}
    end;
handle_call(_Other, _From, State) ->
    {reply, {error, not_a_beamtalk_message}, State}.

-spec handle_cast(term(), map()) -> {noreply, map()} | {stop, normal, map()}.
handle_cast({cast, Selector, Arguments}, State) ->
    handle_cast({cast, Selector, Arguments, #{}}, State);
handle_cast({cast, Selector, Arguments, Context}, State) when is_map(Context) ->
    Next = handle_async(Selector, Arguments, Context, State),
    case get(?STOPPING) of
        undefined -> {noreply, Next};
        true -> {stop, normal, Next}
    end;
handle_cast({Selector, Arguments}, State) when is_atom(Selector), is_list(Arguments) ->
    handle_cast({cast, Selector, Arguments}, State);
handle_cast(_Other, State) ->
    {noreply, State}.

-spec handle_info(term(), map()) -> {noreply, map()} | {stop, term(), map()}.
handle_info(Message, State) ->
    case {get(?TRAPS_FOR_TERMINATE), Message, overrides(get(?SELF), 'handleInfo:')} of
        %% Links act as they would if exits were not trapped.
        {true, {'EXIT', _, normal}, _} -> {noreply, State};
        {true, {'EXIT', _, Reason}, _} -> {stop, Reason, State};
        {_, _, true} -> handle_cast({cast, 'handleInfo:', [Message]}, State);
        {_, _, false} -> {noreply, State}
    end.

-spec terminate(term(), map()) -> map().
terminate(Reason, State) ->
    handle_async('terminate:', [Reason], #{}, State).

%% Handles a message that nobody waits for, so its error can only be logged.
handle_async(Selector, Arguments, Context, State) ->
    case handle(Selector, Arguments, Context, State) of
        {{error, Exception}, Next} ->
            Place = [(get(?SELF))#beamtalk_object.class, Selector],
            logger:error("~ts>>~ts failed: ~ts", Place ++ [beamtalk_exception:report(Exception)]),
            Next;
        {_, Next} ->
            Next
    end.

handle(Selector, Arguments, Context, State) ->
    adopt(Context),
    beamtalk_state:load(State),
    try perform(Selector, Arguments) of
        Value -> {{ok, Value}, beamtalk_state:all()}
    catch
        throw:{'$beamtalk_return', _, _} = Return -> {Return, beamtalk_state:all()};
        Kind:Reason:Stack -> {{error, located(Kind, Reason, Stack)}, State}
    end.

%% Each message brings its own context, which replaces that of the one before.
adopt(Context) ->
    beamtalk_tracing:adopt(maps:get(trace, Context, #{})),
    beamtalk_callers:adopt(Context).

perform('$run', [Body]) -> Body();
perform(Selector, Arguments) -> beamtalk_dispatch:send(get(?SELF), Selector, Arguments).

%% Adds the class and selector to one of Erlang's own errors, which name neither.
located(Kind, Reason, Stack) ->
    #{error := Error} = Exception = beamtalk_exception:wrap(Kind, Reason, Stack),
    case {Error#beamtalk_error.details, beamtalk_exception:frames(Exception)} of
        {#{reason := Raw}, [#{selector := Selector} | _]} when
            Raw =:= Reason; Raw =:= badarith, not is_map_key(located, Exception)
        ->
            Class = (get(?SELF))#beamtalk_object.class,
            Place = [atom_to_binary(Class), ">>", atom_to_binary(Selector), ": "],
            Placed = beamtalk_error:with_message(Error, [Place, Error#beamtalk_error.message]),
            Named = Placed#beamtalk_error{class = Class, selector = Selector},
            Exception#{error := Named, located => true};
        _ ->
            Exception
    end.
