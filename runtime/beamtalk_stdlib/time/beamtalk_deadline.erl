%% Lengths of time as the library takes them, and the moments when they run out.
-module(beamtalk_deadline).

-export([milliseconds/4, limit/3, in/1, remaining/1]).
-export_type([t/0]).

-type t() :: integer() | infinity.

%% The most that `receive ... after` accepts: about 49 days.
-define(LONGEST_WAIT_MS, 16#FFFFFFFF).

-spec milliseconds(atom(), atom(), term(), 0 | 1) -> non_neg_integer().
milliseconds(Class, Selector, Given, Least) ->
    case length_of(Given) of
        Length when is_integer(Length), Length >= Least ->
            Length;
        _ ->
            Wanted = ["an Integer or a Duration of at least ", integer_to_binary(Least), " ms"],
            beamtalk_error:wrong_type(Class, Selector, Wanted, Given)
    end.

length_of(#{'$beamtalk_class' := 'Duration'} = Duration) ->
    beamtalk_dispatch:send0(Duration, asMilliseconds);
length_of(Other) ->
    Other.

%% A time limit. One too long to wait for in one go is as good as none.
-spec limit(atom(), atom(), term()) -> timeout().
limit(_Class, _Selector, infinity) ->
    infinity;
limit(Class, Selector, Given) ->
    case milliseconds(Class, Selector, Given, 0) of
        Length when Length > ?LONGEST_WAIT_MS -> infinity;
        Length -> Length
    end.

-spec in(timeout()) -> t().
in(infinity) -> infinity;
in(Milliseconds) -> erlang:monotonic_time(millisecond) + Milliseconds.

%% How long to wait next. A distant deadline takes more than one wait.
-spec remaining(t()) -> timeout().
remaining(infinity) -> infinity;
remaining(Deadline) -> min(max(Deadline - in(0), 0), ?LONGEST_WAIT_MS).
