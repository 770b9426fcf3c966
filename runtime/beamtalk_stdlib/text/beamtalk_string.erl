%% The primitives of String. Every binary dispatches here, so the collection methods hand bytes
%% that are not UTF-8 to Binary. What fewer programs use is in modules that load on demand.
-module(beamtalk_string).

-compile({no_auto_import, [size/1, length/1]}).

-export([
    argument/2, 'class withAll:'/2, 'class fromCodePoint:'/2, 'class fromCodePoints:'/2,
    'class fromIolist:'/2, '++'/2, ','/2, 'repeat:'/2, '<'/2, '>'/2, '<='/2, '>='/2, size/1,
    length/1, isEmpty/1, isNotEmpty/1, 'at:'/2, first/1, last/1, 'take:'/2, 'drop:'/2, reverse/1,
    asList/1, stream/1, 'do:'/2, 'collect:'/2, 'select:'/2, 'reject:'/2, 'includesSubstring:'/2,
    'startsWith:'/2, 'endsWith:'/2, 'indexOf:'/2, 'split:'/2, 'splitOn:'/2, lines/1,
    'replaceAll:with:'/3, 'replaceFirst:with:'/3, 'padLeft:with:'/3, 'padRight:with:'/3,
    uppercase/1, lowercase/1, capitalize/1, trim/1, trimLeft/1, trimRight/1, words/1, isBlank/1,
    isDigit/1, isAlpha/1, 'matchesRegex:'/2, 'matchesRegex:options:'/3, 'firstMatch:'/2,
    'allMatches:'/2, 'replaceRegex:with:'/3, 'replaceAllRegex:with:'/3, 'splitRegex:'/2,
    asInteger/1, asFloat/1, asAtom/1, urlEncoded/1, urlDecoded/1, asString/1, displayString/1,
    printString/1, asciiLowercase/1, asCharlist/1
]).

%% The VM keeps a binary of up to this many bytes on the process heap.
-define(HEAP_BINARY_BYTES, 64).

%% Answers `Value` if it is a binary, and otherwise raises a type error that names `Selector`.
-spec argument(atom(), term()) -> binary().
argument(_Selector, Value) when is_binary(Value) -> Value;
argument(Selector, Value) -> beamtalk_error:wrong_type('String', Selector, <<"a String">>, Value).

integer(_Selector, Value) when is_integer(Value) -> Value;
integer(Selector, Value) -> beamtalk_error:wrong_type('String', Selector, <<"an Integer">>, Value).

%%% Building

-spec 'class withAll:'(term(), term()) -> binary().
'class withAll:'(_Class, Pieces) -> join('withAll:', beamtalk_dispatch:send(Pieces, asList, [])).

-spec 'class fromCodePoint:'(term(), term()) -> binary().
'class fromCodePoint:'(_Class, Code) -> encode('fromCodePoint:', Code).

-spec 'class fromCodePoints:'(term(), term()) -> binary().
'class fromCodePoints:'(_Class, Codes) ->
    <<(encode('fromCodePoints:', Code)) || Code <- beamtalk_dispatch:send(Codes, asList, [])>>.

-spec 'class fromIolist:'(term(), term()) -> binary().
'class fromIolist:'(_Class, Data) -> beamtalk_encoding:text_from_iolist(Data).

join(Selector, Pieces) -> iolist_to_binary([piece(Selector, Piece) || Piece <- Pieces]).

piece(Selector, Code) when is_integer(Code) -> encode(Selector, Code);
piece(Selector, Text) -> argument(Selector, Text).

encode(Selector, Code) -> <<(beamtalk_character:code_point('String', Selector, Code))/utf8>>.

-spec '++'(binary(), term()) -> binary().
'++'(Self, Other) -> append('++', Self, Other).

-spec ','(binary(), term()) -> binary().
','(Self, Other) -> append(',', Self, Other).

%% Without a size the VM reserves room to append in place: good for a growing text, and wasteful
%% for a short one.
append(_Selector, Self, Other) when is_binary(Other), byte_size(Self) < ?HEAP_BINARY_BYTES ->
    <<Self:(byte_size(Self))/binary, Other/binary>>;
append(_Selector, Self, Other) when is_binary(Other) ->
    <<Self/binary, Other/binary>>;
