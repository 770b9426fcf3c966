%% Any object as text.
-module(beamtalk_print).

-export([print_string/1, display_string/1, brief/1, process/3]).

-define(BRIEF_BYTES, 200).

-spec print_string(term()) -> binary().
print_string(Value) ->
    text(Value, printString).

-spec display_string(term()) -> binary().
display_string(Text) when is_binary(Text) ->
    case beamtalk_class:name_of(Text) of
        'String' -> Text;
        _ -> print_string(Text)
    end;
display_string(Integer) when is_integer(Integer) ->
    integer_to_binary(Integer);
display_string(Value) ->
    text(Value, displayString).

%% A subclass of ProtoObject may have no printing methods at all.
text(Value, Selector) ->
    Methods = beamtalk_methods:of_value(Value),
    case is_map_key(Selector, Methods) of
        true -> checked(beamtalk_dispatch:send0(Value, Selector), Value, Selector);
        false when Selector =:= displayString -> print_string(Value);
        false -> atom_to_binary(beamtalk_class:name_of(Value))
    end.

checked(Text, _Value, _Selector) when is_binary(Text) ->
    Text;
checked(Other, Value, Selector) ->
    Class = beamtalk_class:name_of(Value),
    Answered = atom_to_binary(beamtalk_class:name_of(Other)),
    Message = [atom_to_binary(Selector), " must answer a String, but answered a ", Answered],
    beamtalk_error:raise(type_error, Class, Selector, Message).

%% For error messages: short, and safe when printing would itself fail or wait on an actor.
-spec brief(term()) -> binary().
brief({beamtalk_object, Class, _, Pid}) when is_pid(Pid) ->
    process(<<"Actor">>, Class, Pid);
brief(Value) ->
    try print_string(Value) of
        <<Start:?BRIEF_BYTES/binary, _, _/binary>> -> <<(whole_characters(Start))/binary, "...">>;
        Text -> Text
    catch
        _:_ -> atom_to_binary(beamtalk_class:name_of(Value))
    end.

whole_characters(Bytes) ->
    case unicode:characters_to_binary(Bytes) of
        {_, Valid, _} -> Valid;
        Valid -> Valid
    end.

%% `Actor(Counter, 0.123.0)`
-spec process(binary(), atom(), pid() | {registered, atom()}) -> binary().
process(Kind, Class, Address) ->
    Place =
        case Address of
            {registered, Name} -> [$#, atom_to_binary(Name)];
            Pid -> pid_to_list(Pid) -- "<>"
        end,
    iolist_to_binary([Kind, $(, atom_to_binary(Class), ", ", Place, $)]).
