%% Finds the name that a misspelling probably meant.
-module(beamtalk_spelling).

-export([closest/2, distance/2, normalize/1]).

%% The candidate nearest to `Given`, if it is near enough to be a typing mistake.
-spec closest(atom(), [atom()]) -> {ok, atom()} | none.
closest(Given, Candidates) ->
    Word = normalize(atom_to_list(Given)),
    Near = [
        {Edits, Candidate}
     || Candidate <- Candidates,
        Edits <- [distance(Word, normalize(atom_to_list(Candidate)))],
        Edits =/= far
    ],
    case lists:sort(Near) of
        [{_, Nearest} | _] -> {ok, Nearest};
        [] -> none
    end.

%% Case and underscores do not count, so `is_empty` is `isEmpty`.
-spec normalize(string()) -> string().
normalize(Word) ->
    [if C >= $A, C =< $Z -> C - $A + $a; true -> C end || C <- Word, C =/= $_].

%% How many letters must be added, removed, changed or swapped to make one word of the other.
%% They are `far` apart if that is more than one in three letters, or more than three in all.
-spec distance(string(), string()) -> 0..3 | far.
distance(Left, Right) ->
    Allowed = min(3, max(length(Left), length(Right)) div 3),
    Possible = lists:seq(min(abs(length(Left) - length(Right)), Allowed + 1), Allowed),
    case lists:search(fun(Edits) -> is_within(Edits, Left, Right) end, Possible) of
        {value, Fewest} -> Fewest;
        false -> far
    end.

is_within(Edits, [Same | Left], [Same | Right]) ->
    is_within(Edits, Left, Right);
is_within(Edits, Left, Right) when Left =:= []; Right =:= [] ->
    length(Left) + length(Right) =< Edits;
is_within(0, _Left, _Right) ->
    false;
is_within(Edits, [A | Left], [B | Right]) ->
    is_within(Edits - 1, Left, Right) orelse
        is_within(Edits - 1, Left, [B | Right]) orelse
        is_within(Edits - 1, [A | Left], Right) orelse
        case {Left, Right} of
            {[B | LeftRest], [A | RightRest]} -> is_within(Edits - 1, LeftRest, RightRest);
            _ -> false
        end.
