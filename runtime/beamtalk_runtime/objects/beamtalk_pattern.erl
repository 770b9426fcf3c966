%% The parts of pattern matching that generated code leaves to the runtime.
-module(beamtalk_pattern).

-export([guard/1]).
-export([no_arm/1, rest/2, segments/2]).

-type size() :: default | {segment, pos_integer()} | term().

-spec no_arm(term()) -> beamtalk_exception:t().
no_arm(Subject) ->
    Hint = <<"Add an arm for it, or end the match with `_ -> ...`">>,
    Error = beamtalk_error:new(no_match, beamtalk_class:name_of(Subject), 'match:', Hint),
    Message = [<<"No arm matches ">>, beamtalk_print:brief(Subject)],
    beamtalk_exception:from_error(beamtalk_error:with_message(Error, Message)).

%% The elements after the first ones: a List if the subject is a List, and otherwise an Array.
-spec rest(term(), non_neg_integer()) -> term().
rest(List, Skipped) when is_list(List) ->
    lists:nthtail(Skipped, List);
rest(Collection, Skipped) ->
    Elements = beamtalk_dispatch:send0(Collection, asList),
    beamtalk_dispatch:send0(lists:nthtail(Skipped, Elements), asArray).

%% The values of a binary's segments as a tuple, or `false` if it does not have that layout.
-spec segments(term(), [{size(), [atom()]}]) -> tuple() | false.
segments(Bits, Layout) when is_bitstring(Bits) -> segments(Bits, Layout, {});
segments(_Other, _Layout) -> false.

segments(Rest, [], Values) ->
    Rest =:= <<>> andalso Values;
segments(Bits, [{{segment, Earlier}, Specifiers} | Layout], Values) ->
    segments(Bits, [{element(Earlier, Values), Specifiers} | Layout], Values);
segments(Bits, [{Size, Specifiers} | Layout], Values) ->
    Type = choice([binary, bytes, bits, bitstring, float, utf8], Specifiers, integer),
    Order =
        case choice([little, native], Specifiers, big) of
            native -> erlang:system_info(endian);
            Chosen -> Chosen
        end,
    case take(Type, Size, Order, Bits) of
        {Value, Rest} when Type =:= integer ->
            Signed = lists:member(signed, Specifiers),
            Number = with_sign(Value, bit_size(Bits) - bit_size(Rest), Signed),
            segments(Rest, Layout, erlang:append_element(Values, Number));
        {Value, Rest} ->
            segments(Rest, Layout, erlang:append_element(Values, Value));
        false ->
            false
    end.

choice(Options, Specifiers, Default) ->
    hd([Option || Option <- Options, lists:member(Option, Specifiers)] ++ [Default]).

with_sign(Value, Size, true) when Size > 0, Value bsr (Size - 1) =:= 1 -> Value - (1 bsl Size);
with_sign(Value, _Size, _Signed) -> Value.

take(bytes, Size, Order, Bits) -> take(binary, Size, Order, Bits);
take(bitstring, Size, Order, Bits) -> take(bits, Size, Order, Bits);
take(bits, default, Order, Bits) -> take(bits, bit_size(Bits), Order, Bits);
take(binary, default, Order, Bits) -> take(binary, byte_size(Bits), Order, Bits);
take(integer, default, Order, Bits) -> take(integer, 8, Order, Bits);
take(float, default, Order, Bits) -> take(float, 64, Order, Bits);
take(Type, Size, Order, Bits) ->
    case {Type, Order, Bits} of
        {binary, _, <<Value:Size/binary, Rest/bits>>} -> {Value, Rest};
        {bits, _, <<Value:Size/bits, Rest/bits>>} -> {Value, Rest};
        {utf8, _, <<Value/utf8, Rest/bits>>} -> {Value, Rest};
        {integer, big, <<Value:Size/big, Rest/bits>>} -> {Value, Rest};
        {integer, little, <<Value:Size/little, Rest/bits>>} -> {Value, Rest};
        {float, big, <<Value:Size/float-big, Rest/bits>>} -> {Value, Rest};
        {float, little, <<Value:Size/float-little, Rest/bits>>} -> {Value, Rest};
        _ -> false
    end.

-spec guard(fun(() -> term())) -> term().
guard(Test) ->
    try
        Test()
    catch
        error:_ -> false
    end.
