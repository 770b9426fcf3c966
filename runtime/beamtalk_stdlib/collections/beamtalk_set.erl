%% Primitives of Set. Its elements are a sorted list, so equal sets are equal terms. The ordsets
%% module will not do, because it takes 1 and 1.0 for the same element.
-module(beamtalk_set).

-export(['class withAll:'/2, size/1, 'includes:'/2, 'add:'/2, 'remove:'/2]).
-export(['union:'/2, 'intersection:'/2, 'difference:'/2, 'isSubsetOf:'/2]).
-export([printString/1, from_list/1, ordered/1]).
-export_type([set/0]).

-compile({no_auto_import, [size/1]}).
-compile({inline, [before/2]}).

-type set() :: #{'$beamtalk_class' := 'Set', elements := list()}.

-spec from_list(list()) -> set().
from_list(List) -> set(ordered(List)).

%% The list sorted, without elements that are strictly equal to another.
-spec ordered(list()) -> list().
ordered(List) -> distinct(lists:sort(List)).

distinct([Same | [Same | _] = Rest]) -> distinct(Rest);
distinct([A | [B | _] = Rest]) when A == B -> insert(distinct(Rest), A);
distinct([Element | Rest]) -> [Element | distinct(Rest)];
distinct([]) -> [].

-spec 'class withAll:'(term(), term()) -> set().
'class withAll:'(_Class, Items) -> set(elements(Items, 'withAll:')).

-spec size(set()) -> non_neg_integer().
size(#{elements := Elements}) -> length(Elements).

-spec 'includes:'(set(), term()) -> boolean().
'includes:'(#{elements := Elements}, Element) -> lists:member(Element, Elements).

-spec 'add:'(set(), term()) -> set().
'add:'(#{elements := Elements}, Element) -> set(insert(Elements, Element)).

insert([Head | Rest], New) when Head < New ->
    [Head | insert(Rest, New)];
insert([New | _] = Elements, New) ->
    Elements;
insert([Head | Rest] = Elements, New) ->
    case before(Head, New) of
        true -> [Head | insert(Rest, New)];
        false -> [New | Elements]
    end;
insert([], New) ->
    [New].

-spec 'remove:'(set(), term()) -> set().
'remove:'(#{elements := Elements}, Element) -> set(lists:delete(Element, Elements)).

-spec 'union:'(set(), term()) -> set().
'union:'(#{elements := Elements}, Other) -> set(union(Elements, elements(Other, 'union:'))).

union([Same | As], [Same | Bs]) ->
    [Same | union(As, Bs)];
union([A | As] = Left, [B | Bs] = Right) ->
    case before(A, B) of
        true -> [A | union(As, Right)];
        false -> [B | union(Left, Bs)]
    end;
union(Left, Right) ->
    Left ++ Right.

-spec 'intersection:'(set(), term()) -> set().
'intersection:'(#{elements := Elements}, Other) ->
    set(subtract(Elements, subtract(Elements, elements(Other, 'intersection:')))).

-spec 'difference:'(set(), term()) -> set().
'difference:'(#{elements := Elements}, Other) ->
    set(subtract(Elements, elements(Other, 'difference:'))).

-spec 'isSubsetOf:'(set(), term()) -> boolean().
'isSubsetOf:'(#{elements := Elements}, Other) ->
    subtract(Elements, elements(Other, 'isSubsetOf:')) =:= [].

subtract([Same | As], [Same | Bs]) ->
    subtract(As, Bs);
subtract([A | As] = Left, [B | Bs] = Right) ->
    case before(A, B) of
        true -> [A | subtract(As, Right)];
        false -> subtract(Left, Bs)
    end;
subtract(Left, _Right) ->
    Left.

-spec printString(set()) -> binary().
printString(#{elements := Elements}) -> beamtalk_collection:print("Set(", Elements, ")").

%% Term order, with its ties broken by the order of map keys, where integers precede floats.
before(A, B) -> A < B orelse (A == B andalso #{A => []} < #{B => []}).

elements(#{'$beamtalk_class' := 'Set', elements := Elements}, _Selector) -> Elements;
elements(Items, Selector) -> ordered(beamtalk_collection:elements(Items, 'Set', Selector)).

set(Elements) -> #{'$beamtalk_class' => 'Set', elements => Elements}.
