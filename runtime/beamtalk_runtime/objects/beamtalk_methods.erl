%% Method tables. A class's table holds its inherited methods and extensions too. It is built on
%% first use and kept in `persistent_term`, so a send costs two lookups and copies nothing.
-module(beamtalk_methods).

-include_lib("beamtalk_runtime/include/beamtalk.hrl").

-export([of_value/1, of_class/1, own/1, forget/0]).
-export_type([table/0]).

%% `{actor, Fun}` must run in the receiver's process.
-type table() :: #{atom() => fun() | {actor, fun()}}.

%% Marks our own entries among the persistent terms. No selector can be a tuple.
-define(MARK, {?MODULE}).

-spec of_value(term()) -> table().
of_value(Value) ->
    Key = key(Value),
    case persistent_term:get(Key, undefined) of
        undefined when is_binary(Value) -> keep(Key, beamtalk_class:resolve('String'));
        undefined -> keep(Key, beamtalk_class:of_value(Value));
        Table -> Table
    end.

%% No key is one that a program might choose, such as a class or its name. An atom is the quickest
%% to look up, so the commonest classes have one.
-compile({inline, [key/1]}).
key(#{'$beamtalk_package' := Package, '$beamtalk_class' := Name}) -> {?MODULE, Package, Name};
key(#{'$beamtalk_class' := Name}) -> instance_key(Name);
key(List) when is_list(List) -> '$beamtalk_List';
%% Telling a Binary from a String takes a scan, so String's methods serve both.
key(Binary) when is_binary(Binary) -> '$beamtalk_String';
key(Integer) when is_integer(Integer) -> '$beamtalk_Integer';
key(Float) when is_float(Float) -> '$beamtalk_Float';
key(Map) when is_map(Map) -> '$beamtalk_Dictionary';
key(Block) when is_function(Block) -> '$beamtalk_Block';
key(nil) -> '$beamtalk_UndefinedObject';
key(#beamtalk_object{pid = class, class_mod = Module}) -> {?MODULE, Module};
key(#beamtalk_object{pid = metaclass}) -> '$beamtalk_Metaclass';
key(#beamtalk_object{class_mod = Module}) -> Module;
key({beamtalk_supervisor, _, Module, _}) -> Module;
key(Bits) when is_bitstring(Bits) -> '$beamtalk_Bitstring';
key(Other) -> instance_key(beamtalk_class:name_of(Other)).

instance_key('Array') -> '$beamtalk_Array';
instance_key('Set') -> '$beamtalk_Set';
instance_key('Result') -> '$beamtalk_Result';
instance_key(Name) -> {?MODULE, Name}.

%% The table of a class's instances; for a metaclass, that of its class.
-spec of_class(beamtalk_class:t()) -> table().
of_class(#beamtalk_object{pid = metaclass, class_mod = Module}) ->
    of_value(beamtalk_class:in_module(Module));
of_class(#beamtalk_object{class_mod = Module} = Class) ->
    case persistent_term:get(Module, undefined) of
        undefined -> keep(Module, Class);
        Table -> Table
    end.

keep(Key, Class) ->
    Lineage = beamtalk_class:lineage(Class),
    HasProcess = beamtalk_actor_lifecycle:runs_methods(Lineage),
    Entries = [
        {Selector, entry(erlang:make_fun(Module, Function, Arity), HasProcess, Owner)}
     || Owner <- lists:reverse(Lineage), {Selector, Module, Function, Arity} <- own(Owner)
    ],
    Table = leave_to_forwarder(maps:from_list([{?MARK, fun own/1} | Entries])),
    persistent_term:put(Key, Table),
    Table.

%% A proxy must pass these selectors on, since its target may have methods of its own for them.
leave_to_forwarder(#{'doesNotUnderstand:args:' := _} = Table) ->
    Inherited = [
        Selector
     || beamtalk_dispatch:forwards_unknown(Table),
        {Selector, Arity} <- [
            {'then:', 2}, {await, 1}, {'await:', 2}, {'hasField:', 2}, {'clearField:', 2}
        ],
        maps:get(Selector, Table, none) =:= erlang:make_fun(beamtalk_object, Selector, Arity)
    ],
    maps:without(Inherited, Table);
leave_to_forwarder(Table) ->
    Table.

%% What every actor inherits, such as `stop` and `isAlive`, runs in the sender.
entry(Fun, true, Owner) ->
    case lists:member(beamtalk_class:name(Owner), ['ProtoObject', 'Object', 'Actor']) of
        true -> Fun;
        false -> {actor, Fun}
    end;
entry(Fun, false, _Owner) ->
    Fun.

%% The methods that a class or metaclass itself has. Extensions come last, and so win.
-spec own(beamtalk_class:t()) -> [{atom(), module(), atom(), arity()}].
own(#beamtalk_object{class_mod = Module, pid = Kind} = Class) ->
    #{name := Name} = Meta = beamtalk_class:meta(Class),
    {Key, Side} =
        case Kind of
            metaclass -> {class_methods, class};
            _ -> {methods, instance}
        end,
    map_get(Key, Meta) ++
        [
            Method
         || Extender <- lists:usort([Module | beamtalk_registry:extension_modules()]),
            {Target, ExtendedSide, Method} <- map_get(extensions, Extender:'$meta'()),
            ExtendedSide =:= Side,
            Target =:= {Name, Module} orelse Target =:= {Name, nil}
        ].

%% Drops every table, for when classes have changed.
-spec forget() -> ok.
forget() ->
    _ = [persistent_term:erase(Key) || {Key, #{?MARK := _}} <- persistent_term:get()],
    ok.
