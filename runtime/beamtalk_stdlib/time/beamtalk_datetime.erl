%% Primitives of DateTime. `instant` sorts before `offset`, so term order is the order in time.
-module(beamtalk_datetime).

-export(['class year:month:day:'/4, 'class year:month:day:hour:minute:second:'/7]).
-export(['class year:month:day:hour:minute:second:offsetMinutes:'/8]).
-export(['class fromTimestamp:'/2, 'class fromString:'/2, 'class parse:format:'/3]).
-export([year/1, month/1, day/1, hour/1, minute/1, second/1, offsetMinutes/1, asTimestamp/1]).
-export(['toOffset:'/2, 'addSeconds:'/2, 'addDays:'/2, 'addDuration:'/2, 'diffSeconds:'/2]).
-export(['-'/2, '<'/2, '>'/2, '<='/2, '>='/2, 'sameInstant:'/2, 'differentInstant:'/2]).
-export(['format:'/2, asString/1]).
-export_type([t/0]).

-type t() :: #{'$beamtalk_class' := 'DateTime', instant := integer(), offset := integer()}.

%% Seconds from the start of the year 0.
-define(YEAR_1970, 62167219200).
-define(YEAR_10000, 315569520000).

%%% Making

-spec 'class year:month:day:'(term(), term(), term(), term()) -> t().
'class year:month:day:'(_Class, Year, Month, Day) ->
    from_arguments([Year, Month, Day, 0, 0, 0, 0], 'year:month:day:').

-spec 'class year:month:day:hour:minute:second:'(_, _, _, _, _, _, _) -> t().
'class year:month:day:hour:minute:second:'(_Class, Year, Month, Day, Hour, Minute, Second) ->
    Fields = [Year, Month, Day, Hour, Minute, Second, 0],
    from_arguments(Fields, 'year:month:day:hour:minute:second:').

-spec 'class year:month:day:hour:minute:second:offsetMinutes:'(_, _, _, _, _, _, _, _) -> t().
'class year:month:day:hour:minute:second:offsetMinutes:'(_Class, Y, Mo, D, H, Mi, S, Offset) ->
    Fields = [Y, Mo, D, H, Mi, S, Offset],
    from_arguments(Fields, 'year:month:day:hour:minute:second:offsetMinutes:').

-spec 'class fromTimestamp:'(term(), term()) -> t().
'class fromTimestamp:'(_Class, Seconds) ->
    new(integer(Seconds, 'fromTimestamp:'), 0, 'fromTimestamp:').

-spec 'class fromString:'(term(), term()) -> t().
'class fromString:'(_Class, Text) ->
    case is_binary(Text) andalso beamtalk_datetime_text:read_iso(Text) of
        {ok, Fields} -> from_arguments(Fields, 'fromString:');
        _ -> wrong('fromString:', "ISO 8601 text such as \"2031-05-04T17:20:00Z\"", Text)
    end.

-spec 'class parse:format:'(term(), term(), term()) -> beamtalk_result:t().
'class parse:format:'(_Class, Text, Pattern) ->
    Selector = 'parse:format:',
    case beamtalk_datetime_text:read(string(Text, Selector), string(Pattern, Selector)) of
        {ok, Fields} ->
            case out_of_range(Fields ++ [0]) of
                [] -> beamtalk_result:ok(from_arguments(Fields ++ [0], Selector));
                [{Expected, Got} | _] -> parse_error(Text, Pattern, Expected, Got)
            end;
        {error, Expected, Rest} ->
            parse_error(Text, Pattern, Expected, Rest)
    end.

parse_error(Text, Pattern, Expected, Got) ->
    [Given, Form, Found] = [beamtalk_print:brief(Each) || Each <- [Text, Pattern, Got]],
    Message = ["Cannot read ", Given, " as ", Form, ": expected ", Expected, ", got ", Found],
    Hint = "A pattern's fields are runs of y, M, d, H, m and s; its other text must match exactly.",
    Error = beamtalk_error:new(parse_error, 'DateTime', 'parse:format:', Hint),
    beamtalk_result:error(beamtalk_error:with_message(Error, Message)).

from_arguments([Year, Month, Day, Hour, Minute, Second, Offset] = Fields, Selector) ->
    case out_of_range([integer(Field, Selector) || Field <- Fields]) of
        [] ->
            Local = {{Year, Month, Day}, {Hour, Minute, Second}},
            Seconds = calendar:datetime_to_gregorian_seconds(Local) - ?YEAR_1970,
            new(Seconds - Offset * 60, Offset, Selector);
        [{Expected, Got} | _] ->
            wrong(Selector, Expected, Got)
    end.

out_of_range([Year, Month, Day, Hour, Minute, Second, Offset]) ->
    LastDay = calendar:last_day_of_the_month(abs(Year), min(max(Month, 1), 12)),
    outside("a year", Year, 0, 9999) ++ outside("a month", Month, 1, 12) ++
        outside("a day", Day, 1, LastDay) ++ outside("an hour", Hour, 0, 23) ++
        outside("a minute", Minute, 0, 59) ++ outside("a second", Second, 0, 59) ++
        outside_offsets(Offset).

outside_offsets(Offset) -> outside("an offset in minutes", Offset, -14 * 60, 14 * 60).

