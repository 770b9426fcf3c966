%% The primitives of Binary, and the indexing errors that String shares with it.
-module(beamtalk_binary).

-compile({no_auto_import, [size/1]}).

-export([
    'class withAll:'/2, 'class fromBytes:'/2, 'class fromIolist:'/2, from_iolist/2, 'concat:'/2,
    size/1, byteSize/1, toBytes/1, 'do:'/2, 'at:'/2, 'byteAt:'/2, 'part:size:'/3, asString/1,
    printString/1, asBase64/1, asBase64Url/1, asHex/1, 'class fromBase64:'/2,
    'class fromBase64Url:'/2, 'class fromHex:'/2, 'class serialize:'/2, 'class deserialize:'/2,
    'class deserializeWithUsed:'/2
]).
-export([bad_index/3, empty/2]).

%%% Building

-spec 'class withAll:'(term(), term()) -> binary().
'class withAll:'(_Class, Items) ->
    from_iolist('withAll:', beamtalk_dispatch:send(Items, asList, [])).

-spec 'class fromBytes:'(term(), term()) -> binary().
'class fromBytes:'(_Class, Bytes) ->
    <<<<(byte(Byte))>> || Byte <- beamtalk_dispatch:send(Bytes, asList, [])>>.

byte(Byte) when is_integer(Byte), Byte >= 0, Byte =< 255 -> Byte;
byte(Other) -> beamtalk_error:wrong_type('Binary', 'fromBytes:', <<"a byte, 0 to 255">>, Other).

-spec 'class fromIolist:'(term(), term()) -> binary().
'class fromIolist:'(_Class, Data) -> from_iolist('fromIolist:', Data).

-spec from_iolist(atom(), term()) -> binary().
from_iolist(Selector, Data) ->
    try
        iolist_to_binary(Data)
    catch
        error:badarg ->
            beamtalk_error:wrong_type('Binary', Selector, <<"a List of bytes and Binaries">>, Data)
    end.

-spec 'concat:'(binary(), term()) -> binary().
'concat:'(Self, Other) when is_binary(Other) -> <<Self/binary, Other/binary>>;
'concat:'(_Self, Other) -> beamtalk_error:wrong_type('Binary', 'concat:', <<"a Binary">>, Other).

%%% Bytes

-spec size(binary()) -> non_neg_integer().
size(Self) -> byte_size(Self).

-spec byteSize(binary()) -> non_neg_integer().
byteSize(Self) -> byte_size(Self).

-spec toBytes(binary()) -> [byte()].
toBytes(Self) -> binary_to_list(Self).

-spec 'do:'(binary(), fun((byte()) -> term())) -> nil.
'do:'(<<Byte, Rest/binary>>, Block) ->
    Block(Byte),
    'do:'(Rest, Block);
'do:'(<<>>, _Block) ->
    nil.

-spec 'at:'(binary(), term()) -> byte().
'at:'(Self, Index) when is_integer(Index), Index >= 1, Index =< byte_size(Self) ->
    binary:at(Self, Index - 1);
'at:'(Self, Index) ->
    bad_index('Binary', Index, byte_size(Self)).

-spec 'byteAt:'(binary(), term()) -> byte().
'byteAt:'(Self, Offset) when is_integer(Offset), Offset >= 0, Offset < byte_size(Self) ->
    binary:at(Self, Offset);
'byteAt:'(Self, Offset) ->
    outside(Self, 'byteAt:', ["offset ", digits('Binary', 'byteAt:', Offset)]).

-spec 'part:size:'(binary(), term(), term()) -> binary().
'part:size:'(Self, Offset, Size) ->
    case Self of
        <<_:Offset/binary, Part:Size/binary, _/binary>> ->
            Part;
        _ ->
            [Count, Start] = [digits('Binary', 'part:size:', Each) || Each <- [Size, Offset]],
            outside(Self, 'part:size:', [Count, " bytes from offset ", Start])
    end.

%%% Conversion

