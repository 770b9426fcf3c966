%% The "does not understand" error, and the hint that says which message was probably meant.
%% The error is raised with a general hint. The search runs only when someone reads the hint,
%% so a program that catches the error in a loop does not pay for it.
-module(beamtalk_not_understood).

-include_lib("beamtalk_runtime/include/beamtalk.hrl").

-export([new/2, new/3, hint/1]).

-define(GENERAL_HINT, <<"Check the spelling, and that the receiver is what you expect">>).

-spec new(term(), atom()) -> beamtalk_error:error().
new(Receiver, Selector) ->
    Name =
        case Receiver of
            #beamtalk_object{pid = class} -> beamtalk_class:name(Receiver);
            _ -> beamtalk_class:name_of(Receiver)
        end,
    case beamtalk_registry:class_modules(Name) of
        [_, _ | _] -> new(Receiver, Selector, beamtalk_class:of_value(Receiver));
        _ -> general(Receiver, Selector)
    end.

%% For when the name in the error does not identify the receiver's class: two packages share the
%% name, or the receiver is a Character.
-spec new(term(), atom(), beamtalk_class:t()) -> beamtalk_error:error().
new(Receiver, Selector, Class) ->
    beamtalk_error:with_details(general(Receiver, Selector), #{receiverClass => Class}).

general(Receiver, Selector) ->
    Name = beamtalk_class:name_of(Receiver),
    beamtalk_error:new(does_not_understand, Name, Selector, ?GENERAL_HINT).

%% The hint to show for any error. An error that `new` did not make keeps its own.
-spec hint(beamtalk_error:error()) -> binary() | undefined.
hint(#beamtalk_error{kind = does_not_understand, hint = ?GENERAL_HINT} = Error) ->
    case advice(receiver_class(Error), Error#beamtalk_error.selector) of
        none -> ?GENERAL_HINT;
        Advice -> unicode:characters_to_binary(Advice)
    end;
hint(#beamtalk_error{hint = Hint}) ->
    Hint.

%% `nil` if the error came from a node that has a class which this one lacks.
receiver_class(#beamtalk_error{details = #{receiverClass := #beamtalk_object{} = Class}}) ->
    case code:ensure_loaded(Class#beamtalk_object.class_mod) of
        {module, _} -> Class;
        {error, _} -> nil
    end;
receiver_class(#beamtalk_error{class = Name}) ->
    [Base | Suffix] = binary:split(atom_to_binary(Name), <<" ">>),
    case beamtalk_class:named(binary_to_atom(Base)) of
        Class when Class =:= nil; Suffix =:= [] -> Class;
        Class -> beamtalk_class:metaclass(Class)
    end.

advice(nil, _Selector) ->
    none;
advice(Class, Selector) ->
    Known = selectors(Class),
    Searches = [
        fun() -> other_side(Class, Selector) end,
        fun() -> did_you_mean(translations(Selector, Known, fun erlang:'=:='/2)) end,
        fun() -> did_you_mean(similar(Selector, Known)) end,
        fun() -> two_messages(Selector, Known) end,
        fun() -> did_you_mean(translations(Selector, Known, fun is_misspelling/2)) end
    ],
    %% The class has the selector if the send was to `super`.
    case lists:member(Selector, Known) of
        true -> none;
        false -> first_answer(Searches)
    end.

first_answer([]) ->
    none;
first_answer([Search | Others]) ->
    case Search() of
        none -> first_answer(Others);
        Answer -> Answer
    end.

selectors(Class) ->
    [Key || Key <- maps:keys(beamtalk_methods:of_class(Class)), is_atom(Key)].

did_you_mean([Selector | _]) -> ["Did you mean ", quoted(Selector), $?];
did_you_mean([]) -> none.

quoted(Selector) ->
    [$`, atom_to_list(Selector), $`].

%% An instance method was sent to its class, or a class method to an instance.
other_side(#beamtalk_object{pid = Kind, class_mod = Module}, Selector) ->
    Class = beamtalk_class:in_module(Module),
    Name = atom_to_list(beamtalk_class:name(Class)),
    %% Not the methods of Class and Behaviour, such as `name`, which every class has.
    Metaclasses = [beamtalk_class:metaclass(Each) || Each <- beamtalk_class:lineage(Class)],
    {Selectors, Advice} =
        case Kind of
            metaclass ->
                {selectors(Class), [" is an instance method: send it to an instance of ", Name]};
            class ->
                {lists:flatmap(fun beamtalk_class:selectors/1, Metaclasses),
                    [" is a class method: send it to ", Name, " itself"]}
        end,
    case lists:member(Selector, Selectors) of
        true -> [quoted(Selector), Advice];
        false -> none
    end.

%% The known selectors that are spelt almost alike, the nearest first. Those that take as many
%% arguments win a tie.
similar(Selector, Known) ->
    Words = words(Selector),
    Ranked = [
        {lists:sum(Distances), colons(Candidate) =/= colons(Selector), Candidate}
     || Candidate <- Known,
        not is_operator(Candidate),
        Distances <- [distances(Words, words(Candidate))],
        not lists:member(far, Distances)
    ],
    [Candidate || {_, _, Candidate} <- lists:sort(Ranked)].

is_operator(Selector) ->
    not lists:any(fun(C) -> C >= $a andalso C =< $z end, lists:append(words(Selector))).

%% Each keyword is compared with its own, or `print:at:` would pass for `print:on:`.
distances(Words, Others) when length(Words) =:= length(Others) ->
    lists:zipwith(fun beamtalk_spelling:distance/2, Words, Others);
distances(Words, Others) ->
    case lists:append(Words) =:= lists:append(Others) of
        true -> [0];
        false -> [far]
    end.

words(Selector) ->
    [beamtalk_spelling:normalize(Word) || Word <- keywords(Selector)].

keywords(Selector) ->
    string:lexemes(atom_to_list(Selector), ":").

colons(Selector) ->
    length([Colon || Colon <- atom_to_list(Selector), Colon =:= $:]).

%% `Console printLine: list at: 1` sends `printLine:at:`.
two_messages(Selector, Known) ->
    Keywords = keywords(Selector),
    KnownKeywords = [keywords(Each) || Each <- Known, colons(Each) > 0],
    Splits = [
        lists:split(Count, Keywords)
     || Count <- lists:reverse(lists:seq(1, length(Keywords))),
        Count < length(Keywords),
        lists:member(lists:sublist(Keywords, Count), KnownKeywords)
    ],
    %% `at:put:` is one message, also to a receiver that has only `at:`.
    IsStandard = lists:any(fun({_, Ours}) -> lists:member(Selector, Ours) end, other_names()),
    case Splits of
        [{First, Second} | _] when not IsStandard -> needs_parentheses(First, Second);
        _ -> none
    end.

needs_parentheses(First, Second) ->
    Name = fun(Keywords) -> [[Keyword, $:] || Keyword <- Keywords] end,
    Send = fun(Keywords) -> lists:join(" ", [[Keyword, ": ..."] || Keyword <- Keywords]) end,
    Outer = lists:join(" ... ", [[Keyword, $:] || Keyword <- First]),
    io_lib:format(
        "`~ts` and `~ts` were read as one message. The argument needs parentheses, as in "
        "`~ts (... ~ts)`; or the first message does, as in `(... ~ts) ~ts`",
        [Name(First), Name(Second), Outer, Send(Second), Send(First), Send(Second)]
    ).

%% The known selectors for what other languages and Smalltalks call by this name. Those that take
%% as many arguments come first.
translations(Selector, Known, Matches) ->
    Name = lists:flatten(lists:join(":", words(Selector))),
    IsName = fun(Other) -> Matches(Name, Other) end,
    Listed = lists:append([Ours || {Theirs, Ours} <- other_names(), lists:any(IsName, Theirs)]),
    Found = [Each || Each <- Listed, lists:member(Each, Known)],
    [Each || Each <- Found, colons(Each) =:= colons(Selector)] ++ Found.

%% As in `lenght`. A short word is one letter away from too many others.
is_misspelling(Word, Other) ->
    length(Other) >= 6 andalso beamtalk_spelling:distance(Word, Other) =:= 1.

%% Their names are in lower case, without underscores or a last colon.
other_names() ->
    [
        {["length", "len", "count"], [size]},
        {["tostring", "tos", "str"], [asString, printString]},
        {["toi", "toint", "tointeger", "parseint", "asnumber"], [asInteger]},
        {["tof", "tofloat", "parsefloat"], [asFloat]},
        {["tolist", "toa", "asorderedcollection"], [asList]},
        {["toarray"], [asArray]},
        {["toset"], [asSet]},
        {["tosym", "assymbol"], [asAtom]},
        {["upper", "upcase", "toupper", "touppercase", "asuppercase"], [uppercase]},
        {["lower", "downcase", "tolower", "tolowercase", "aslowercase"], [lowercase]},
        {["strip", "trimboth"], [trim]},
        {["beginswith"], ['startsWith:']},
        {["replace:with", "copyreplaceall:with"], ['replaceAll:with:']},
        {["contains", "has", "member", "include"], ['includesKey:', 'includesSubstring:', 'includes:']},
        {["haskey", "containskey"], ['includesKey:']},
        {["empty"], [isEmpty]},
        {["notempty"], [isNotEmpty]},
        {["isnull", "isnone"], [isNil]},
        {["isnotnil", "notnull"], [notNil]},
        {["even"], [isEven]},
        {["odd"], [isOdd]},
        {["get", "nth", "fetch"], ['at:']},
        {["put:value", "set:to", "set:value", "put:at"], ['at:put:']},
        {["push", "append", "addlast"], ['add:', 'enqueue:']},
        {["prepend", "unshift"], ['addFirst:']},
        {["delete"], ['removeKey:', 'remove:']},
        {["head"], [first]},
        {["tail", "allbutfirst"], [rest]},
        {["map"], ['collect:']},
        {["filter", "where"], ['select:']},
        {["foreach", "each"], ['do:']},
        {["find"], ['detect:']},
        {["reduce", "fold", "foldl", "reduce:with", "fold:with"], ['inject:into:']},
        {["any", "some"], ['anySatisfy:']},
        {["all", "every"], ['allSatisfy:']},
        {["uniq", "distinct"], [unique]},
        {["times"], ['timesRepeat:']},
        {["sqr", "square"], [squared]},
        {["mod", "modulo"], ['%']},
        {["+", "concat"], ['++']},
        {["pow", "power"], ['raisedTo:']},
        {["call", "apply"], [value, 'value:']},
        {["if", "then"], ['ifTrue:']},
        {["iftrue:else", "then:else", "if:else"], ['ifTrue:ifFalse:']},
        {["println", "puts", "log", "writeline"], ['printLine:']},
        {["gets", "input"], [readLine]}
    ].