append(Selector, _Self, Other) ->
    Message = ["Only a String can be appended, not ", beamtalk_print:print_string(Other)],
    Hint = "Send it printString first, or use interpolation: \"total: {count}\".",
    beamtalk_error:raise(type_error, 'String', Selector, Message, Hint).

-spec 'repeat:'(binary(), term()) -> binary().
'repeat:'(Self, Times) -> binary:copy(Self, max(0, integer('repeat:', Times))).

%%% Comparison

-spec '<'(binary(), term()) -> boolean().
'<'(Self, Other) -> Self < Other.

-spec '>'(binary(), term()) -> boolean().
'>'(Self, Other) -> Self > Other.

-spec '<='(binary(), term()) -> boolean().
'<='(Self, Other) -> Self =< Other.

-spec '>='(binary(), term()) -> boolean().
'>='(Self, Other) -> Self >= Other.

%%% Elements

-spec size(binary()) -> non_neg_integer().
size(Self) -> beamtalk_grapheme:count(Self).

-spec length(binary()) -> non_neg_integer().
length(Self) -> beamtalk_grapheme:count(Self).

-spec isEmpty(binary()) -> boolean().
isEmpty(Self) -> Self =:= <<>>.

-spec isNotEmpty(binary()) -> boolean().
isNotEmpty(Self) -> Self =/= <<>>.

-spec 'at:'(binary(), term()) -> binary() | byte().
'at:'(Self, Index) when is_integer(Index), Index >= 1, Index =< byte_size(Self) ->
    case beamtalk_grapheme:kind(Self) of
        plain -> <<(binary:at(Self, Index - 1))>>;
        text -> grapheme_at(Self, Index);
        bytes -> beamtalk_binary:'at:'(Self, Index)
    end;
'at:'(Self, Index) ->
    beamtalk_binary:bad_index('String', Index, size(Self)).

grapheme_at(Text, Index) ->
    case beamtalk_grapheme:drop(Text, Index - 1) of
        <<>> -> beamtalk_binary:bad_index('String', Index, size(Text));
        Rest -> beamtalk_grapheme:take(Rest, 1)
    end.

-spec first(binary()) -> binary() | byte().
first(<<>>) -> beamtalk_binary:empty('String', first);
first(Self) -> 'at:'(Self, 1).

-spec last(binary()) -> binary() | byte().
last(<<>>) -> beamtalk_binary:empty('String', last);
last(Self) -> 'at:'(Self, size(Self)).

-spec 'take:'(binary(), term()) -> binary().
'take:'(Self, Count) -> beamtalk_grapheme:take(Self, integer('take:', Count)).

-spec 'drop:'(binary(), term()) -> binary().
'drop:'(Self, Count) -> beamtalk_grapheme:drop(Self, integer('drop:', Count)).

-spec reverse(binary()) -> binary().
reverse(Self) -> iolist_to_binary(lists:reverse(asList(Self))).

-spec asList(binary()) -> [binary() | byte()].
asList(Self) ->
    case beamtalk_grapheme:is_utf8(Self) of
        true -> beamtalk_grapheme:to_list(Self);
        false -> binary_to_list(Self)
    end.

-spec stream(binary()) -> map().
stream(Self) -> beamtalk_stream:from_list(asList(Self)).

-spec 'do:'(binary(), fun((term()) -> term())) -> nil.
'do:'(Self, Block) ->
    case beamtalk_grapheme:is_utf8(Self) of
        true -> beamtalk_grapheme:fold(fun(Grapheme, _) -> Block(Grapheme) end, nil, Self);
        false -> beamtalk_binary:'do:'(Self, Block)
    end,
    nil.

-spec 'collect:'(binary(), fun((term()) -> term())) -> binary().
'collect:'(Self, Block) ->
    Results = [Block(Element) || Element <- asList(Self)],
    case beamtalk_grapheme:is_utf8(Self) of
        true -> join('collect:', Results);
        false -> beamtalk_binary:from_iolist('collect:', Results)
    end.

-spec 'select:'(binary(), fun((term()) -> term())) -> binary().
'select:'(Self, Block) -> filter('select:', Self, Block, true).

