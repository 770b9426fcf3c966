%% A formatter for Erlang's logger: each event as text, or as a line of JSON.
-module(beamtalk_log_format).

-export([format/2]).

-spec format(logger:log_event(), #{format := text | json}) -> unicode:chardata().
format(#{level := Level, meta := #{time := Microseconds} = Meta} = Event, #{format := Format}) ->
    Options = [{unit, millisecond}, {offset, "Z"}],
    Time = list_to_binary(calendar:system_time_to_rfc3339(Microseconds div 1000, Options)),
    Written = logger_formatter:format(Event, #{template => [msg], single_line => false}),
    Message = unicode:characters_to_binary(string:trim(Written, trailing)),
    [line(Format, Time, atom_to_binary(Level), Message, maps:get(beamtalk_values, Meta, #{})), $\n].

line(text, Time, Level, Message, Values) ->
    Pairs = [[$\s, name(Key), $=, printed(Value)] || {Key, Value} <- maps:to_list(Values)],
    [Time, " [", Level, "] ", Message | lists:sort(Pairs)];
line(json, Time, Level, Message, Values) ->
    Fields = (plain(Values))#{<<"time">> => Time, <<"level">> => Level, <<"msg">> => Message},
    beamtalk_dispatch:send1(beamtalk_class:resolve('Json'), 'generate:', Fields).

%% What JSON has no form for is logged as it prints.
plain(Value) when is_number(Value); is_boolean(Value); Value =:= nil ->
    Value;
plain(List) when length(List) >= 0 ->
    lists:map(fun plain/1, List);
plain(Map) when is_map(Map), not is_map_key('$beamtalk_class', Map) ->
    maps:from_list([{name(Key), plain(Value)} || {Key, Value} <- maps:to_list(Map)]);
plain(Other) ->
    name(Other).

name(Symbol) when is_atom(Symbol) -> atom_to_binary(Symbol);
name(Text) when is_binary(Text) -> beamtalk_print:display_string(Text);
name(Other) -> printed(Other).

%% Asking an actor to print itself could wait on the very process that is logging.
printed({beamtalk_object, _, _, _} = Object) ->
    beamtalk_print:brief(Object);
printed(Value) ->
    case beamtalk_exception:attempt(fun() -> beamtalk_print:print_string(Value) end) of
        {ok, Text} -> Text;
        {error, _} -> beamtalk_print:brief(Value)
    end.
