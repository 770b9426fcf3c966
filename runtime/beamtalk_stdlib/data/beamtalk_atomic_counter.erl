%% Primitives of AtomicCounter: a named ETS table with one row.
-module(beamtalk_atomic_counter).

-export(['class new:'/2, 'class named:'/2, increment/1, 'incrementBy:'/2, decrement/1]).
-export(['decrementBy:'/2, value/1, reset/1, delete/1]).

-type t() :: #{'$beamtalk_class' := 'AtomicCounter', table := atom()}.

%% The row's key, which also tells a counter from any other table.
-define(KEY, '$beamtalk_counter').

-spec 'class new:'(term(), term()) -> t().
'class new:'(_Class, Name) ->
    try ets:insert(ets:new(name(Name, 'new:'), [named_table, public]), {?KEY, 0}) of
        true -> handle(Name)
    catch
        error:badarg ->
            Hint = "Use AtomicCounter named: to share it, or choose another name.",
            fail(already_exists, 'new:', Name, " already exists", Hint)
    end.

-spec 'class named:'(term(), term()) -> t().
'class named:'(_Class, Name) ->
    try ets:lookup_element(name(Name, 'named:'), ?KEY, 2) of
        _Value -> handle(Name)
    catch
        error:badarg ->
            Hint = "Make the counter with AtomicCounter new: first.",
            fail(not_found, 'named:', Name, " was not found", Hint)
    end.

handle(Name) -> #{'$beamtalk_class' => 'AtomicCounter', table => Name}.

-spec increment(t()) -> integer().
increment(Self) -> add(Self, 1, increment).

-spec 'incrementBy:'(t(), term()) -> integer().
'incrementBy:'(Self, Amount) -> add(Self, amount(Amount, 'incrementBy:'), 'incrementBy:').

-spec decrement(t()) -> integer().
decrement(Self) -> add(Self, -1, decrement).

-spec 'decrementBy:'(t(), term()) -> integer().
'decrementBy:'(Self, Amount) -> add(Self, -amount(Amount, 'decrementBy:'), 'decrementBy:').

add(Self, Amount, Selector) ->
    use(Self, Selector, fun(Table) -> ets:update_counter(Table, ?KEY, Amount) end).

-spec value(t()) -> integer().
value(Self) -> use(Self, value, fun(Table) -> ets:lookup_element(Table, ?KEY, 2) end).

-spec reset(t()) -> nil.
reset(Self) -> change(Self, reset, fun(Table) -> ets:insert(Table, {?KEY, 0}) end).

-spec delete(t()) -> nil.
delete(Self) -> change(Self, delete, fun ets:delete/1).

%% The name may by now belong to some other table, which must be left alone.
change(Self, Selector, Change) ->
    _ = add(Self, 0, Selector),
    true = use(Self, Selector, Change),
    nil.

use(#{table := Name}, Selector, Operation) ->
    try
        Operation(Name)
    catch
        error:badarg ->
            Hint = "A counter ends with delete, or with the process that made it. Make it again.",
            fail(stale_counter, Selector, Name, " no longer exists", Hint)
    end.

name(Name, _Selector) when is_atom(Name) -> Name;
name(Other, Selector) -> beamtalk_error:wrong_type('AtomicCounter', Selector, "a Symbol", Other).

amount(Amount, _Selector) when is_integer(Amount) -> Amount;
amount(Bad, Selector) -> beamtalk_error:wrong_type('AtomicCounter', Selector, "an Integer", Bad).

-spec fail(atom(), atom(), atom(), string(), string()) -> no_return().
fail(Kind, Selector, Name, Problem, Hint) ->
    Message = ["The counter ", beamtalk_print:brief(Name), Problem],
    beamtalk_error:raise(Kind, 'AtomicCounter', Selector, Message, Hint).
