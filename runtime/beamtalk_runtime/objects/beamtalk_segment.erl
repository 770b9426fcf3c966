%% The bits of one segment of `<<...>>`.
-module(beamtalk_segment).

-export([encode/3, encode/4]).

%% `default` is for a segment that names no type.
-type content() :: default | integer | float | utf8 | binary | bits.
-type order() :: big | little | native.

%% A segment with no size.
-spec encode(content(), order(), term()) -> bitstring().
encode(Content, _Order, Bytes) when is_binary(Bytes), Content =/= integer, Content =/= float ->
    Bytes;
encode(bits, _Order, Bits) when is_bitstring(Bits) ->
    Bits;
encode(utf8, _Order, Code) when
    is_integer(Code), Code >= 0, Code =< 16#10FFFF, (Code < 16#D800 orelse Code > 16#DFFF)
->
    <<Code/utf8>>;
encode(float, Order, Value) ->
    encode(float, Order, Value, 64);
encode(Content, _Order, Value) when is_integer(Value), Content =:= default orelse Content =:= integer ->
    <<Value>>;
encode(Content, _Order, Value) ->
    refuse(Content, Value, []).

-spec encode(content(), order(), term(), term()) -> bitstring().
encode(Content, Order, Value, Size) ->
    try
        sized(Content, Order, Value, Size)
    catch
        error:_ -> refuse(Content, Value, [" of size ", beamtalk_print:brief(Size)])
    end.

sized(Content, native, Value, Size) -> sized(Content, erlang:system_info(endian), Value, Size);
sized(default, Order, Value, Size) -> sized(integer, Order, Value, Size);
sized(integer, big, Value, Size) -> <<Value:Size/big>>;
sized(integer, little, Value, Size) -> <<Value:Size/little>>;
sized(float, big, Value, Size) -> <<Value:Size/float-big>>;
sized(float, little, Value, Size) -> <<Value:Size/float-little>>;
sized(binary, _Order, Value, Size) when is_integer(Size) -> <<Value:Size/binary>>;
sized(bits, _Order, Value, Size) when is_integer(Size) -> <<Value:Size/bits>>.

-spec refuse(content(), term(), iodata()) -> no_return().
refuse(Content, Value, Size) ->
    Message = ["Cannot put ", beamtalk_print:brief(Value), " in a segment", Size],
    beamtalk_error:raise(argument_error, 'Binary', undefined, Message, hint(Content)).

hint(float) -> "A /float segment takes a Number, and a size of 16, 32 or 64 bits";
hint(utf8) -> "A /utf8 segment takes a code point or a String, and no size";
hint(binary) -> "A /binary segment takes a Binary or a String with at least its size in bytes";
hint(bits) -> "A /bits segment takes a Bitstring or a Binary with at least its size in bits";
hint(_) -> "It takes an Integer and a size in bits; for other values add /binary, /bits or /float".
