%% The kernels as an Erlang programmer would write them.
%% @private
-module(by_hand).
-behaviour(gen_server).

-export([recursion/1, loops/1, pipeline/1, accumulating/1, values/1, mixed/1, classSide/1]).
-export([dictionaries/1, strings/1, returning/1, actors/1, add/2]).
-export([init/1, handle_call/3, handle_cast/2]).

-spec recursion(integer()) -> integer().
recursion(N) when N < 2 -> N;
recursion(N) -> recursion(N - 1) + recursion(N - 2).

-spec loops(integer()) -> integer().
loops(N) -> loops(1, 1, N, 0).

loops(I, _, N, Total) when I > N -> Total;
loops(I, J, N, Total) when J > 100 -> loops(I + 1, 1, N, Total);
loops(I, J, N, Total) -> loops(I, J + 1, N, (Total + I * J) rem 65521).

-spec pipeline(integer()) -> integer().
pipeline(N) -> pipeline(N, lists:seq(1, 100), 0).

pipeline(0, _, Total) ->
    Total;
pipeline(I, Numbers, Total) ->
    Squares = lists:map(fun(X) -> X * X end, lists:filter(fun(X) -> (X + I) rem 2 =:= 0 end, Numbers)),
    pipeline(I - 1, Numbers, lists:foldl(fun(X, Sum) -> Sum + X end, Total, Squares)).

-spec accumulating(integer()) -> integer().
accumulating(N) -> accumulating(N, lists:seq(1, 100), 0).

accumulating(0, _, Total) ->
    Total;
accumulating(N, Numbers, Total) ->
    accumulating(N - 1, Numbers, lists:foldl(fun(X, Sum) -> Sum + X end, Total, Numbers)).

-spec values(integer()) -> integer().
values(N) -> values(N, #{x => 0, y => 0}).

values(0, #{x := X, y := Y}) -> X + Y;
values(I, #{x := X, y := Y} = Point) -> values(I - 1, Point#{x := X + 1, y := Y + I}).

-spec mixed(integer()) -> integer().
mixed(N) ->
    Square = #{kind => square, side => 2},
    Oblong = #{kind => oblong, width => 2, height => 3},
    mixed(N, [Square, Oblong, #{kind => wedge, base => 4, height => 5}], 0).

mixed(0, _, Total) ->
    Total;
mixed(N, Shapes, Total) ->
    mixed(N - 1, Shapes, lists:foldl(fun(Shape, Sum) -> Sum + area(Shape) end, Total, Shapes)).

area(#{kind := square, side := Side}) -> Side * Side;
area(#{kind := oblong, width := Width, height := Height}) -> Width * Height;
area(#{kind := wedge, base := Base, height := Height}) -> Base * Height div 2.

-spec classSide(integer()) -> integer().
classSide(N) -> checksum(1, N, 0).

checksum(I, N, Total) when I > N -> Total;
checksum(I, N, Total) -> checksum(I + 1, N, ?MODULE:add(I, Total)).

-spec add(integer(), integer()) -> integer().
add(N, Sum) -> reduce(Sum * 31 + N).

reduce(N) -> N rem 65521.

-spec dictionaries(integer()) -> integer().
dictionaries(N) -> dictionaries(N, #{}).

dictionaries(0, #{7 := Count}) ->
    Count;
dictionaries(I, Counts) ->
    Key = I * 7 rem 500,
    dictionaries(I - 1, Counts#{Key => maps:get(Key, Counts, 0) + 1}).

-spec strings(integer()) -> integer().
strings(N) -> strings(N, 0).

strings(0, Total) ->
    Total;
strings(I, Total) ->
    Words = binary:split(<<"item ", (integer_to_binary(I))/binary, " of many">>, <<" ">>, [global]),
    Joined = iolist_to_binary(lists:join(<<"-">>, Words)),
    strings(I - 1, Total + string:length(string:uppercase(Joined))).

-spec returning(integer()) -> integer().
returning(N) -> returning(N, lists:seq(1, 40), 0).

returning(0, _, Total) ->
    Total;
returning(I, Numbers, Total) ->
    Limit = I rem 40,
    {value, First} = lists:search(fun(X) -> X > Limit end, Numbers),
    returning(I - 1, Numbers, Total + First).

-spec actors(integer()) -> integer().
actors(N) ->
    {ok, Tally} = gen_server:start(?MODULE, 0, []),
    add_all(N, Tally),
    Total = gen_server:call(Tally, {add, 0}),
    ok = gen_server:stop(Tally),
    Total.

add_all(0, _) ->
    ok;
add_all(I, Tally) ->
    _ = gen_server:call(Tally, {add, I}),
    add_all(I - 1, Tally).

-spec init(integer()) -> {ok, integer()}.
init(Total) -> {ok, Total}.

-spec handle_call({add, integer()}, gen_server:from(), integer()) -> {reply, integer(), integer()}.
handle_call({add, N}, _From, Total) -> {reply, Total + N, Total + N}.

-spec handle_cast(term(), integer()) -> {noreply, integer()}.
handle_cast(_, Total) -> {noreply, Total}.
