%% Local variables that a closure assigns. A cell is an entry in the process dictionary, which lasts
%% as long as the variable's scope. Values are boxed so that `undefined` can be one of them.
-module(beamtalk_cell).

-export([new/1, read/1, write/2, scope/2, save/1, are_live/1, revive/3]).

-type saved() :: [{reference(), {term()}}].

-spec new(term()) -> reference().
new(Value) ->
    Cell = make_ref(),
    put(Cell, {Value}),
    Cell.

-spec read(reference()) -> term().
read(Cell) ->
    element(1, get(Cell)).

-spec write(reference(), term()) -> term().
write(Cell, Value) ->
    put(Cell, {Value}).

-spec scope([reference()], fun(() -> Value)) -> Value.
scope(Cells, Body) ->
    try
        Body()
    after
        free(Cells)
    end.

free([Cell | Cells]) ->
    erase(Cell),
    free(Cells);
free([]) ->
    ok.

%% What a closure carries, in case it outlives its cells or runs in another process.
-spec save([reference()]) -> saved().
save(Cells) ->
    [{Cell, get(Cell)} || Cell <- Cells].

-spec are_live(saved()) -> boolean().
are_live([{Cell, _} | Rest]) -> get(Cell) =/= undefined andalso are_live(Rest);
are_live([]) -> true.

%% Calls a closure with its missing cells set to their saved values, for this call only.
-spec revive(saved(), fun(), [term()]) -> term().
revive(Saved, Closure, Arguments) ->
    Missing = [Entry || {Cell, _} = Entry <- Saved, get(Cell) =:= undefined],
    _ = [put(Cell, Boxed) || {Cell, Boxed} <- Missing],
    scope([Cell || {Cell, _} <- Missing], fun() -> apply(Closure, Arguments) end).
