%% The primitives of Regex, and String's methods that take a Regex or the source of one.
-module(beamtalk_regex).

-export([
    'class from:'/2, 'class from:options:'/3, source/1, matches/4, first_match/2, all_matches/2,
    replace/5, split/2
]).

-define(OPTIONS, [
    anchored, caseless, dollar_endonly, dotall, dupnames, extended, firstline, multiline,
    no_auto_capture, ucp, ungreedy, unicode
]).

%%% Regex

-spec 'class from:'(term(), term()) -> map().
'class from:'(_Class, Source) ->
    beamtalk_result:from_tagged_tuple(compile('Regex', 'from:', Source, [])).

-spec 'class from:options:'(term(), term(), term()) -> map().
'class from:options:'(_Class, Source, Options) ->
    Known = options('Regex', 'from:options:', Options),
    beamtalk_result:from_tagged_tuple(compile('Regex', 'from:options:', Source, Known)).

-spec source(map()) -> binary().
source(#{source := Source}) -> Source.

compile(ClassName, Selector, Source, Options) when is_binary(Source) ->
    case re:compile(Source, [unicode | Options]) of
        {ok, Compiled} ->
            Regex = #{source => Source, options => Options, compiled => Compiled},
            {ok, Regex#{'$beamtalk_class' => 'Regex'}};
        {error, {Reason, Offset} = Why} ->
            Message = iolist_to_binary([
                ["Invalid regular expression ", beamtalk_string:printString(Source)],
                [": ", Reason, " at offset ", integer_to_binary(Offset)]
            ]),
            Hint = <<"Put a backslash before a special character to match it literally.">>,
            Error = beamtalk_error:new(regex_error, ClassName, Selector, Hint),
            Worded = beamtalk_error:with_message(Error, Message),
            {error, beamtalk_error:with_details(Worded, #{reason => Why})}
    end;
compile(ClassName, Selector, Other, _Options) ->
    beamtalk_error:wrong_type(ClassName, Selector, <<"a pattern">>, Other).

options(_ClassName, _Selector, []) ->
    [];
options(ClassName, Selector, Options) ->
    Given = lists:usort(beamtalk_dispatch:send(Options, asList, [])),
    case Given -- ?OPTIONS of
        [] ->
            Given;
        [Unknown | _] ->
            Message = ["Unknown regular expression option ", beamtalk_print:print_string(Unknown)],
            Names = lists:join(", ", [[$#, atom_to_binary(Option)] || Option <- ?OPTIONS]),
            Hint = ["The options are ", Names, "."],
            beamtalk_error:raise(type_error, ClassName, Selector, Message, Hint)
    end.

%%% String

-spec matches(atom(), binary(), term(), term()) -> boolean().
matches(Selector, Text, Pattern, Options) ->
    Compiled = prepare(Selector, Text, Pattern, options('String', Selector, Options)),
    re:run(Text, Compiled, [{capture, none}]) =:= match.

-spec first_match(binary(), term()) -> binary() | nil.
first_match(Text, Pattern) ->
    case re:run(Text, prepare('firstMatch:', Text, Pattern, []), [{capture, first, binary}]) of
        {match, [Match]} -> Match;
        nomatch -> nil
    end.

-spec all_matches(binary(), term()) -> [binary()].
all_matches(Text, Pattern) ->
    Compiled = prepare('allMatches:', Text, Pattern, []),
    case re:run(Text, Compiled, [global, {capture, first, binary}]) of
        {match, Matches} -> lists:append(Matches);
        nomatch -> []
    end.

-spec replace(atom(), binary(), term(), term(), [global]) -> binary().
replace(Selector, Text, Pattern, Replacement, Scope) ->
    New = beamtalk_text:require_utf8(Selector, beamtalk_string:argument(Selector, Replacement)),
    re:replace(Text, prepare(Selector, Text, Pattern, []), New, [{return, binary} | Scope]).

-spec split(binary(), term()) -> [binary()].
split(Text, Pattern) ->
    re:split(Text, prepare('splitRegex:', Text, Pattern, []), [{return, binary}, trim]).

%% Checks that `Text` can be searched, and answers the compiled pattern.
prepare(Selector, Text, #{'$beamtalk_class' := 'Regex', compiled := Compiled}, []) ->
    _ = beamtalk_text:require_utf8(Selector, Text),
    Compiled;
prepare(Selector, Text, #{'$beamtalk_class' := 'Regex', source := Source, options := Own}, Added) ->
    prepare(Selector, Text, Source, Own ++ Added);
prepare(Selector, Text, Source, Options) ->
    case compile('String', Selector, Source, Options) of
        {ok, Regex} -> prepare(Selector, Text, Regex, []);
        {error, Error} -> beamtalk_error:raise(Error)
    end.
