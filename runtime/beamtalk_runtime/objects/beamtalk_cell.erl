%% Local variables that a closure shares. A cell is an entry in the process dictionary, which lasts
%% as long as the variable's scope. Values are boxed so that `undefined` can be one of them.
-module(beamtalk_cell).

-export([new/1, read/1, write/2, scope/2, save/1, are_live/1, replace/3, revive/4]).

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

-spec replace(saved(), reference(), term()) -> saved().
replace(Saved, Cell, Value) ->
    lists:keyreplace(Cell, 1, Saved, {Cell, {Value}}).

%% Calls a closure with its missing cells set to their saved values, for this call only. `Place` is
%% the block's, and `Names` are its variables', in the order of `Saved`.
-spec revive(saved(), {binary(), [binary()]}, fun(), [term()]) -> term().
revive(Saved, {Place, Names}, Closure, Arguments) ->
    Missing = [Entry || {{Cell, _}, _} = Entry <- lists:zip(Saved, Names), get(Cell) =:= undefined],
    _ = [put(Cell, Boxed) || {{Cell, Boxed}, _} <- Missing],
    try
        apply(Closure, Arguments)
    after
        _ = [warn_once(Place, Name) || {{Cell, Boxed}, Name} <- Missing, erase(Cell) =/= Boxed]
    end.

warn_once(Place, Name) ->
    Key = {?MODULE, Place, Name},
    case persistent_term:get(Key, false) of
        true ->
            ok;
        false ->
            persistent_term:put(Key, true),
            io:put_chars(standard_error, [
                ["warning: what the block at ", Place, " assigns to `", Name, "` is lost\n"],
                "  help: it ran in another process, or after that variable ended. ",
                "Answer the value, or keep it in an actor\n"
            ])
    end.
