%% Primitives of Uuid.
-module(beamtalk_uuid).

-export(['class v4'/1, 'class v7'/1, 'class fromString:'/2, 'class isValid:'/2]).
-export([version/1, asBinary/1, asString/1, '<'/2, '>'/2, '<='/2, '>='/2]).

-type t() :: #{'$beamtalk_class' := 'Uuid', bytes := binary()}.

-define(VARIANT, 2#10:2).

-spec 'class v4'(term()) -> t().
'class v4'(_Class) ->
    <<High:48, _:4, Middle:12, _:2, Low:62>> = crypto:strong_rand_bytes(16),
    new(<<High:48, 4:4, Middle:12, ?VARIANT, Low:62>>).

%% The 12 bits after the version are a fraction of the millisecond, which orders Uuids within it.
-spec 'class v7'(term()) -> t().
'class v7'(_Class) ->
    Now = erlang:system_time(nanosecond),
    Fraction = Now rem 1000000 * 4096 div 1000000,
    <<_:2, Random:62>> = crypto:strong_rand_bytes(8),
    new(<<(Now div 1000000):48, 7:4, Fraction:12, ?VARIANT, Random:62>>).

new(Bytes) -> #{'$beamtalk_class' => 'Uuid', bytes => Bytes}.

-spec 'class fromString:'(term(), term()) -> beamtalk_result:t().
'class fromString:'(_Class, Text) ->
    case read(Text, 'fromString:') of
        error ->
            Hint = "Write hexadecimal digits in groups of 8, 4, 4, 4 and 12, joined by hyphens.",
            Error = beamtalk_error:new(parse_error, 'Uuid', 'fromString:', Hint),
            Message = [beamtalk_print:brief(Text), " is not a UUID"],
            beamtalk_result:error(beamtalk_error:with_message(Error, Message));
        Bytes ->
            beamtalk_result:ok(new(Bytes))
    end.

-spec 'class isValid:'(term(), term()) -> boolean().
'class isValid:'(_Class, Text) -> read(Text, 'isValid:') =/= error.

read(<<A:8/binary, $-, B:4/binary, $-, C:4/binary, $-, D:4/binary, $-, E:12/binary>>, _Selector) ->
    try
        binary:decode_hex(iolist_to_binary([A, B, C, D, E]))
    catch
        error:_ -> error
    end;
read(Text, _Selector) when is_binary(Text) ->
    error;
read(Other, Selector) ->
    beamtalk_error:wrong_type('Uuid', Selector, "a String", Other).

-spec version(t()) -> 0..15.
version(#{bytes := <<_:48, Version:4, _:76>>}) -> Version.

-spec asBinary(t()) -> binary().
asBinary(#{bytes := Bytes}) -> Bytes.

-spec asString(t()) -> binary().
asString(#{bytes := Bytes}) ->
    <<A:8/binary, B:4/binary, C:4/binary, D:4/binary, E/binary>> = beamtalk_binary:asHex(Bytes),
    iolist_to_binary([A, $-, B, $-, C, $-, D, $-, E]).

-spec '<'(t(), term()) -> boolean().
'<'(#{bytes := Own}, Other) -> Own < bytes(Other, '<').

-spec '>'(t(), term()) -> boolean().
'>'(#{bytes := Own}, Other) -> Own > bytes(Other, '>').

-spec '<='(t(), term()) -> boolean().
'<='(#{bytes := Own}, Other) -> Own =< bytes(Other, '<=').

-spec '>='(t(), term()) -> boolean().
'>='(#{bytes := Own}, Other) -> Own >= bytes(Other, '>=').

bytes(#{'$beamtalk_class' := 'Uuid', bytes := Bytes}, _Selector) -> Bytes;
bytes(Other, Selector) -> beamtalk_error:wrong_type('Uuid', Selector, "a Uuid", Other).
