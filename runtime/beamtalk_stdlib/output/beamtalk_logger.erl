%% Primitives of Logger.
-module(beamtalk_logger).

-export(['class debug:'/2, 'class info:'/2, 'class warn:'/2, 'class error:'/2]).
-export(['class debug:metadata:'/3, 'class info:metadata:'/3]).
-export(['class warn:metadata:'/3, 'class error:metadata:'/3]).

-spec 'class debug:'(term(), term()) -> nil.
'class debug:'(_Class, Message) ->
    log(debug, 'debug:', Message, #{}).

-spec 'class debug:metadata:'(term(), term(), term()) -> nil.
'class debug:metadata:'(_Class, Message, Values) ->
    log(debug, 'debug:metadata:', Message, Values).

-spec 'class info:'(term(), term()) -> nil.
'class info:'(_Class, Message) ->
    log(info, 'info:', Message, #{}).

-spec 'class info:metadata:'(term(), term(), term()) -> nil.
'class info:metadata:'(_Class, Message, Values) ->
    log(info, 'info:metadata:', Message, Values).

-spec 'class warn:'(term(), term()) -> nil.
'class warn:'(_Class, Message) ->
    log(warning, 'warn:', Message, #{}).

-spec 'class warn:metadata:'(term(), term(), term()) -> nil.
'class warn:metadata:'(_Class, Message, Values) ->
    log(warning, 'warn:metadata:', Message, Values).

-spec 'class error:'(term(), term()) -> nil.
'class error:'(_Class, Message) ->
    log(error, 'error:', Message, #{}).

-spec 'class error:metadata:'(term(), term(), term()) -> nil.
'class error:metadata:'(_Class, Message, Values) ->
    log(error, 'error:metadata:', Message, Values).

log(Level, Selector, Message, Values) when
    is_map(Values), not is_map_key('$beamtalk_class', Values)
->
    case beamtalk_log_config:allows(Level) of
        true ->
            ok = beamtalk_log_config:prepare(),
            Text = beamtalk_print:display_string(Message),
            logger:log(Level, "~ts", [Text], metadata(Selector, Values)),
            nil;
        false ->
            nil
    end;
log(_Level, Selector, _Message, Other) ->
    beamtalk_error:wrong_type('Logger', Selector, <<"a Dictionary of metadata">>, Other).

%% There is no `domain`, since Erlang's default handler drops every domain but its own.
metadata(Selector, Values) ->
    All = maps:merge(beamtalk_tracing:current(), Values),
    (beamtalk_tracing:as_metadata(All))#{mfa => {?MODULE, Selector, 1}}.
