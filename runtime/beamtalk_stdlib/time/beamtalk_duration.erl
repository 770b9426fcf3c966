%% Primitives of Duration. It holds only milliseconds, so equal lengths are equal terms.
-module(beamtalk_duration).

-export(['class milliseconds:'/2, 'class seconds:'/2, 'class minutes:'/2, 'class hours:'/2]).
-export(['class days:'/2, 'class fromString:'/2, asMilliseconds/1, asString/1, printString/1]).
-export(['+'/2, '-'/2, '*'/2, '<'/2, '>'/2, '<='/2, '>='/2, new/1, argument/3]).
-export_type([t/0]).

-type t() :: #{'$beamtalk_class' := 'Duration', millis := integer()}.

-define(SECOND, 1000).
-define(MINUTE, (60 * ?SECOND)).
-define(HOUR, (60 * ?MINUTE)).
-define(DAY, (24 * ?HOUR)).

%%% Making

-spec new(integer()) -> t().
new(Milliseconds) -> #{'$beamtalk_class' => 'Duration', millis => Milliseconds}.

-spec 'class milliseconds:'(term(), term()) -> t().
'class milliseconds:'(_Class, Count) -> scaled(1, Count, 'milliseconds:').

-spec 'class seconds:'(term(), term()) -> t().
'class seconds:'(_Class, Count) -> scaled(?SECOND, Count, 'seconds:').

-spec 'class minutes:'(term(), term()) -> t().
'class minutes:'(_Class, Count) -> scaled(?MINUTE, Count, 'minutes:').

-spec 'class hours:'(term(), term()) -> t().
'class hours:'(_Class, Count) -> scaled(?HOUR, Count, 'hours:').

-spec 'class days:'(term(), term()) -> t().
'class days:'(_Class, Count) -> scaled(?DAY, Count, 'days:').

scaled(Milliseconds, Factor, _Selector) when is_number(Factor) -> new(round(Milliseconds * Factor));
scaled(_, Other, Selector) -> beamtalk_error:wrong_type('Duration', Selector, "a number", Other).

%%% Arithmetic

-spec asMilliseconds(t()) -> integer().
asMilliseconds(#{millis := Milliseconds}) -> Milliseconds.

%% The milliseconds of an argument that must be a Duration.
-spec argument(term(), atom(), atom()) -> integer().
argument(#{'$beamtalk_class' := 'Duration', millis := Milliseconds}, _, _) -> Milliseconds;
argument(Other, Class, Selector) -> beamtalk_error:wrong_type(Class, Selector, "a Duration", Other).

-spec '+'(t(), term()) -> t().
'+'(#{millis := Own}, Other) -> new(Own + argument(Other, 'Duration', '+')).

-spec '-'(t(), term()) -> t().
'-'(#{millis := Own}, Other) -> new(Own - argument(Other, 'Duration', '-')).

-spec '*'(t(), term()) -> t().
'*'(#{millis := Own}, Factor) -> scaled(Own, Factor, '*').

-spec '<'(t(), term()) -> boolean().
'<'(#{millis := Own}, Other) -> Own < argument(Other, 'Duration', '<').

-spec '>'(t(), term()) -> boolean().
'>'(#{millis := Own}, Other) -> Own > argument(Other, 'Duration', '>').

-spec '<='(t(), term()) -> boolean().
'<='(#{millis := Own}, Other) -> Own =< argument(Other, 'Duration', '<=').

-spec '>='(t(), term()) -> boolean().
'>='(#{millis := Own}, Other) -> Own >= argument(Other, 'Duration', '>=').

%%% Text

-spec 'class fromString:'(term(), term()) -> t().
'class fromString:'(_Class, Text) ->
    %% The lookaheads refuse a P or T with nothing after it.
    Pattern = <<
        "^([-+]?)P(?!\\z)(?:([0-9]+)W)?(?:([0-9]+)D)?"
        "(?:T(?!\\z)(?:([0-9]+)H)?(?:([0-9]+)M)?(?:([0-9]+)(?:[.,]([0-9]+))?S)?)?\\z"
    >>,
    case is_binary(Text) andalso re:run(Text, Pattern, [{capture, lists:seq(1, 7), list}]) of
        {match, [Sign, Weeks, Days, Hours, Minutes, Seconds, Fraction]} ->
            Tenths = count(lists:sublist(Fraction ++ "0000", 4)),
            Length =
                (count(Weeks) * 7 + count(Days)) * ?DAY + count(Hours) * ?HOUR +
                    count(Minutes) * ?MINUTE + count(Seconds) * ?SECOND + (Tenths + 5) div 10,
            new(list_to_integer(Sign ++ "1") * Length);
        _ ->
            Expected = "ISO 8601 text without years or months, such as \"P2DT4H30M\"",
            beamtalk_error:wrong_type('Duration', 'fromString:', Expected, Text)
    end.

count(Digits) -> list_to_integer([$0 | Digits]).

-spec asString(t()) -> binary().
asString(#{millis := 0}) ->
    <<"PT0S">>;
asString(#{millis := Length}) ->
    [Days, Hours, Minutes, Seconds, Milliseconds] = parts(abs(Length)),
    Last =
        case Milliseconds of
            0 -> unit(Seconds, "S");
            _ -> io_lib:format("~b.~3..0bS", [Seconds, Milliseconds])
        end,
    Time = [[$T, unit(Hours, "H"), unit(Minutes, "M"), Last] || Length rem ?DAY =/= 0],
    iolist_to_binary([[$- || Length < 0], $P, unit(Days, "D"), Time]).

-spec printString(t()) -> binary().
printString(#{millis := 0}) ->
    <<"0ms">>;
printString(#{millis := Length}) ->
    Parts = lists:zip(parts(abs(Length)), ["d", "h", "m", "s", "ms"]),
    Words = [unit(Count, Name) || {Count, Name} <- Parts, Count > 0],
    iolist_to_binary([[$- || Length < 0] | lists:join($\s, Words)]).

parts(Length) ->
    Time = [Length div ?HOUR rem 24, Length div ?MINUTE rem 60, Length div ?SECOND rem 60],
    [Length div ?DAY | Time] ++ [Length rem ?SECOND].

unit(0, _Name) -> [];
unit(Count, Name) -> [integer_to_binary(Count), Name].