-spec 'reject:'(binary(), fun((term()) -> term())) -> binary().
'reject:'(Self, Block) -> filter('reject:', Self, Block, false).

filter(Selector, Self, Block, Wanted) ->
    iolist_to_binary([Each || Each <- asList(Self), verdict(Selector, Block(Each)) =:= Wanted]).

verdict(_Selector, Answer) when is_boolean(Answer) ->
    Answer;
verdict(Selector, Answer) ->
    beamtalk_error:wrong_type('String', Selector, <<"a Boolean from its block">>, Answer).

%%% Searching

-spec 'includesSubstring:'(binary(), term()) -> boolean().
'includesSubstring:'(_Self, <<>>) ->
    true;
'includesSubstring:'(Self, Part) ->
    binary:match(Self, argument('includesSubstring:', Part)) =/= nomatch.

-spec 'startsWith:'(binary(), term()) -> boolean().
'startsWith:'(Self, Prefix) ->
    Size = byte_size(argument('startsWith:', Prefix)),
    Size =< byte_size(Self) andalso binary_part(Self, 0, Size) =:= Prefix.

-spec 'endsWith:'(binary(), term()) -> boolean().
'endsWith:'(Self, Suffix) ->
    Size = byte_size(argument('endsWith:', Suffix)),
    Size =< byte_size(Self) andalso binary_part(Self, byte_size(Self), -Size) =:= Suffix.

-spec 'indexOf:'(binary(), term()) -> pos_integer() | nil.
'indexOf:'(_Self, <<>>) ->
    nil;
'indexOf:'(Self, Part) ->
    case binary:match(Self, argument('indexOf:', Part)) of
        {Offset, _} -> index_at(Self, Offset);
        nomatch -> nil
    end.

%% Counts through the character at `Offset`, as it may belong to a grapheme that began earlier.
index_at(Self, Offset) ->
    case Self of
        <<Before:Offset/binary, Code/utf8, _/binary>> -> size(<<Before/binary, Code/utf8>>);
        _ -> Offset + 1
    end.

%%% Splitting and replacing

-spec 'split:'(binary(), term()) -> [binary()].
'split:'(Self, Separator) -> split(Self, argument('split:', Separator)).

-spec 'splitOn:'(binary(), term()) -> [binary()].
'splitOn:'(Self, Separator) -> split(Self, argument('splitOn:', Separator)).

split(Self, <<>>) -> beamtalk_grapheme:to_list(Self);
split(Self, Separator) -> binary:split(Self, Separator, [global]).

-spec lines(binary()) -> [binary()].
lines(Self) -> binary:split(Self, [<<"\r\n">>, <<"\n">>], [global]).

-spec 'replaceAll:with:'(binary(), term(), term()) -> binary().
'replaceAll:with:'(Self, Old, New) -> replace('replaceAll:with:', Self, Old, New, [global]).

-spec 'replaceFirst:with:'(binary(), term(), term()) -> binary().
'replaceFirst:with:'(Self, Old, New) -> replace('replaceFirst:with:', Self, Old, New, []).

replace(_Selector, Self, <<>>, _New, _Options) ->
    Self;
replace(Selector, Self, Old, New, Options) ->
    binary:replace(Self, argument(Selector, Old), argument(Selector, New), Options).

%%% Padding

-spec 'padLeft:with:'(binary(), term(), term()) -> binary().
'padLeft:with:'(Self, Width, Filler) ->
    iolist_to_binary([padding('padLeft:with:', Self, Width, Filler), Self]).

-spec 'padRight:with:'(binary(), term(), term()) -> binary().
'padRight:with:'(Self, Width, Filler) ->
    iolist_to_binary([Self, padding('padRight:with:', Self, Width, Filler)]).

padding(Selector, Self, Width, Filler) ->
    Missing = max(0, integer(Selector, Width) - size(Self)),
    beamtalk_grapheme:take(binary:copy(piece(Selector, Filler), Missing), Missing).

%%% Case, whitespace and classes of character

-spec uppercase(binary()) -> binary().
uppercase(Self) -> beamtalk_text:uppercase(Self).

-spec lowercase(binary()) -> binary().
lowercase(Self) -> beamtalk_text:lowercase(Self).

