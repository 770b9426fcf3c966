%% The primitives of Character. The tests take any integer, and answer false for a non-character.
-module(beamtalk_character).

-export([
    'class value:'/2, code_point/3, asString/1, printString/1, isLetter/1, isDigit/1, isUppercase/1,
    isLowercase/1, isWhitespace/1, uppercase/1, lowercase/1
]).

-define(IS_CHARACTER(Code),
    (is_integer(Code) andalso Code >= 0 andalso Code =< 16#10FFFF andalso
        (Code < 16#D800 orelse Code > 16#DFFF))
).

-spec 'class value:'(term(), term()) -> char().
'class value:'(_Class, Code) -> code_point('Character', 'value:', Code).

%% Answers `Code` if it is a Unicode code point that UTF-8 can hold, and otherwise raises an error
%% that names the send.
-spec code_point(atom(), atom(), term()) -> char().
code_point(_ClassName, _Selector, Code) when ?IS_CHARACTER(Code) ->
    Code;
code_point(ClassName, Selector, Code) ->
    beamtalk_error:wrong_type(ClassName, Selector, <<"a Unicode code point">>, Code).

-spec asString(char()) -> binary().
asString(Self) -> <<Self/utf8>>.

-spec printString(char()) -> binary().
printString(Self) -> <<$$, Self/utf8>>.

-spec isLetter(integer()) -> boolean().
isLetter(Self) when Self < 128 -> isLowercase(Self) orelse isUppercase(Self);
isLetter(Self) -> in_category(Self, <<"\\p{L}">>).

-spec isDigit(integer()) -> boolean().
isDigit(Self) when Self < 128 -> Self >= $0 andalso Self =< $9;
isDigit(Self) -> in_category(Self, <<"\\p{Nd}">>).

-spec isUppercase(integer()) -> boolean().
isUppercase(Self) when Self < 128 -> Self >= $A andalso Self =< $Z;
isUppercase(Self) -> in_category(Self, <<"\\p{Lu}">>).

-spec isLowercase(integer()) -> boolean().
isLowercase(Self) when Self < 128 -> Self >= $a andalso Self =< $z;
isLowercase(Self) -> in_category(Self, <<"\\p{Ll}">>).

%% OTP 25 exposes Unicode's general categories only through regular expressions.
in_category(Code, Pattern) ->
    ?IS_CHARACTER(Code) andalso
        re:run(<<Code/utf8>>, Pattern, [unicode, {capture, none}]) =:= match.

%% Unicode's White_Space, less the no-break spaces, whose purpose is to hold words together.
-spec isWhitespace(integer()) -> boolean().
isWhitespace(Self) when Self < 128 -> Self =:= $\s orelse (Self >= $\t andalso Self =< $\r);
isWhitespace(Self) when Self >= 16#2000, Self =< 16#200A -> Self =/= 16#2007;
isWhitespace(Self) -> lists:member(Self, [16#85, 16#1680, 16#2028, 16#2029, 16#205F, 16#3000]).

-spec uppercase(char()) -> char().
uppercase(Self) when Self >= $a, Self =< $z -> Self - ($a - $A);
uppercase(Self) when Self < 128 -> Self;
uppercase(Self) -> single(string:uppercase([Self]), Self).

-spec lowercase(char()) -> char().
lowercase(Self) when Self >= $A, Self =< $Z -> Self + ($a - $A);
lowercase(Self) when Self < 128 -> Self;
lowercase(Self) -> single(string:lowercase([Self]), Self).

%% A character whose other case takes several characters, as ß does, stays as it is.
single([Converted], _Original) -> Converted;
single(_Several, Original) -> Original.
