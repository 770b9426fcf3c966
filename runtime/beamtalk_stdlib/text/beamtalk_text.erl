%% String's methods that depend on what the characters mean: case, whitespace and numerals.
-module(beamtalk_text).

-export([
    require_utf8/2, uppercase/1, lowercase/1, capitalize/1, trim_left/1, trim_right/1, words/1,
    is_digits/1, is_letters/1, to_integer/1, to_float/1, to_atom/1
]).

%% Answers `Binary` if it is UTF-8, and otherwise raises an error that names `Selector`.
-spec require_utf8(atom(), binary()) -> binary().
require_utf8(Selector, Binary) ->
    case beamtalk_grapheme:is_utf8(Binary) of
        true ->
            Binary;
        false ->
            Message = [atom_to_binary(Selector), " needs text, but these bytes are not UTF-8"],
            Hint = "Use byteAt:, part:size: or asHex to work with raw bytes.",
            beamtalk_error:raise(type_error, 'Binary', Selector, Message, Hint)
    end.

%%% Case

-spec uppercase(binary()) -> binary().
uppercase(Text) ->
    case beamtalk_grapheme:kind(Text) of
        plain -> <<<<(beamtalk_character:uppercase(Byte))>> || <<Byte>> <= Text>>;
        _ -> unicode:characters_to_binary(string:uppercase(require_utf8(uppercase, Text)))
    end.

-spec lowercase(binary()) -> binary().
lowercase(Text) ->
    case beamtalk_grapheme:kind(Text) of
        plain -> <<<<(beamtalk_character:lowercase(Byte))>> || <<Byte>> <= Text>>;
        _ -> unicode:characters_to_binary(string:lowercase(require_utf8(lowercase, Text)))
    end.

-spec capitalize(binary()) -> binary().
capitalize(<<Byte, Rest/binary>>) when Byte < 128 ->
    <<(beamtalk_character:uppercase(Byte)), Rest/binary>>;
capitalize(Text) ->
    unicode:characters_to_binary(string:titlecase(require_utf8(capitalize, Text))).

%%% Whitespace

-spec trim_left(binary()) -> binary().
trim_left(<<Code/utf8, Rest/binary>> = Text) ->
    case beamtalk_character:isWhitespace(Code) of
        true -> trim_left(Rest);
        false -> Text
    end;
trim_left(Text) ->
    Text.

-spec trim_right(binary()) -> binary().
trim_right(Text) -> trim_right(Text, byte_size(Text) - 1).

%% Steps back from `Offset` to the start of the last character.
trim_right(Text, Offset) ->
    case Text of
        <<Before:Offset/binary, Code/utf8>> ->
            case beamtalk_character:isWhitespace(Code) of
                true -> trim_right(Before);
                false -> Text
            end;
        <<_:Offset/binary, 2#10:2, _/bitstring>> ->
            trim_right(Text, Offset - 1);
        _ ->
            Text
    end.

-spec words(binary()) -> [binary()].
words(Text) ->
    case trim_left(Text) of
        <<>> ->
            [];
        Trimmed ->
            Rest = skip_word(Trimmed),
            [binary_part(Trimmed, 0, byte_size(Trimmed) - byte_size(Rest)) | words(Rest)]
    end.

skip_word(<<Byte, Rest/binary>>) when Byte > $\s, Byte < 128 ->
    skip_word(Rest);
skip_word(<<Code/utf8, Rest/binary>> = Text) ->
    case beamtalk_character:isWhitespace(Code) of
        true -> Text;
        false -> skip_word(Rest)
    end;
skip_word(<<_Byte, Rest/binary>>) ->
    skip_word(Rest);
skip_word(<<>>) ->
    <<>>.

%%% Classes of character

-spec is_digits(binary()) -> boolean().
is_digits(<<Byte, Rest/binary>>) when Byte >= $0, Byte =< $9 ->
    Rest =:= <<>> orelse is_digits(Rest);
is_digits(_Text) ->
    false.

%% A grapheme counts as a letter if it starts with one, so combining accents are let through.
-spec is_letters(binary()) -> boolean().
is_letters(<<Code/utf8, _/binary>> = Text) ->
    Rest = beamtalk_grapheme:drop(Text, 1),
    beamtalk_character:isLetter(Code) andalso (Rest =:= <<>> orelse is_letters(Rest));
is_letters(_Text) ->
    false.

%%% Conversion

-spec to_integer(binary()) -> integer().
to_integer(Text) ->
    try
        binary_to_integer(Text)
    catch
        error:badarg ->
            Hint = "Expected digits with an optional sign, and no spaces, as in \"-42\".",
            unreadable(asInteger, Text, "an Integer", Hint)
    end.

-spec to_float(binary()) -> float().
to_float(Text) ->
    try
        binary_to_float(with_fraction(Text))
    catch
        error:badarg ->
            Hint = "Expected a number with no spaces, as in \"3\", \"-0.5\" or \"1e6\".",
            unreadable(asFloat, Text, "a Float", Hint)
    end.

%% Erlang reads 3.0 and 1.0e6, but not 3 or 1e6.
with_fraction(Text) ->
    case binary:match(Text, <<".">>) of
        nomatch ->
            [Whole | Exponent] = binary:split(Text, [<<"e">>, <<"E">>]),
            iolist_to_binary([Whole, ".0" | [[$e, Digits] || Digits <- Exponent]]);
        _ ->
            Text
    end.

-spec to_atom(binary()) -> atom().
to_atom(Text) ->
    try
        binary_to_atom(require_utf8(asAtom, Text))
    catch
        error:system_limit ->
            unreadable(asAtom, Text, "a Symbol", "A Symbol holds at most 255 characters.")
    end.

-spec unreadable(atom(), binary(), string(), string()) -> no_return().
unreadable(Selector, Text, Wanted, Hint) ->
    Message = ["Cannot convert ", beamtalk_string:printString(Text), " to ", Wanted],
    beamtalk_error:raise(type_error, 'String', Selector, Message, Hint).