-spec asciiLowercase(binary()) -> binary().
asciiLowercase(Self) -> <<<<(ascii_lowercase(Byte))>> || <<Byte>> <= Self>>.

ascii_lowercase(Byte) when Byte >= $A, Byte =< $Z -> Byte - $A + $a;
ascii_lowercase(Byte) -> Byte.

-spec capitalize(binary()) -> binary().
capitalize(Self) -> beamtalk_text:capitalize(Self).

-spec trim(binary()) -> binary().
trim(Self) -> trimRight(trimLeft(Self)).

-spec trimLeft(binary()) -> binary().
trimLeft(Self) -> beamtalk_text:trim_left(Self).

-spec trimRight(binary()) -> binary().
trimRight(Self) -> beamtalk_text:trim_right(Self).

-spec words(binary()) -> [binary()].
words(Self) -> beamtalk_text:words(Self).

-spec isBlank(binary()) -> boolean().
isBlank(Self) -> trimLeft(Self) =:= <<>>.

-spec isDigit(binary()) -> boolean().
isDigit(Self) -> beamtalk_text:is_digits(Self).

-spec isAlpha(binary()) -> boolean().
isAlpha(Self) -> beamtalk_text:is_letters(Self).

%%% Regular expressions

-spec 'matchesRegex:'(binary(), term()) -> boolean().
'matchesRegex:'(Self, Pattern) -> beamtalk_regex:matches('matchesRegex:', Self, Pattern, []).

-spec 'matchesRegex:options:'(binary(), term(), term()) -> boolean().
'matchesRegex:options:'(Self, Pattern, Options) ->
    beamtalk_regex:matches('matchesRegex:options:', Self, Pattern, Options).

-spec 'firstMatch:'(binary(), term()) -> binary() | nil.
'firstMatch:'(Self, Pattern) -> beamtalk_regex:first_match(Self, Pattern).

-spec 'allMatches:'(binary(), term()) -> [binary()].
'allMatches:'(Self, Pattern) -> beamtalk_regex:all_matches(Self, Pattern).

-spec 'replaceRegex:with:'(binary(), term(), term()) -> binary().
'replaceRegex:with:'(Self, Pattern, New) ->
    beamtalk_regex:replace('replaceRegex:with:', Self, Pattern, New, []).

-spec 'replaceAllRegex:with:'(binary(), term(), term()) -> binary().
'replaceAllRegex:with:'(Self, Pattern, New) ->
    beamtalk_regex:replace('replaceAllRegex:with:', Self, Pattern, New, [global]).

-spec 'splitRegex:'(binary(), term()) -> [binary()].
'splitRegex:'(Self, Pattern) -> beamtalk_regex:split(Self, Pattern).

%%% Conversion

-spec asInteger(binary()) -> integer().
asInteger(Self) -> beamtalk_text:to_integer(Self).

-spec asFloat(binary()) -> float().
asFloat(Self) -> beamtalk_text:to_float(Self).

-spec asAtom(binary()) -> atom().
asAtom(Self) -> beamtalk_text:to_atom(Self).

-spec asCharlist(binary()) -> [char()].
asCharlist(Self) -> [Code || <<Code/utf8>> <= beamtalk_text:require_utf8(asCharlist, Self)].

-spec urlEncoded(binary()) -> binary().
urlEncoded(Self) -> beamtalk_encoding:encode_url(Self).

-spec urlDecoded(binary()) -> binary().
urlDecoded(Self) -> beamtalk_encoding:decode_url(Self).

-spec asString(binary()) -> binary() | beamtalk_result:t().
asString(Self) ->
    case beamtalk_grapheme:is_utf8(Self) of
        true -> Self;
        false -> beamtalk_binary:asString(Self)
    end.

-spec displayString(binary()) -> binary().
displayString(Self) ->
    case beamtalk_grapheme:is_utf8(Self) of
        true -> Self;
        false -> beamtalk_binary:printString(Self)
    end.

-spec printString(binary()) -> binary().
printString(Self) ->
    case beamtalk_grapheme:is_utf8(Self) of
        true -> <<$", (binary:replace(Self, <<$">>, <<$", $">>, [global]))/binary, $">>;
        false -> beamtalk_binary:printString(Self)
    end.