-spec asString(binary()) -> beamtalk_result:t().
asString(Self) ->
    case unicode:characters_to_binary(Self) of
        {_, Valid, _} ->
            Offset = byte_size(Valid),
            Hint = "Use byteAt:, part:size: or asHex to work with raw bytes.",
            Message = ["Invalid UTF-8 at byte offset ", integer_to_binary(Offset)],
            Error = beamtalk_error:new(parse_error, 'Binary', asString, Hint),
            Worded = beamtalk_error:with_message(Error, Message),
            beamtalk_result:error(beamtalk_error:with_details(Worded, #{offset => Offset}));
        _Text ->
            beamtalk_result:ok(Self)
    end.

-spec printString(binary()) -> binary().
printString(Self) ->
    case beamtalk_grapheme:is_utf8(Self) of
        true ->
            beamtalk_string:printString(Self);
        false ->
            Pairs = [binary:encode_hex(<<Byte>>) || <<Byte>> <= Self],
            iolist_to_binary(["<<", lists:join($\s, Pairs), ">>"])
    end.

%%% Encodings

-spec asBase64(binary()) -> binary().
asBase64(Self) -> base64:encode(Self).

-spec asBase64Url(binary()) -> binary().
asBase64Url(Self) -> beamtalk_encoding:encode_base64_url(Self).

-spec asHex(binary()) -> binary().
asHex(Self) -> beamtalk_text:lowercase(binary:encode_hex(Self)).

-spec 'class fromBase64:'(term(), term()) -> map().
'class fromBase64:'(_Class, Text) -> beamtalk_encoding:decode_base64(Text).

-spec 'class fromBase64Url:'(term(), term()) -> map().
'class fromBase64Url:'(_Class, Text) -> beamtalk_encoding:decode_base64_url(Text).

-spec 'class fromHex:'(term(), term()) -> map().
'class fromHex:'(_Class, Text) -> beamtalk_encoding:decode_hex(Text).

-spec 'class serialize:'(term(), term()) -> binary().
'class serialize:'(_Class, Value) -> term_to_binary(Value).

-spec 'class deserialize:'(term(), term()) -> term().
'class deserialize:'(_Class, Bytes) -> beamtalk_encoding:decode_term('deserialize:', Bytes, []).

-spec 'class deserializeWithUsed:'(term(), term()) -> {term(), pos_integer()}.
'class deserializeWithUsed:'(_Class, Bytes) ->
    beamtalk_encoding:decode_term('deserializeWithUsed:', Bytes, [used]).

%%% Errors

%% Raises the error for an `at:` that missed a receiver of `Size` elements.
-spec bad_index(atom(), term(), non_neg_integer()) -> no_return().
bad_index(ClassName, Index, 0) when is_integer(Index), Index >= 1 ->
    empty(ClassName, 'at:');
bad_index(ClassName, Index, Size) ->
    Message = [
        ["index out of bounds: ", digits(ClassName, 'at:', Index)],
        [" in a ", atom_to_binary(ClassName), " of size ", integer_to_binary(Size)]
    ],
    beamtalk_error:raise(index_out_of_bounds, ClassName, 'at:', Message, "Indexes count from 1.").

-spec empty(atom(), atom()) -> no_return().
empty(ClassName, Selector) ->
    Message = [atom_to_binary(Selector), " failed: the ", atom_to_binary(ClassName), " is empty"],
    beamtalk_error:raise(empty_collection, ClassName, Selector, Message, "Check isEmpty first.").

-spec outside(binary(), atom(), iodata()) -> no_return().
outside(Self, Selector, Place) ->
    Size = integer_to_binary(byte_size(Self)),
    Message = ["index out of bounds: ", Place, " in a Binary of ", Size, " bytes"],
    beamtalk_error:raise(index_out_of_bounds, 'Binary', Selector, Message, "Offsets count from 0.").

digits(_ClassName, _Selector, Value) when is_integer(Value) ->
    integer_to_binary(Value);
digits(ClassName, Selector, Value) ->
    beamtalk_error:wrong_type(ClassName, Selector, <<"an Integer">>, Value).
