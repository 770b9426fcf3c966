%% Dates as text: ISO 8601, and patterns such as `dd/MM/yyyy`. Ranges are the caller's to check.
-module(beamtalk_datetime_text).

-export([read_iso/1, write_iso/2, read/2, write/2]).

%% The year, month, day, hour, minute and second.
-type fields() :: [integer()].

%% The pattern letter of each field.
-define(LETTERS, "yMdHms").

%%% ISO 8601

%% The fields, followed by the offset in minutes.
-spec read_iso(binary()) -> {ok, [integer()]} | error.
read_iso(Text) ->
    Pattern = <<
        "^([0-9]{4})-([0-9]{2})-([0-9]{2})"
        "(?:[Tt ]([0-9]{2}):([0-9]{2})(?::([0-9]{2})(?:[.,][0-9]+)?)?"
        "(?:[Zz]|([-+])([0-9]{2})(?::?([0-5][0-9]))?)?)?\\z"
    >>,
    case re:run(Text, Pattern, [{capture, lists:seq(1, 9), list}]) of
        {match, Groups} ->
            {Fields, [Sign, Hours, Minutes]} = lists:split(6, Groups),
            Offset = list_to_integer(Sign ++ "1") * (number(Hours) * 60 + number(Minutes)),
            {ok, [number(Field) || Field <- Fields] ++ [Offset]};
        nomatch ->
            error
    end.

number(Digits) -> list_to_integer([$0 | Digits]).

-spec write_iso(fields(), integer()) -> binary().
write_iso(Fields, Offset) ->
    iolist_to_binary([write(Fields, <<"yyyy-MM-ddTHH:mm:ss">>), zone(Offset)]).

zone(0) -> "Z";
zone(Offset) when Offset < 0 -> [$- | tl(zone(-Offset))];
zone(Offset) -> [$+, padded(Offset div 60, 2), $:, padded(Offset rem 60, 2)].

%%% Patterns

%% A field is its letter and width. Anything else is a character that stands for itself.
tokens([Character | Rest] = Pattern) ->
    case lists:member(Character, ?LETTERS) of
        true ->
            {Run, After} = lists:splitwith(fun(Next) -> Next =:= Character end, Pattern),
            [{Character, length(Run)} | tokens(After)];
        false ->
            [Character | tokens(Rest)]
    end;
tokens([]) ->
    [].

-spec write(fields(), binary()) -> binary().
write(Fields, Pattern) ->
    ByLetter = maps:from_list(lists:zip(?LETTERS, Fields)),
    iolist_to_binary([written(Token, ByLetter) || Token <- tokens([C || <<C/utf8>> <= Pattern])]).

written({$y, 2}, #{$y := Year}) -> padded(Year rem 100, 2);
written({Letter, Width}, ByLetter) -> padded(map_get(Letter, ByLetter), Width);
written(Character, _ByLetter) -> <<Character/utf8>>.

padded(Number, Width) ->
    Digits = integer_to_list(Number),
    lists:duplicate(max(Width - length(Digits), 0), $0) ++ Digits.

-spec read(binary(), binary()) -> {ok, fields()} | {error, unicode:chardata(), Unread :: binary()}.
read(Text, Pattern) ->
    Defaults = maps:from_list(lists:zip(?LETTERS, [1970, 1, 1, 0, 0, 0])),
    read(tokens([C || <<C/utf8>> <= Pattern]), Text, Defaults).

read([], <<>>, ByLetter) ->
    {ok, [map_get(Letter, ByLetter) || Letter <- ?LETTERS]};
read([], Text, _ByLetter) ->
    {error, "nothing more", Text};
read([{Letter, Width} = Field | Tokens], Text, ByLetter) ->
    case digits(Text, most_digits(Field), []) of
        {Digits, Rest} when length(Digits) >= Width ->
            read(Tokens, Rest, ByLetter#{Letter := century(Field) + number(Digits)});
        _ ->
            {error, ["digits for ", lists:duplicate(Width, Letter)], Text}
    end;
read([Character | Tokens], Text, ByLetter) ->
    case Text of
        <<Character/utf8, Rest/binary>> -> read(Tokens, Rest, ByLetter);
        _ -> {error, [$', Character, $'], Text}
    end.

most_digits({$y, Width}) when Width =/= 2 -> max(Width, 4);
most_digits({_Letter, Width}) -> max(Width, 2).

century({$y, 2}) -> 2000;
century(_Field) -> 0.

digits(<<Digit, Rest/binary>>, Most, Taken) when Most > 0, Digit >= $0, Digit =< $9 ->
    digits(Rest, Most - 1, [Digit | Taken]);
digits(Rest, _Most, Taken) ->
    {lists:reverse(Taken), Rest}.
