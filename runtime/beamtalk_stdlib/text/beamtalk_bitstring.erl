%% The primitives of Bitstring.
-module(beamtalk_bitstring).

-export([bitSize/1, toBits/1, 'concat:'/2, asBinary/1, printString/1]).

-spec bitSize(bitstring()) -> non_neg_integer().
bitSize(Bits) ->
    bit_size(Bits).

-spec toBits(bitstring()) -> [0 | 1].
toBits(Bits) ->
    [Bit || <<Bit:1>> <= Bits].

-spec 'concat:'(bitstring(), term()) -> bitstring().
'concat:'(Bits, More) when is_bitstring(More) ->
    <<Bits/bits, More/bits>>;
'concat:'(_Bits, Other) ->
    beamtalk_error:wrong_type('Bitstring', 'concat:', <<"a Bitstring or a Binary">>, Other).

-spec asBinary(bitstring()) -> map().
asBinary(Bits) ->
    Hint = "Read it with `bitSize` and `toBits`, or fill its last byte with `concat:`",
    Error = beamtalk_error:new(unaligned_bitstring, 'Bitstring', asBinary, Hint),
    Message = [integer_to_binary(bit_size(Bits)), " bits are not a whole number of bytes"],
    Described = beamtalk_error:with_message(Error, Message),
    beamtalk_result:error(beamtalk_exception:from_error(Described)).

-spec printString(bitstring()) -> binary().
printString(Bits) ->
    iolist_to_binary(io_lib:write(Bits)).
