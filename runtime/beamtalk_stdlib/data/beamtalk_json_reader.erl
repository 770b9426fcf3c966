%% The JSON parser. Every step is a tail call that takes the unread bytes first, so the VM keeps
%% one match context for the whole text. `At` is the offset of those bytes in `Text`, and `Open`
%% holds the unfinished arrays and objects, innermost first.
-module(beamtalk_json_reader).

-export([read/1]).

-define(IS_SPACE(C), (C =:= $\s orelse C =:= $\n orelse C =:= $\t orelse C =:= $\r)).
-define(IS_DIGIT(C), (C >= $0 andalso C =< $9)).
-define(IS_PLAIN(C), (C >= $\s andalso C < 128 andalso C =/= $" andalso C =/= $\\)).

-spec read(binary()) -> {ok, term()} | {error, Offset :: non_neg_integer(), Expected :: string()}.
read(Text) -> value(Text, Text, 0, []).

%%% Structure

value(<<C, Rest/binary>>, Text, At, Open) when ?IS_SPACE(C) -> value(Rest, Text, At + 1, Open);
value(<<$", Rest/binary>>, Text, At, Open) -> string(Rest, Text, At + 1, Open, At + 1, <<>>);
value(<<$[, Rest/binary>>, Text, At, Open) -> array(Rest, Text, At + 1, Open);
value(<<${, Rest/binary>>, Text, At, Open) -> key(Rest, Text, At + 1, Open, []);
value(<<"true", Rest/binary>>, Text, At, Open) -> next(Rest, Text, At + 4, Open, true);
value(<<"false", Rest/binary>>, Text, At, Open) -> next(Rest, Text, At + 5, Open, false);
value(<<"null", Rest/binary>>, Text, At, Open) -> next(Rest, Text, At + 4, Open, nil);
value(<<$-, Rest/binary>>, Text, At, Open) -> number(Rest, Text, At + 1, Open, At);
value(<<C, _/binary>> = Rest, Text, At, Open) when ?IS_DIGIT(C) -> number(Rest, Text, At, Open, At);
value(<<_/binary>>, _Text, At, _Open) -> {error, At, "a value"}.

array(<<C, Rest/binary>>, Text, At, Open) when ?IS_SPACE(C) -> array(Rest, Text, At + 1, Open);
array(<<$], Rest/binary>>, Text, At, Open) -> next(Rest, Text, At + 1, Open, []);
array(<<Rest/binary>>, Text, At, Open) -> value(Rest, Text, At, [{array, []} | Open]).

key(<<C, Rest/binary>>, Text, At, Open, Pairs) when ?IS_SPACE(C) ->
    key(Rest, Text, At + 1, Open, Pairs);
key(<<$", Rest/binary>>, Text, At, Open, Pairs) ->
    string(Rest, Text, At + 1, [{key, Pairs} | Open], At + 1, <<>>);
key(<<$}, Rest/binary>>, Text, At, Open, []) ->
    next(Rest, Text, At + 1, Open, #{});
key(<<_/binary>>, _Text, At, _Open, _Pairs) ->
    {error, At, "a key in double quotes"}.

%% What follows a finished value.
next(<<C, Rest/binary>>, Text, At, Open, Value) when ?IS_SPACE(C) ->
    next(Rest, Text, At + 1, Open, Value);
next(<<$:, Rest/binary>>, Text, At, [{key, Pairs} | Open], Key) ->
    value(Rest, Text, At + 1, [{object, Key, Pairs} | Open]);
next(<<$,, Rest/binary>>, Text, At, [{array, Items} | Open], Value) ->
    value(Rest, Text, At + 1, [{array, [Value | Items]} | Open]);
next(<<$,, Rest/binary>>, Text, At, [{object, Key, Pairs} | Open], Value) ->
    key(Rest, Text, At + 1, Open, [{Key, Value} | Pairs]);
next(<<$], Rest/binary>>, Text, At, [{array, Items} | Open], Value) ->
    next(Rest, Text, At + 1, Open, lists:reverse(Items, [Value]));
next(<<$}, Rest/binary>>, Text, At, [{object, Key, Pairs} | Open], Value) ->
    next(Rest, Text, At + 1, Open, maps:from_list(lists:reverse(Pairs, [{Key, Value}])));
next(<<>>, _Text, _At, [], Value) ->
    {ok, Value};
next(<<_/binary>>, _Text, At, Open, _Value) ->
    {error, At, follower(Open)}.

follower([]) -> "nothing more";
follower([{key, _} | _]) -> "':'";
follower([{array, _} | _]) -> "',' or ']'";
follower([{object, _, _} | _]) -> "',' or '}'".

%%% Strings

%% The bytes from `Start` need no decoding, and `Decoded` is what came before them.
string(<<C, Rest/binary>>, Text, At, Open, Start, Decoded) when ?IS_PLAIN(C) ->
    string(Rest, Text, At + 1, Open, Start, Decoded);
string(<<$", Rest/binary>>, Text, At, Open, Start, <<>>) ->
    next(Rest, Text, At + 1, Open, binary_part(Text, Start, At - Start));
string(<<$", Rest/binary>>, Text, At, Open, Start, Decoded) ->
    Whole = iolist_to_binary([Decoded, binary_part(Text, Start, At - Start)]),
    next(Rest, Text, At + 1, Open, Whole);
string(<<$\\, Rest/binary>>, Text, At, Open, Start, Decoded) ->
    escape(Rest, Text, At + 1, Open, [Decoded, binary_part(Text, Start, At - Start)]);
string(<<C/utf8, Rest/binary>>, Text, At, Open, Start, Decoded) when C >= 128 ->
    string(Rest, Text, At + utf8_size(C), Open, Start, Decoded);
string(<<C, _/binary>>, _Text, At, _Open, _Start, _Decoded) when C < $\s ->
    {error, At, "an escape such as \\n, or a closing '\"'"};
string(<<_/binary>>, _Text, At, _Open, _Start, _Decoded) ->
    {error, At, "text or a closing '\"'"}.

utf8_size(C) when C < 16#800 -> 2;
utf8_size(C) when C < 16#10000 -> 3;
utf8_size(_) -> 4.

escape(<<$u, Digits:4/binary, Rest/binary>>, Text, At, Open, Decoded) ->
    case code_unit(Digits) of
        error -> {error, At + 1, "four hexadecimal digits"};
        Low when Low >= 16#DC00, Low =< 16#DFFF -> {error, At - 1, "a high surrogate"};
        High when High >= 16#D800, High =< 16#DBFF -> pair(Rest, Text, At + 5, Open, Decoded, High);
        C -> string(Rest, Text, At + 5, Open, At + 5, [Decoded, <<C/utf8>>])
    end;
escape(<<$u, _/binary>>, _Text, At, _Open, _Decoded) ->
    {error, At + 1, "four hexadecimal digits"};
escape(<<C, Rest/binary>>, Text, At, Open, Decoded) when C =:= $"; C =:= $\\; C =:= $/ ->
    string(Rest, Text, At + 1, Open, At, Decoded);
escape(<<C, Rest/binary>>, Text, At, Open, Decoded) when
    C =:= $n; C =:= $t; C =:= $r; C =:= $b; C =:= $f
->
    Control = map_get(C, #{$n => $\n, $t => $\t, $r => $\r, $b => $\b, $f => $\f}),
    string(Rest, Text, At + 1, Open, At + 1, [Decoded, Control]);
escape(<<_/binary>>, _Text, At, _Open, _Decoded) ->
    {error, At, "one of \" \\ / b f n r t u"}.

pair(<<"\\u", Digits:4/binary, Rest/binary>>, Text, At, Open, Decoded, High) ->
    case code_unit(Digits) of
        Low when is_integer(Low), Low >= 16#DC00, Low =< 16#DFFF ->
            <<C/utf16>> = <<High:16, Low:16>>,
            string(Rest, Text, At + 6, Open, At + 6, [Decoded, <<C/utf8>>]);
        _ ->
            {error, At, "a low surrogate"}
    end;
pair(<<_/binary>>, _Text, At, _Open, _Decoded, _High) ->
    {error, At, "a low surrogate"}.

code_unit(Digits) ->
    try binary:decode_hex(Digits) of
        <<Unit:16>> -> Unit
    catch
        error:_ -> error
    end.

%%% Numbers

number(<<$0, Rest/binary>>, Text, At, Open, Start) ->
    after_digits(Rest, Text, At + 1, Open, Start, whole);
number(<<Rest/binary>>, Text, At, Open, Start) ->
    first_digit(Rest, Text, At, Open, Start, whole).

%% `Part` is `whole`, `fraction` or `exponent`.
first_digit(<<C, Rest/binary>>, Text, At, Open, Start, Part) when ?IS_DIGIT(C) ->
    digits(Rest, Text, At + 1, Open, Start, Part);
first_digit(<<_/binary>>, _Text, At, _Open, _Start, _Part) ->
    {error, At, "a digit"}.

digits(<<C, Rest/binary>>, Text, At, Open, Start, Part) when ?IS_DIGIT(C) ->
    digits(Rest, Text, At + 1, Open, Start, Part);
digits(<<Rest/binary>>, Text, At, Open, Start, Part) ->
    after_digits(Rest, Text, At, Open, Start, Part).

after_digits(<<$., Rest/binary>>, Text, At, Open, Start, whole) ->
    first_digit(Rest, Text, At + 1, Open, Start, fraction);
after_digits(<<E, Rest/binary>>, Text, At, Open, Start, Part) when
    (E =:= $e orelse E =:= $E), Part =/= exponent
->
    exponent(Rest, Text, At + 1, Open, Start);
after_digits(<<Rest/binary>>, Text, At, Open, Start, Part) ->
    case to_number(binary_part(Text, Start, At - Start), Part) of
        error -> {error, Start, "a smaller number"};
        Number -> next(Rest, Text, At, Open, Number)
    end.

exponent(<<Sign, Rest/binary>>, Text, At, Open, Start) when Sign =:= $+; Sign =:= $- ->
    first_digit(Rest, Text, At + 1, Open, Start, exponent);
exponent(<<Rest/binary>>, Text, At, Open, Start) ->
    first_digit(Rest, Text, At, Open, Start, exponent).

to_number(Digits, LastPart) ->
    try
        case LastPart of
            whole -> binary_to_integer(Digits);
            fraction -> binary_to_float(Digits);
            exponent -> binary_to_float(with_point(Digits))
        end
    catch
        error:_ -> error
    end.

%% Erlang reads `1.0e5` but not `1e5`.
with_point(Digits) ->
    case binary:match(Digits, <<".">>) of
        nomatch -> binary:replace(Digits, [<<"e">>, <<"E">>], <<".0e">>);
        _ -> Digits
    end.
