%% Primitives of List, which is an Erlang list.
-module(beamtalk_list).

-export(['class withAll:'/2, size/1, isEmpty/1, first/1, rest/1, last/1, 'at:'/2, atRandom/1]).
-export(['includes:'/2, 'indexOf:'/2, 'detect:ifNone:'/3, 'anySatisfy:'/2, 'allSatisfy:'/2]).
-export(['do:'/2, 'collect:'/2, 'select:'/2, 'reject:'/2, 'inject:into:'/3, 'count:'/2]).
-export(['flatMap:'/2, 'groupBy:'/2, 'partition:'/2, 'takeWhile:'/2, 'dropWhile:'/2]).
-export([sort/1, 'sort:'/2, reversed/1, unique/1, flatten/1, 'zip:'/2, 'intersperse:'/2]).
-export(['take:'/2, 'drop:'/2, 'from:to:'/3, '++'/2, 'addFirst:'/2, 'add:'/2]).
-export([join/1, 'join:'/2, printString/1]).
-export([each/2, fold/3, filter/4]).

-compile({no_auto_import, [size/1]}).
-compile({inline, [block/3, truth/2]}).

-spec 'class withAll:'(term(), term()) -> list().
'class withAll:'(_Class, Items) -> beamtalk_collection:elements(Items, 'List', 'withAll:').

%%% Access

-spec size(list()) -> non_neg_integer().
size(List) -> length(List).

-spec isEmpty(list()) -> boolean().
isEmpty(List) -> List =:= [].

-spec first(list()) -> term().
first([First | _]) -> First;
first([]) -> beamtalk_collection:raiseEmpty('List', first).

-spec rest(list()) -> list().
rest([_ | Rest]) -> Rest;
rest([]) -> [].

-spec last(list()) -> term().
last([]) -> beamtalk_collection:raiseEmpty('List', last);
last(List) -> lists:last(List).

-spec 'at:'(list(), term()) -> term().
'at:'(List, Index) ->
    case is_integer(Index) andalso Index >= 1 andalso drop(List, Index - 1) of
        [Element | _] -> Element;
        _ -> beamtalk_collection:bad_index('List', 'at:', Index, length(List))
    end.

-spec atRandom(list()) -> term().
atRandom([]) -> beamtalk_error:wrong_type('List', atRandom, <<"at least one element">>, []);
atRandom(List) -> lists:nth(rand:uniform(length(List)), List).

%%% Searching

-spec 'includes:'(list(), term()) -> boolean().
'includes:'(List, Wanted) -> lists:member(Wanted, List) orelse index_of(List, Wanted, 1) =/= nil.

-spec 'indexOf:'(list(), term()) -> pos_integer() | nil.
'indexOf:'(List, Wanted) -> index_of(List, Wanted, 1).

index_of([Wanted | _], Wanted, Index) ->
    Index;
index_of([Element | Rest], Wanted, Index) ->
    case is_map(Element) andalso beamtalk_collection:matches(Element, Wanted) of
        true -> Index;
        false -> index_of(Rest, Wanted, Index + 1)
    end;
index_of([], _Wanted, _Index) ->
    nil.

-spec 'detect:ifNone:'(list(), term(), term()) -> term().
'detect:ifNone:'(List, Block, IfNone) ->
    case skip_until(List, Block, true, 'detect:ifNone:') of
        [Found | _] -> Found;
        [] -> (block(IfNone, 0, 'detect:ifNone:'))()
    end.

-spec 'anySatisfy:'(list(), term()) -> boolean().
'anySatisfy:'(List, Block) -> skip_until(List, Block, true, 'anySatisfy:') =/= [].

-spec 'allSatisfy:'(list(), term()) -> boolean().
'allSatisfy:'(List, Block) -> skip_until(List, Block, false, 'allSatisfy:') =:= [].

-spec 'dropWhile:'(list(), term()) -> list().
'dropWhile:'(List, Block) -> skip_until(List, Block, false, 'dropWhile:').

%% The tail that starts at the first element for which the block answers `Stop`.
skip_until([Element | Rest] = List, Block, Stop, Selector) ->
    case truth((block(Block, 1, Selector))(Element), Selector) of
        Stop -> List;
        _ -> skip_until(Rest, Block, Stop, Selector)
    end;
