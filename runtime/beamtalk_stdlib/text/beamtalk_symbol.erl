%% The primitives of Symbol.
-module(beamtalk_symbol).

-export([asString/1, printString/1, displayString/1, '<'/2, '>'/2, '<='/2, '>='/2]).

-spec asString(atom()) -> binary().
asString(Self) -> atom_to_binary(Self).

-spec printString(atom()) -> binary().
printString(Self) -> <<$#, (atom_to_binary(Self))/binary>>.

-spec displayString(atom()) -> binary().
displayString(Self) -> atom_to_binary(Self).

-spec '<'(atom(), term()) -> boolean().
'<'(Self, Other) -> Self < Other.

-spec '>'(atom(), term()) -> boolean().
'>'(Self, Other) -> Self > Other.

-spec '<='(atom(), term()) -> boolean().
'<='(Self, Other) -> Self =< Other.

-spec '>='(atom(), term()) -> boolean().
'>='(Self, Other) -> Self >= Other.
