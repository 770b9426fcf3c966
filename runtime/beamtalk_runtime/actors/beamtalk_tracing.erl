%% A process's trace context: the values, such as a request's id, that follow its sends and appear
%% in its logs. Also the primitives of Tracing.
-module(beamtalk_tracing).

-export([current/0, adopt/1, inheriting/1, as_metadata/1]).
-export(['class setContext:'/2, 'class context'/1, 'class clearContext'/1]).

-define(CONTEXT, '$beamtalk_trace_context').
%% Keys that mean something to Erlang's logger, which the user's values must not replace.
-define(RESERVED, [domain, file, gl, line, mfa, pid, report_cb, time, error_logger]).

-spec current() -> map().
current() ->
    case get(?CONTEXT) of
        undefined -> #{};
        Context -> Context
    end.

%% Replaces this process's context, also in the metadata that Erlang's logger adds to its events.
-spec adopt(map()) -> ok.
adopt(Context) ->
    case current() of
        Context ->
            ok;
        Previous ->
            put(?CONTEXT, Context),
            Others = maps:without(maps:keys(as_metadata(Previous)), process_metadata()),
            logger:set_process_metadata(maps:merge(Others, as_metadata(Context)))
    end.

process_metadata() ->
    case logger:get_process_metadata() of
        undefined -> #{};
        Metadata -> Metadata
    end.

%% Gives `Body` this process's context, in whichever process it is to run.
-spec inheriting(fun(() -> Value)) -> fun(() -> Value).
inheriting(Body) ->
    Context = current(),
    fun() ->
        adopt(Context),
        Body()
    end.

%% Any handler sees the Symbol keys. `beamtalk_log_format` prints all of `beamtalk_values`.
-spec as_metadata(map()) -> logger:metadata().
as_metadata(Values) when map_size(Values) =:= 0 ->
    #{};
as_metadata(Values) ->
    Plain = maps:filter(fun(Key, _) -> is_atom(Key) end, maps:without(?RESERVED, Values)),
    Plain#{beamtalk_values => Values}.

-spec 'class setContext:'(term(), term()) -> nil.
'class setContext:'(_Class, Values) when not is_map_key('$beamtalk_class', Values) ->
    adopt(maps:merge(current(), Values)),
    nil;
'class setContext:'(_Class, Other) ->
    beamtalk_error:wrong_type('Tracing', 'setContext:', <<"a Dictionary">>, Other).

-spec 'class context'(term()) -> map().
'class context'(_Class) ->
    current().

-spec 'class clearContext'(term()) -> nil.
'class clearContext'(_Class) ->
    adopt(#{}),
    nil.