skip_until([], _Block, _Stop, _Selector) ->
    [].

%%% Enumerating

-spec 'do:'(list(), term()) -> nil.
'do:'(List, Block) -> each(List, block(Block, 1, 'do:')).

-spec each(list(), fun((term()) -> term())) -> nil.
each([Element | Rest], Block) ->
    _ = Block(Element),
    each(Rest, Block);
each([], _Block) ->
    nil.

-spec 'collect:'(list(), term()) -> list().
'collect:'(List, Block) -> lists:map(block(Block, 1, 'collect:'), List).

-spec 'select:'(list(), term()) -> list().
'select:'(List, Block) -> filter(List, block(Block, 1, 'select:'), true, {'List', 'select:'}).

-spec 'reject:'(list(), term()) -> list().
'reject:'(List, Block) -> filter(List, block(Block, 1, 'reject:'), false, {'List', 'reject:'}).

%% The elements for which the block answers `Keep`.
-spec filter(list(), fun((term()) -> term()), boolean(), {atom(), atom()}) -> list().
filter([Element | Rest], Block, Keep, Method) ->
    case Block(Element) of
        Keep -> [Element | filter(Rest, Block, Keep, Method)];
        Answer when is_boolean(Answer) -> filter(Rest, Block, Keep, Method);
        Other -> beamtalk_collection:not_boolean(element(1, Method), element(2, Method), Other)
    end;
filter([], _Block, _Keep, _Method) ->
    [].

-spec 'inject:into:'(list(), term(), term()) -> term().
'inject:into:'(List, Initial, Block) -> fold(List, Initial, block(Block, 2, 'inject:into:')).

%% Unlike lists:foldl/3, this passes the accumulator first, as blocks expect.
-spec fold(list(), term(), fun((term(), term()) -> term())) -> term().
fold([Element | Rest], Acc, Block) -> fold(Rest, Block(Acc, Element), Block);
fold([], Acc, _Block) -> Acc.

-spec 'count:'(list(), term()) -> non_neg_integer().
'count:'(List, Block) -> count(List, block(Block, 1, 'count:'), 0).

count([Element | Rest], Block, Count) ->
    case truth(Block(Element), 'count:') of
        true -> count(Rest, Block, Count + 1);
        false -> count(Rest, Block, Count)
    end;
count([], _Block, Count) ->
    Count.

-spec 'flatMap:'(list(), term()) -> list().
'flatMap:'(List, Block) ->
    Expand = block(Block, 1, 'flatMap:'),
    [Inner || Element <- List, Inner <- spliced(Expand(Element), 'flatMap:')].

