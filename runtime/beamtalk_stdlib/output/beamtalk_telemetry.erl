%% Primitives of Telemetry. Handlers are kept by Hex's `telemetry` if the program has it, and
%% otherwise by `beamtalk_telemetry_handlers`, which has the same three functions.
-module(beamtalk_telemetry).

-export(['class execute:measurements:metadata:'/4, 'class span:metadata:do:'/4]).
-export(['class attach:to:do:'/4, 'class attach:toAll:do:'/4, 'class detach:'/2]).
-export([handle/4]).

-spec 'class execute:measurements:metadata:'(term(), term(), term(), term()) -> nil.
'class execute:measurements:metadata:'(_Class, Event, Measurements, Metadata) ->
    Selector = 'execute:measurements:metadata:',
    emit(event(Selector, Event), dictionary(Selector, Measurements), dictionary(Selector, Metadata)).

emit(Event, Measurements, Metadata) ->
    _ = (backend()):execute(Event, Measurements, Metadata),
    nil.

%% The names of the measurements and metadata are those that Erlang's handlers expect of a span.
-spec 'class span:metadata:do:'(term(), term(), term(), term()) -> term().
'class span:metadata:do:'(_Class, Prefix, Given, Block) ->
    Selector = 'span:metadata:do:',
    Metadata = maps:merge(#{telemetry_span_context => make_ref()}, dictionary(Selector, Given)),
    _ = is_function(Block, 0) orelse refuse(Selector, "a Block with no arguments", Block),
    Start = erlang:monotonic_time(),
    Times = #{monotonic_time => Start, system_time => erlang:system_time()},
    emit(event(Selector, Prefix) ++ [start], Times, Metadata),
    Finish = fun(Outcome, More) ->
        Now = erlang:monotonic_time(),
        Measurements = #{duration => Now - Start, monotonic_time => Now},
        emit(Prefix ++ [Outcome], Measurements, maps:merge(Metadata, More))
    end,
    try Block() of
        Value ->
            Finish(stop, #{}),
            Value
    catch
        throw:{'$beamtalk_return', _, _} = Return ->
            Finish(stop, #{}),
            throw(Return);
        Kind:Reason:Stack ->
            Finish(exception, #{kind => Kind, reason => Reason, stacktrace => Stack}),
            erlang:raise(Kind, Reason, Stack)
    end.

-spec 'class attach:to:do:'(term(), term(), term(), term()) -> beamtalk_result:t().
'class attach:to:do:'(_Class, Id, Event, Handler) ->
    attach('attach:to:do:', Id, [Event], Handler).

-spec 'class attach:toAll:do:'(term(), term(), term(), term()) -> beamtalk_result:t().
'class attach:toAll:do:'(_Class, Id, Events, Handler) ->
    attach('attach:toAll:do:', Id, Events, Handler).

attach(Selector, _Id, Events, _Handler) when not is_list(Events) ->
    refuse(Selector, "a List of events", Events);
attach(Selector, _Id, _Events, Handler) when not is_function(Handler, 3) ->
    refuse(Selector, "a Block with three arguments", Handler);
attach(Selector, Id, Events, Handler) ->
    Names = lists:usort([event(Selector, Event) || Event <- Events]),
    case (backend()):attach_many(Id, Names, fun ?MODULE:handle/4, {Id, Handler}) of
        ok ->
            beamtalk_result:ok(nil);
        {error, already_exists} ->
            Message = ["A handler is already attached as ", beamtalk_print:brief(Id)],
            failure(already_exists, Selector, Message, "Detach it first, or choose another id")
    end.

-spec 'class detach:'(term(), term()) -> beamtalk_result:t().
'class detach:'(_Class, Id) ->
    case (backend()):detach(Id) of
        ok ->
            beamtalk_result:ok(nil);
        {error, not_found} ->
            Message = ["No handler is attached as ", beamtalk_print:brief(Id)],
            failure(not_found, 'detach:', Message, "A handler that raises is detached at once")
    end.

%% A failing handler must not fail the code that it watches.
-spec handle([atom()], map(), map(), {term(), fun()}) -> term().
handle(Event, Measurements, Metadata, {Id, Handler}) ->
    try
        Handler(Event, Measurements, Metadata)
    catch
        Kind:Reason:Stack ->
            _ = (backend()):detach(Id),
            Report = beamtalk_exception:report(beamtalk_exception:wrap(Kind, Reason, Stack)),
            Name = beamtalk_print:brief(Id),
            logger:error("The telemetry handler ~ts failed, and is detached: ~ts", [Name, Report])
    end.

%% Chosen at the first use, so that a program without events pays nothing.
backend() ->
    case persistent_term:get(?MODULE, unknown) of
        unknown ->
            persistent_term:put(?MODULE, find_backend()),
            backend();
        Module ->
            Module
    end.

%% An application that does not depend on `telemetry` may start, and attach, before it.
find_backend() ->
    IsPresent =
        code:ensure_loaded(telemetry) =:= {module, telemetry} andalso
            erlang:function_exported(telemetry, attach_many, 4),
    case IsPresent andalso application:ensure_all_started(telemetry) of
        {ok, _} -> telemetry;
        _ -> beamtalk_telemetry_handlers
    end.

event(Selector, Event) ->
    case is_event(Event) of
        true -> Event;
        false -> refuse(Selector, "a List of one or more Symbols", Event)
    end.

is_event([Part | Rest]) when is_atom(Part) -> Rest =:= [] orelse is_event(Rest);
is_event(_Other) -> false.

dictionary(_Selector, Values) when not is_map_key('$beamtalk_class', Values) -> Values;
dictionary(Selector, Other) -> refuse(Selector, "a Dictionary", Other).

-spec refuse(atom(), string(), term()) -> no_return().
refuse(Selector, Expected, Got) ->
    beamtalk_error:wrong_type('Telemetry', Selector, Expected, Got).

failure(Kind, Selector, Message, Hint) ->
    Error = beamtalk_error:new(Kind, 'Telemetry', Selector, Hint),
    beamtalk_result:error(beamtalk_error:with_message(Error, Message)).
