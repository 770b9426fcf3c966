%% Primitives of Ets. A handle holds the name, so it works again when a restarted owner remakes
%% its table.
-module(beamtalk_ets).

-export(['class new:type:'/3, 'class named:'/2, 'class exists:'/2, 'class newOrExisting:type:'/3]).
-export(['at:'/2, 'at:ifAbsent:'/3, 'at:put:'/3, 'includesKey:'/2, 'removeKey:'/2]).
-export([keys/1, size/1, delete/1]).

-compile({no_auto_import, [size/1]}).

-type t() :: #{'$beamtalk_class' := 'Ets', table := atom()}.

%%% Tables

-spec 'class new:type:'(term(), term(), term()) -> t().
'class new:type:'(_Class, Name, Type) ->
    case create(Name, Type, 'new:type:') of
        created ->
            handle(Name);
        taken ->
            Hint = "Use newOrExisting:type: to share it, or choose another name.",
            fail(already_exists, 'new:type:', Name, " already exists", Hint)
    end.

-spec 'class newOrExisting:type:'(term(), term(), term()) -> t().
'class newOrExisting:type:'(_Class, Name, Type) ->
    _ = create(Name, Type, 'newOrExisting:type:'),
    handle(Name).

-spec 'class named:'(term(), term()) -> t().
'class named:'(_Class, Name) ->
    case exists(name(Name, 'named:')) of
        true -> handle(Name);
        false -> fail(not_found, 'named:', Name, " was not found", "Make it with Ets new:type:.")
    end.

-spec 'class exists:'(term(), term()) -> boolean().
'class exists:'(_Class, Name) -> exists(name(Name, 'exists:')).

-spec delete(t()) -> nil.
delete(#{table := Name} = Self) ->
    case ets:info(Name, owner) of
        Owner when is_pid(Owner), Owner =/= self() ->
            Hint = "Ask the actor that made the table to delete it.",
            fail(permission_error, delete, Name, " belongs to another process", Hint);
        _ ->
            change(Self, delete, fun ets:delete/1)
    end.

create(Name, Type, Selector) ->
    try ets:new(name(Name, Selector), [type(Type, Selector), named_table, public]) of
        _ -> created
    catch
        error:badarg -> taken
    end.

exists(Name) -> ets:whereis(Name) =/= undefined.

handle(Name) -> #{'$beamtalk_class' => 'Ets', table => Name}.

%%% Entries

-spec 'at:'(t(), term()) -> term().
'at:'(Self, Key) -> lookup(Self, Key, 'at:', fun() -> nil end).

-spec 'at:ifAbsent:'(t(), term(), term()) -> term().
'at:ifAbsent:'(Self, Key, Absent) when is_function(Absent, 0) ->
    lookup(Self, Key, 'at:ifAbsent:', Absent);
'at:ifAbsent:'(_Self, _Key, Other) ->
    beamtalk_collection:bad_block('Ets', 'at:ifAbsent:', 0, Other).

%% A table that Erlang code made may hold rows that are not pairs. They are answered whole.
lookup(Self, Key, Selector, Absent) ->
    case use(Self, Selector, fun(Table) -> ets:lookup(Table, Key) end) of
        [{_Key, Value} | _] -> Value;
        [Row | _] -> Row;
        [] -> Absent()
    end.

-spec 'at:put:'(t(), term(), term()) -> nil.
'at:put:'(Self, Key, Value) ->
    change(Self, 'at:put:', fun(Table) ->
        _ = is_bag(Table) andalso ets:delete(Table, Key),
        ets:insert(Table, {Key, Value})
    end).

-spec 'includesKey:'(t(), term()) -> boolean().
'includesKey:'(Self, Key) -> use(Self, 'includesKey:', fun(Table) -> ets:member(Table, Key) end).

-spec 'removeKey:'(t(), term()) -> nil.
'removeKey:'(Self, Key) -> change(Self, 'removeKey:', fun(Table) -> ets:delete(Table, Key) end).

-spec keys(t()) -> list().
keys(#{table := Name} = Self) ->
    Keys = use(Self, keys, fun(Table) -> ets:select(Table, [{'$1', [], [{element, 1, '$1'}]}]) end),
    case is_bag(Name) of
        true -> lists:uniq(Keys);
        false -> Keys
    end.

-spec size(t()) -> non_neg_integer().
size(#{table := Name}) ->
    case ets:info(Name, size) of
        undefined -> unusable(Name, size);
        Size -> Size
    end.

is_bag(Table) -> lists:member(ets:info(Table, type), [bag, duplicate_bag]).

%%% Errors

change(Self, Selector, Change) ->
    true = use(Self, Selector, Change),
    nil.

use(#{table := Name}, Selector, Operation) ->
    try
        Operation(Name)
    catch
        error:badarg -> unusable(Name, Selector)
    end.

-spec unusable(atom(), atom()) -> no_return().
unusable(Name, Selector) ->
    case exists(Name) of
        true ->
            fail(permission_error, Selector, Name, " is not public", "Go through its owner.");
        false ->
            Hint = "A table ends with delete, or with the process that made it. Make it again.",
            fail(stale_table, Selector, Name, " no longer exists", Hint)
    end.

name(Name, _Selector) when is_atom(Name) -> Name;
name(Other, Selector) -> beamtalk_error:wrong_type('Ets', Selector, "a Symbol", Other).

type(Type, Selector) ->
    case #{set => set, orderedSet => ordered_set, bag => bag, duplicateBag => duplicate_bag} of
        #{Type := Option} ->
            Option;
        #{} ->
            Expected = "#set, #orderedSet, #bag or #duplicateBag",
            beamtalk_error:wrong_type('Ets', Selector, Expected, Type)
    end.

-spec fail(atom(), atom(), atom(), string(), string()) -> no_return().
fail(Kind, Selector, Name, Problem, Hint) ->
    Message = ["The table ", beamtalk_print:brief(Name), Problem],
    beamtalk_error:raise(Kind, 'Ets', Selector, Message, Hint).
