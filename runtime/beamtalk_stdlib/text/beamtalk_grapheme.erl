%% Finds the grapheme clusters of a binary. Plain text is handled without OTP's Unicode tables,
%% which are slow to load and to consult.
-module(beamtalk_grapheme).

-export([kind/1, is_utf8/1, count/1, to_list/1, fold/3, drop/2, take/2]).

%% Above this many bytes, the VM's built-in scans are faster than matching byte by byte.
-define(SHORT, 48).

%% `plain` is ASCII with one grapheme to a byte, which rules out CR LF. `text` is any other UTF-8.
-spec kind(binary()) -> plain | text | bytes.
kind(Binary) ->
    case is_plain(Binary) of
        true -> plain;
        false -> text_or_bytes(Binary)
    end.

text_or_bytes(Binary) ->
    case is_utf8(Binary) of
        true -> text;
        false -> bytes
    end.

is_plain(Binary) when byte_size(Binary) =< ?SHORT ->
    scan_plain(Binary);
is_plain(Binary) ->
    %% Only ASCII keeps its size when it is read as Latin-1 and written as UTF-8.
    byte_size(unicode:characters_to_binary(Binary, latin1)) =:= byte_size(Binary) andalso
        binary:match(Binary, <<"\r">>) =:= nomatch.

scan_plain(<<Byte, Rest/binary>>) when Byte < 128, Byte =/= $\r -> scan_plain(Rest);
scan_plain(<<>>) -> true;
scan_plain(_Other) -> false.

-spec is_utf8(binary()) -> boolean().
is_utf8(Binary) -> is_binary(unicode:characters_to_binary(Binary, utf8)).

%% The number of graphemes, or of bytes if the binary is not UTF-8.
-spec count(binary()) -> non_neg_integer().
count(Binary) ->
    case kind(Binary) of
        text -> fold(fun(_Grapheme, Count) -> Count + 1 end, 0, Binary);
        _ -> byte_size(Binary)
    end.

-spec to_list(binary()) -> [binary()].
to_list(Binary) -> lists:reverse(fold(fun(Grapheme, List) -> [Grapheme | List] end, [], Binary)).

-spec fold(fun((binary(), Acc) -> Acc), Acc, binary()) -> Acc.
fold(Fun, Acc, <<Byte, Next, _/binary>> = Binary) when Byte < 128, Byte =/= $\r, Next < 128 ->
    <<_, Rest/binary>> = Binary,
    fold(Fun, Fun(<<Byte>>, Acc), Rest);
fold(_Fun, Acc, <<>>) ->
    Acc;
fold(Fun, Acc, Binary) ->
    {Grapheme, Rest} = split_binary(Binary, width(Binary)),
    fold(Fun, Fun(Grapheme, Acc), Rest).

%% What follows the first `Count` graphemes. It reads no further than it must.
-spec drop(binary(), integer()) -> binary().
drop(<<Byte, Next, _/binary>> = Binary, Count) when
    Count > 0, Byte < 128, Byte =/= $\r, Next < 128
->
    <<_, Rest/binary>> = Binary,
    drop(Rest, Count - 1);
drop(Binary, Count) when Count =< 0; Binary =:= <<>> ->
    Binary;
drop(Binary, Count) ->
    {_Grapheme, Rest} = split_binary(Binary, width(Binary)),
    drop(Rest, Count - 1).

-spec take(binary(), integer()) -> binary().
take(Binary, Count) -> binary_part(Binary, 0, byte_size(Binary) - byte_size(drop(Binary, Count))).

%% The bytes in the first grapheme. A byte that is not UTF-8 stands alone.
width(<<_>>) ->
    1;
width(<<"\r\n", _/binary>>) ->
    2;
width(<<Byte, _/binary>>) when Byte < $\s ->
    1;
width(<<_/utf8, _/binary>> = Binary) ->
    case string:next_grapheme(Binary) of
        [Code | _] when is_integer(Code) -> byte_size(<<Code/utf8>>);
        [Codes | _] -> byte_size(<<<<Code/utf8>> || Code <- Codes>>);
        {error, _} -> 1
    end;
width(_Bytes) ->
    1.
