%% The process of a compiled actor: a gen_server whose state is the map of its fields.
%% A message that ends in an error leaves the fields as they were.
-module(beamtalk_actor_server).
-behaviour(gen_server).

-include_lib("beamtalk_runtime/include/beamtalk.hrl").

-export([start/4, start_monitored/1, boot/5]).
-export([init/1, handle_call/3, handle_cast/2, handle_info/2, terminate/2]).

-define(SELF, '$beamtalk_actor').

-type next() :: {noreply, map()} | {stop, term(), map()}.

%% `gen_server:start` would log a crash report for an error that the caller gets as an exception.
-spec start(beamtalk_class:t(), map(), atom(), boolean()) ->
    {ok, pid()} | {error, name_registered | term()}.
start(Class, Fields, Name, Supervised) ->
    proc_lib:start(?MODULE, boot, [Class, Fields, Name, Supervised, beamtalk_actor:context()]).

%% The monitor is there from the start, so it has the reason of an actor that ends at once.
-spec start_monitored(beamtalk_class:t()) -> {{ok, pid()} | {error, term()}, reference()}.
start_monitored(Class) ->
    proc_lib:start_monitor(?MODULE, boot, [Class, #{}, nil, false, beamtalk_actor:context()]).

-spec boot(beamtalk_class:t(), map(), atom(), boolean(), map()) -> ok.
boot(#beamtalk_object{class_mod = Module} = Class, Fields, Name, Supervised, Context) ->
    Self = Class#beamtalk_object{class = beamtalk_class:name(Class), pid = self()},
    put(?SELF, Self),
    put('$initial_call', {Module, init, 1}),
    adopt(Context, nil),
    case Name =:= nil orelse catch register(Name, self()) of
        true ->
            try
                beamtalk_actor_exits:trap_for_hook(Self),
                init({Class, Fields})
            of
                {ok, State} ->
                    announce_start(Supervised, Context),
                    serve(State)
            catch
                Kind:Reason:Stack ->
                    _ = Name =:= nil orelse catch unregister(Name),
                    proc_lib:init_ack({error, beamtalk_exception:wrap(Kind, Reason, Stack)})
            end;
        _ ->
            proc_lib:init_ack({error, name_registered})
    end.

announce_start(Supervised, #{callers := [Starter | _]}) ->
    Traps = (Supervised orelse is_edition_0_5()) andalso overrides('terminate:'),
    _ = Traps andalso beamtalk_actor_exits:trap_for_terminate(),
    %% It may end before its supervisor has linked to it, which would lose the reason.
    _ = Supervised andalso beamtalk_pending:any() andalso link(Starter),
    proc_lib:init_ack({ok, self()}),
    _ = Supervised orelse beamtalk_actor_exits:leave_spawner(),
    ok.

serve(Initial) ->
    case settle(Initial) of
        {noreply, State} ->
            gen_server:enter_loop(?MODULE, [], State);
        {stop, Reason, State} ->
            terminate(Reason, State),
            exit(Reason)
    end.

overrides(Selector) ->
    is_tuple(maps:get(Selector, beamtalk_methods:of_value(get(?SELF)), missing)).

is_edition_0_5() ->
    maps:get(edition, beamtalk_class:meta(get(?SELF)), nil) =:= <<"0.5">>.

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

-spec handle_call(term(), gen_server:from(), map()) ->
    {reply, term(), map()} | {stop, normal, term(), map()} | next().
handle_call({Selector, Arguments}, From, State) ->
    handle_call({Selector, Arguments, #{}}, From, State);
handle_call({Selector, Arguments, Context}, From, State) when is_map(Context) ->
    adopt(Context, From),
    {Reply, Next} = handle(Selector, Arguments, State),
    case beamtalk_pending:any() of
        false -> {reply, Reply, Next};
        true -> reply_and_settle(Reply, From, Next)
    end;
handle_call(_Other, _From, State) ->
    {reply, {error, not_a_beamtalk_message}, State}.

reply_and_settle(Reply, From, State) ->
    _ = element(1, Reply) =:= error andalso beamtalk_pending:drop_steps(),
    case {beamtalk_pending:take_reply(), Reply} of
        {after_terminate, _} ->
            {stop, normal, Reply, State};
        {now, _} ->
            gen_server:reply(From, Reply),
            settle(State);
        {{deferred, _}, {ok, _Dropped}} ->
            settle(State);
        {{deferred, ReplyTo}, _Unfinished} ->
            beamtalk_reply_to:send(ReplyTo, Reply),
            settle(State)
    end.

-spec handle_cast(term(), map()) -> next().
handle_cast({cast, Selector, Arguments}, State) ->
    handle_cast({cast, Selector, Arguments, #{}}, State);
handle_cast({cast, Selector, Arguments, Context}, State) when is_map(Context) ->
    adopt(Context, nil),
    handle_async(Selector, Arguments, State);
handle_cast({Selector, Arguments}, State) when is_atom(Selector), is_list(Arguments) ->
    handle_cast({cast, Selector, Arguments}, State);
handle_cast(_Other, State) ->
    {noreply, State}.

-spec handle_info(term(), map()) -> next().
handle_info(Message, State) ->
    case {beamtalk_actor_exits:trapped_for(), Message, overrides('handleInfo:')} of
        {hook, {'EXIT', Linked, Reason}, _} ->
            handle_cast({cast, 'onLinkedExit:reason:', [Linked, Reason]}, State);
        %% Links act as they would if exits were not trapped.
        {terminate, {'EXIT', _, normal}, _} -> {noreply, State};
        {terminate, {'EXIT', _, Reason}, _} -> {stop, Reason, State};
        {_, _, true} -> handle_cast({cast, 'handleInfo:', [Message]}, State);
        {_, _, false} -> {noreply, State}
    end.

-spec terminate(term(), map()) -> ok.
terminate(Reason, State) ->
    adopt(#{}, nil),
    case handle('terminate:', [Reason], State) of
        {{error, Exception}, _} -> log_failure('terminate:', Exception);
        _ -> ok
    end,
    beamtalk_actor_exits:finish(get(?SELF), Reason).

%% Handles a message that nobody waits for, so no sender can be given its error.
handle_async(Selector, Arguments, State) ->
    case handle(Selector, Arguments, State) of
        {{error, Exception}, Next} ->
            log_failure(Selector, Exception),
            beamtalk_pending:drop_steps(),
            case is_edition_0_5() of
                true -> {stop, {Exception, maps:get(stacktrace, Exception, [])}, Next};
                false -> settle(Next)
            end;
        {_, Next} ->
            settle(Next)
    end.

log_failure(Selector, Exception) ->
    Place = [(get(?SELF))#beamtalk_object.class, Selector],
    logger:error("~ts>>~ts failed: ~ts", Place ++ [beamtalk_exception:report(Exception)]).

%% Does what the last method left pending. A continuation keeps that method's trace context.
settle(State) ->
    case beamtalk_pending:take_next() of
        none ->
            {noreply, State};
        {stop, Reason} ->
            {stop, Reason, State};
        {step, Selector, Arguments} ->
            beamtalk_callers:adopt(#{}, nil),
            handle_async(Selector, Arguments, State)
    end.

handle(Selector, Arguments, State) ->
    beamtalk_state:load(State),
    try perform(Selector, Arguments) of
        Value -> {{ok, Value}, beamtalk_state:all()}
    catch
        throw:{'$beamtalk_return', _, _} = Return -> {Return, beamtalk_state:all()};
        Kind:Reason:Stack -> {{error, located(Kind, Reason, Stack)}, State}
    end.

%% Each message brings its own context, which replaces that of the one before.
adopt(Context, From) ->
    beamtalk_tracing:adopt(maps:get(trace, Context, #{})),
    beamtalk_callers:adopt(Context, From).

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
