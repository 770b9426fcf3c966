%% @doc Times each kernel in both languages, in turns, and prints its name and the two medians in ms.
-module(stopwatch).

-export([compare/1]).

-define(ROUNDS, 9).
-define(SIZES, [
    {recursion, 32},
    {loops, 40000},
    {pipeline, 20000},
    {accumulating, 60000},
    {values, 1000000},
    {mixed, 500000},
    {classSide, 3000000},
    {dictionaries, 200000},
    {strings, 20000},
    {returning, 200000},
    {actors, 20000}
]).

%% @doc Fails if the two versions of a kernel give different answers.
-spec compare(term()) -> nil.
compare(Kernels) ->
    lists:foreach(fun({Name, Size}) -> compare(Kernels, Name, Size) end, ?SIZES),
    nil.

compare(Kernels, Name, Size) ->
    Selector = list_to_atom(atom_to_list(Name) ++ ":"),
    Round = fun(_) ->
        {Ours, Answer} = alone(fun() -> beamtalk_dispatch:send(Kernels, Selector, [Size]) end),
        %% The match checks that both give one answer.
        {Theirs, Answer} = alone(fun() -> by_hand:Name(Size) end),
        {Ours, Theirs}
    end,
    {Beamtalk, Erlang} = lists:unzip(lists:map(Round, lists:seq(1, ?ROUNDS))),
    io:format("~s ~.2f ~.2f~n", [Name, median(Beamtalk) / 1000, median(Erlang) / 1000]).

%% A new process, so that no kernel inherits another's heap.
alone(Kernel) ->
    Caller = self(),
    Runner = spawn_link(fun() -> Caller ! {self(), timer:tc(Kernel)} end),
    receive
        {Runner, Timed} -> Timed
    end.

median(Times) -> lists:nth(?ROUNDS div 2 + 1, lists:sort(Times)).
