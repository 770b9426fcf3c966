%% Console: the standard streams of the running program.
-module(beamtalk_console).

-export([
    'class print:'/2,
    'class printLine:'/2,
    'class error:'/2,
    'class errorLine:'/2,
    'class flush'/1,
    'class readLine'/1,
    'class readLine:'/2
]).
-export([text/1, write/2]).

-spec 'class print:'(term(), term()) -> nil.
'class print:'(_Class, Value) ->
    print(standard_io, [text(Value)]).

-spec 'class printLine:'(term(), term()) -> nil.
'class printLine:'(_Class, Value) ->
    print(standard_io, [text(Value), $\n]).

-spec 'class error:'(term(), term()) -> nil.
'class error:'(_Class, Value) ->
    print(standard_error, [text(Value)]).

-spec 'class errorLine:'(term(), term()) -> nil.
'class errorLine:'(_Class, Value) ->
    print(standard_error, [text(Value), $\n]).

-spec 'class flush'(term()) -> nil.
'class flush'(_Class) ->
    beamtalk_stdio:flush(),
    nil.

-spec 'class readLine'(term()) -> binary() | nil.
'class readLine'(_Class) ->
    case beamtalk_stdio:read_line() of
        eof -> nil;
        {error, Closed} when Closed =:= terminated; Closed =:= ebadf -> nil;
        {error, Reason} -> cannot_read(Reason);
        Line -> without_line_end(Line)
    end.

-spec 'class readLine:'(term(), term()) -> binary() | nil.
'class readLine:'(Class, Prompt) ->
    nil = 'class print:'(Class, Prompt),
    'class readLine'(Class).

%% What a value looks like to the program's user. A String needs no class loaded.
-spec text(term()) -> binary().
text(Value) when is_binary(Value) -> Value;
text(Value) -> beamtalk_print:display_string(Value).

%% Writes text, with U+FFFD for each byte that is not UTF-8. A closed stream drops it.
-spec write(standard_io | standard_error, unicode:chardata()) -> ok.
write(Stream, Text) ->
    %% Flushes stdout first, to keep the order when both streams go to one place.
    _ = Stream =:= standard_error andalso beamtalk_stdio:flush(),
    try
        io:put_chars(Stream, as_utf8(Text))
    catch
        error:Closed when Closed =:= terminated; Closed =:= badarg -> ok
    end.

print(Stream, Text) ->
    ok = write(Stream, Text),
    nil.

as_utf8(Text) ->
    case unicode:characters_to_binary(Text) of
        Valid when is_binary(Valid) ->
            Valid;
        {_Invalid, Valid, Rest} ->
            replace_invalid(iolist_to_binary(Rest), Valid)
    end.

replace_invalid(<<Char/utf8, Rest/binary>>, Done) ->
    replace_invalid(Rest, <<Done/binary, Char/utf8>>);
replace_invalid(<<_, Rest/binary>>, Done) ->
    replace_invalid(Rest, <<Done/binary, 16#FFFD/utf8>>);
replace_invalid(<<>>, Done) ->
    Done.

without_line_end(Line) ->
    without_suffix(without_suffix(Line, $\n), $\r).

without_suffix(<<>>, _Byte) ->
    <<>>;
without_suffix(Line, Byte) ->
    case binary:last(Line) of
        Byte -> binary_part(Line, 0, byte_size(Line) - 1);
        _ -> Line
    end.

-spec cannot_read(term()) -> no_return().
cannot_read({no_translation, _, _}) ->
    Message = "This line of standard input is not UTF-8",
    beamtalk_error:raise(io_error, 'Console', readLine, Message, "Convert the input, as with iconv");
cannot_read(Reason) ->
    Message = ["Cannot read standard input: ", file:format_error(Reason)],
    beamtalk_error:raise(io_error, 'Console', readLine, Message).
