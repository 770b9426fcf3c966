%% The encodings that String and Binary read and write: base64, hex, percent escapes, Erlang's
%% external term format and its iolists.
-module(beamtalk_encoding).

-export([
    encode_base64_url/1, decode_base64/1, decode_base64_url/1, decode_hex/1, encode_url/1,
    decode_url/1, decode_term/3, text_from_iolist/1
]).

%%% Base64 and hex

-spec encode_base64_url(binary()) -> binary().
encode_base64_url(Bytes) -> swap_alphabet(base64:encode(Bytes)).

-spec decode_base64(term()) -> map().
decode_base64(Text) ->
    Hint = "Expected groups of four from A-Z, a-z, 0-9, + and /, padded with =.",
    decode('fromBase64:', Text, fun base64:decode/1, "base64", Hint).

-spec decode_base64_url(term()) -> map().
decode_base64_url(Text) ->
    Decoder = fun(Encoded) -> base64:decode(pad(swap_alphabet(Encoded))) end,
    decode('fromBase64Url:', Text, Decoder, "URL-safe base64", "Expected A-Z, a-z, 0-9, - and _.").

%% Swapping both ways also turns the other alphabet's characters into ones the decoder refuses.
swap_alphabet(Text) -> <<<<(swap(Byte))>> || <<Byte>> <= Text>>.

swap($+) -> $-;
swap($-) -> $+;
swap($/) -> $_;
swap($_) -> $/;
swap(Byte) -> Byte.

pad(Text) when byte_size(Text) rem 4 >= 2 -> pad(<<Text/binary, $=>>);
pad(Text) -> Text.

-spec decode_hex(term()) -> map().
decode_hex(Text) ->
    Hint = "Expected two digits from 0-9 and a-f for each byte.",
    decode('fromHex:', Text, fun binary:decode_hex/1, "hexadecimal", Hint).

decode(Selector, Text, Decoder, Encoding, Hint) when is_binary(Text) ->
    try Decoder(Text) of
        Bytes -> beamtalk_result:ok(Bytes)
    catch
        error:_ ->
            Error = beamtalk_error:new(parse_error, 'Binary', Selector, list_to_binary(Hint)),
            Message = list_to_binary(["The text is not valid ", Encoding]),
            beamtalk_result:from_tagged_tuple({error, beamtalk_error:with_message(Error, Message)})
    end;
decode(Selector, Other, _Decoder, _Encoding, _Hint) ->
    beamtalk_error:wrong_type('Binary', Selector, <<"a String">>, Other).

%%% Percent escapes

-spec encode_url(binary()) -> binary().
encode_url(Text) -> <<(escape(Byte)) || <<Byte>> <= Text>>.

escape(Byte) when Byte >= $a, Byte =< $z; Byte >= $A, Byte =< $Z -> <<Byte>>;
escape(Byte) when Byte >= $0, Byte =< $9 -> <<Byte>>;
escape(Byte) when Byte =:= $-; Byte =:= $.; Byte =:= $_; Byte =:= $~ -> <<Byte>>;
escape(Byte) -> <<$%, (binary:encode_hex(<<Byte>>))/binary>>.

-spec decode_url(binary()) -> binary().
decode_url(Text) -> unescape(Text, <<>>).

unescape(<<$%, Digits:2/binary, Rest/binary>>, Decoded) ->
    unescape(Rest, <<Decoded/binary, (escaped_byte(Digits))/binary>>);
unescape(<<Byte, Rest/binary>>, Decoded) ->
    unescape(Rest, <<Decoded/binary, Byte>>);
unescape(<<>>, Decoded) ->
    Decoded.

escaped_byte(Digits) ->
    try
        binary:decode_hex(Digits)
    catch
        error:_ ->
            Found = beamtalk_string:printString(Digits),
            Message = ["Expected two hexadecimal digits after %, not ", Found],
            Hint = "Write a percent sign itself as %25.",
            beamtalk_error:raise(parse_error, 'String', urlDecoded, Message, Hint)
    end.

%%% Erlang's formats

%% `safe` keeps bytes from outside from filling the atom table.
-spec decode_term(atom(), term(), [used]) -> term().
decode_term(Selector, Bytes, Options) when is_binary(Bytes) ->
    try
        binary_to_term(Bytes, [safe | Options])
    catch
        error:badarg -> decode_with_all_classes(Selector, Bytes, Options)
    end;
decode_term(Selector, Other, _Options) ->
    beamtalk_error:wrong_type('Binary', Selector, <<"a Binary">>, Other).

%% Classes load on first use, so the Symbols of one that has not run yet are still unknown.
decode_with_all_classes(Selector, Bytes, Options) ->
    _ = code:ensure_modules_loaded([Module || {_, _, Module, _} <- beamtalk_class:all()]),
    try
        binary_to_term(Bytes, [safe | Options])
    catch
        error:badarg ->
            Hint = "Pass what serialize: answered. Its Symbols must already exist in this program.",
            Message = "The bytes are not a serialized value",
            beamtalk_error:raise(type_error, 'Binary', Selector, Message, Hint)
    end.

%% Erlang code uses a list of integers both for UTF-8 bytes and for code points. Bytes win when
%% they are valid UTF-8, which a list of code points rarely is by chance.
-spec text_from_iolist(term()) -> binary().
text_from_iolist(Data) ->
    AsBytes = fun() -> unicode:characters_to_binary(iolist_to_binary(Data)) end,
    first_reading([AsBytes, fun() -> unicode:characters_to_binary(Data) end], Data).

first_reading([Read | Others], Data) ->
    try Read() of
        Text when is_binary(Text) -> Text;
        _Invalid -> first_reading(Others, Data)
    catch
        error:badarg -> first_reading(Others, Data)
    end;
first_reading([], Data) ->
    beamtalk_error:wrong_type('String', 'fromIolist:', <<"a List of Strings or codes">>, Data).
