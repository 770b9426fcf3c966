%% Primitives of Random. The algorithm is named so that a seed means the same on every OTP release.
-module(beamtalk_random).

-export(['class next'/1, 'class nextInteger:'/2, 'class new'/1, 'class seed:'/2]).
-export([next/1, 'nextInteger:'/2]).

-type t() :: #{'$beamtalk_class' := 'Random', state := rand:export_state()}.

-spec 'class next'(term()) -> float().
'class next'(_Class) -> rand:uniform().

-spec 'class nextInteger:'(term(), term()) -> pos_integer().
'class nextInteger:'(_Class, Limit) -> rand:uniform(limit(Limit)).

-spec 'class new'(term()) -> t().
'class new'(_Class) -> new(rand:seed_s(exsss)).

-spec 'class seed:'(term(), term()) -> t().
'class seed:'(_Class, Seed) when is_integer(Seed) -> new(rand:seed_s(exsss, Seed));
'class seed:'(_Class, Other) -> beamtalk_error:wrong_type('Random', 'seed:', "an Integer", Other).

new(State) -> #{'$beamtalk_class' => 'Random', state => rand:export_seed_s(State)}.

-spec next(t()) -> float().
next(#{state := State}) -> element(1, rand:uniform_s(rand:seed_s(State))).

-spec 'nextInteger:'(t(), term()) -> pos_integer().
'nextInteger:'(#{state := State}, Limit) ->
    element(1, rand:uniform_s(limit(Limit), rand:seed_s(State))).

limit(Limit) when is_integer(Limit), Limit >= 1 -> Limit;
limit(Other) -> beamtalk_error:wrong_type('Random', 'nextInteger:', "a positive Integer", Other).
