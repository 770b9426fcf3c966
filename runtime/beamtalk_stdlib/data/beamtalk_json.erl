%% Primitives of Json.
-module(beamtalk_json).

-export(['class parse:'/2, 'class generate:'/2, 'class prettyPrint:'/2]).

-spec 'class parse:'(term(), term()) -> beamtalk_result:t().
'class parse:'(_Class, Text) when is_binary(Text) ->
    case beamtalk_json_reader:read(Text) of
        {ok, Value} -> beamtalk_result:ok(Value);
        {error, Offset, Expected} -> beamtalk_result:error(parse_error(Text, Offset, Expected))
    end;
'class parse:'(_Class, Other) ->
    beamtalk_error:wrong_type('Json', 'parse:', <<"a String">>, Other).

-spec 'class generate:'(term(), term()) -> binary().
'class generate:'(_Class, Value) -> beamtalk_json_writer:write(Value, 'generate:').

-spec 'class prettyPrint:'(term(), term()) -> binary().
'class prettyPrint:'(_Class, Value) -> beamtalk_json_writer:write(Value, 'prettyPrint:').

parse_error(Text, Offset, Expected) ->
    <<Before:Offset/binary, After/binary>> = Text,
    Lines = binary:split(Before, <<"\n">>, [global]),
    Line = length(Lines),
    Column = length(unicode:characters_to_list(lists:last(Lines))) + 1,
    Message = io_lib:format(
        "Invalid JSON at line ~b, column ~b: expected ~ts, found ~ts",
        [Line, Column, Expected, found(After)]
    ),
    Error = beamtalk_error:new(parse_error, 'Json', 'parse:', ["Write ", Expected, " there."]),
    Place = #{line => Line, column => Column},
    beamtalk_error:with_details(beamtalk_error:with_message(Error, Message), Place).

found(<<>>) -> "the end of the text";
found(<<Character, _/binary>>) when Character >= $\s, Character =< $~ -> [$', Character, $'];
found(<<Wide/utf8, _/binary>>) when Wide > 16#FFFF -> io_lib:format("U+~.16B", [Wide]);
found(<<Character/utf8, _/binary>>) -> io_lib:format("U+~4.16.0B", [Character]);
found(_Bytes) -> "bytes that are not UTF-8".