outside(_Name, Value, Low, High) when Value >= Low, Value =< High -> [];
outside(Name, Value, Low, High) -> [{io_lib:format("~s from ~b to ~b", [Name, Low, High]), Value}].

new(Instant, Offset, Selector) ->
    case Instant + Offset * 60 + ?YEAR_1970 of
        Local when Local >= 0, Local < ?YEAR_10000 ->
            #{'$beamtalk_class' => 'DateTime', instant => Instant, offset => Offset};
        _ ->
            Message = io_lib:format("The timestamp ~b is not in the years 0 to 9999", [Instant]),
            beamtalk_error:raise(type_error, 'DateTime', Selector, Message, "Count in seconds.")
    end.

%%% Fields

-spec year(t()) -> non_neg_integer().
year(Self) -> lists:nth(1, fields(Self)).

-spec month(t()) -> non_neg_integer().
month(Self) -> lists:nth(2, fields(Self)).

-spec day(t()) -> non_neg_integer().
day(Self) -> lists:nth(3, fields(Self)).

-spec hour(t()) -> non_neg_integer().
hour(Self) -> lists:nth(4, fields(Self)).

-spec minute(t()) -> non_neg_integer().
minute(Self) -> lists:nth(5, fields(Self)).

-spec second(t()) -> non_neg_integer().
second(Self) -> lists:nth(6, fields(Self)).

-spec offsetMinutes(t()) -> integer().
offsetMinutes(#{offset := Offset}) -> Offset.

-spec asTimestamp(t()) -> integer().
asTimestamp(#{instant := Instant}) -> Instant.

fields(#{instant := Instant, offset := Offset}) ->
    {Date, Time} = calendar:gregorian_seconds_to_datetime(Instant + Offset * 60 + ?YEAR_1970),
    tuple_to_list(Date) ++ tuple_to_list(Time).

-spec 'format:'(t(), term()) -> binary().
'format:'(Self, Pattern) -> beamtalk_datetime_text:write(fields(Self), string(Pattern, 'format:')).

-spec asString(t()) -> binary().
asString(#{offset := Offset} = Self) -> beamtalk_datetime_text:write_iso(fields(Self), Offset).

%%% Arithmetic

-spec 'toOffset:'(t(), term()) -> t().
'toOffset:'(#{instant := Instant}, Offset) ->
    case outside_offsets(integer(Offset, 'toOffset:')) of
        [] -> new(Instant, Offset, 'toOffset:');
        [{Expected, _}] -> wrong('toOffset:', Expected, Offset)
    end.

-spec 'addSeconds:'(t(), term()) -> t().
'addSeconds:'(Self, Seconds) -> add(Self, integer(Seconds, 'addSeconds:'), 'addSeconds:').

-spec 'addDays:'(t(), term()) -> t().
'addDays:'(Self, Days) -> add(Self, integer(Days, 'addDays:') * 86400, 'addDays:').

-spec 'addDuration:'(t(), term()) -> t().
'addDuration:'(Self, Duration) ->
    Milliseconds = beamtalk_duration:argument(Duration, 'DateTime', 'addDuration:'),
    add(Self, Milliseconds div 1000, 'addDuration:').

add(#{instant := Instant, offset := Offset}, Seconds, Selector) ->
    new(Instant + Seconds, Offset, Selector).

-spec 'diffSeconds:'(t(), term()) -> integer().
'diffSeconds:'(Self, Other) -> since(Self, Other, 'diffSeconds:').

-spec '-'(t(), term()) -> beamtalk_duration:t().
'-'(Self, Other) -> beamtalk_duration:new(since(Self, Other, '-') * 1000).

-spec '<'(t(), term()) -> boolean().
'<'(Self, Other) -> since(Self, Other, '<') < 0.

-spec '>'(t(), term()) -> boolean().
'>'(Self, Other) -> since(Self, Other, '>') > 0.

-spec '<='(t(), term()) -> boolean().
'<='(Self, Other) -> since(Self, Other, '<=') =< 0.

-spec '>='(t(), term()) -> boolean().
'>='(Self, Other) -> since(Self, Other, '>=') >= 0.

-spec 'sameInstant:'(t(), term()) -> boolean().
'sameInstant:'(Self, Other) -> since(Self, Other, 'sameInstant:') =:= 0.

-spec 'differentInstant:'(t(), term()) -> boolean().
'differentInstant:'(Self, Other) -> since(Self, Other, 'differentInstant:') =/= 0.

since(#{instant := Own}, #{'$beamtalk_class' := 'DateTime', instant := Other}, _) -> Own - Other;
since(_Self, Other, Selector) -> wrong(Selector, "a DateTime", Other).

%%% Arguments

integer(Integer, _Selector) when is_integer(Integer) -> Integer;
integer(Other, Selector) -> wrong(Selector, "an Integer", Other).

string(Text, Selector) ->
    case beamtalk_class:name_of(Text) of
        'String' -> Text;
        _ -> wrong(Selector, "a String", Text)
    end.

-spec wrong(atom(), unicode:chardata(), term()) -> no_return().
wrong(Selector, Expected, Got) -> beamtalk_error:wrong_type('DateTime', Selector, Expected, Got).