-spec 'groupBy:'(list(), term()) -> #{term() => list()}.
'groupBy:'(List, Block) ->
    KeyOf = block(Block, 1, 'groupBy:'),
    Add = fun(Groups, Element) ->
        Key = KeyOf(Element),
        Groups#{Key => [Element | maps:get(Key, Groups, [])]}
    end,
    maps:map(fun(_Key, Group) -> lists:reverse(Group) end, fold(List, #{}, Add)).

-spec 'partition:'(list(), term()) -> #{binary() => list()}.
'partition:'(List, Block) ->
    {Matching, Others} = lists:partition(predicate(Block, 'partition:'), List),
    #{<<"matching">> => Matching, <<"nonMatching">> => Others}.

-spec 'takeWhile:'(list(), term()) -> list().
'takeWhile:'(List, Block) -> lists:takewhile(predicate(Block, 'takeWhile:'), List).

%%% Rearranging

%% Objects that have `<` sort by it; their maps' term order would mean nothing.
-spec sort(list()) -> list().
sort(List) ->
    case lists:all(fun has_order/1, List) of
        true -> lists:sort(fun(A, B) -> beamtalk_dispatch:send1(B, '<', A) =/= true end, List);
        false -> lists:sort(List)
    end.

has_order(Element) ->
    is_map(Element) andalso beamtalk_dispatch:responds_to(Element, '<').

-spec 'sort:'(list(), term()) -> list().
'sort:'(List, Block) ->
    InOrder = block(Block, 2, 'sort:'),
    lists:sort(fun(A, B) -> truth(InOrder(A, B), 'sort:') end, List).

-spec reversed(list()) -> list().
reversed(List) -> lists:reverse(List).

-spec unique(list()) -> list().
unique(List) -> beamtalk_set:ordered(List).

-spec flatten(list()) -> list().
flatten(List) -> lists:flatten(List).

-spec 'zip:'(list(), term()) -> [list()].
'zip:'(List, Other) -> zip(List, beamtalk_collection:elements(Other, 'List', 'zip:')).

zip([A | As], [B | Bs]) -> [[A, B] | zip(As, Bs)];
zip(_, _) -> [].

-spec 'intersperse:'(list(), term()) -> list().
'intersperse:'(List, Separator) -> lists:join(Separator, List).

%%% Slicing and growing

-spec 'take:'(list(), term()) -> list().
'take:'(List, Count) ->
    lists:sublist(List, beamtalk_collection:check_count(Count, 'List', 'take:')).

-spec 'drop:'(list(), term()) -> list().
'drop:'(List, Count) -> drop(List, beamtalk_collection:check_count(Count, 'List', 'drop:')).

drop([_ | Rest], Count) when Count > 0 -> drop(Rest, Count - 1);
drop(List, _Count) -> List.

-spec 'from:to:'(list(), term(), term()) -> list().
'from:to:'(_List, _Start, End) when not is_integer(End) ->
    beamtalk_error:wrong_type('List', 'from:to:', <<"an Integer">>, End);
'from:to:'(List, Start, End) when is_integer(Start), Start >= 1 ->
    lists:sublist(drop(List, Start - 1), max(0, End - Start + 1));
'from:to:'(List, Start, _End) ->
    beamtalk_collection:bad_index('List', 'from:to:', Start, length(List)).

-spec '++'(list(), term()) -> list().
'++'(List, Other) -> List ++ spliced(Other, '++').

-spec 'addFirst:'(list(), term()) -> list().
'addFirst:'(List, Element) -> [Element | List].

-spec 'add:'(list(), term()) -> list().
'add:'(List, Element) -> List ++ [Element].

%%% Text

-spec join(list()) -> binary().
join(List) -> iolist_to_binary([text(Element) || Element <- List]).

-spec 'join:'(list(), term()) -> binary().
'join:'(List, Separator) when is_binary(Separator) -> join(lists:join(Separator, List));
'join:'(_List, Other) -> beamtalk_error:wrong_type('List', 'join:', <<"a String">>, Other).

text(String) when is_binary(String) -> String;
text(Other) -> beamtalk_print:display_string(Other).

-spec printString(maybe_improper_list()) -> binary().
printString(List) -> print(List, []).

%% Erlang code can hand over an improper list, such as an iolist.
print([Element | Rest], Seen) ->
    print(Rest, [Element | Seen]);
print([], Seen) ->
    beamtalk_collection:print("#(", lists:reverse(Seen), ")");
print(Tail, Seen) ->
    Close = [" | ", beamtalk_print:print_string(Tail), ")"],
    beamtalk_collection:print("#(", lists:reverse(Seen), Close).

%%% Argument checks

%% A String is a collection too, but splicing its characters into a list is nearly always a mistake.
spliced(List, _Selector) when is_list(List) ->
    List;
spliced(String, Selector) when is_binary(String) ->
    beamtalk_error:wrong_type('List', Selector, <<"a List">>, String);
spliced(Other, Selector) ->
    beamtalk_collection:elements(Other, 'List', Selector).

predicate(Block, Selector) ->
    Test = block(Block, 1, Selector),
    fun(Element) -> truth(Test(Element), Selector) end.

block(Block, Arity, _Selector) when is_function(Block, Arity) -> Block;
block(Other, Arity, Selector) -> beamtalk_collection:bad_block('List', Selector, Arity, Other).

truth(Answer, _Selector) when is_boolean(Answer) -> Answer;
truth(Other, Selector) -> beamtalk_collection:not_boolean('List', Selector, Other).
