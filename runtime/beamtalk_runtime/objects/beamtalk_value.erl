%% Making instances from their classes' defaults, and Value's primitives.
-module(beamtalk_value).

-include_lib("beamtalk_runtime/include/beamtalk.hrl").

-export([instantiate/2, defaults/2, overrides/3, field_names/2, check_concrete/2, same_class_or/2]).
-export(['class new'/1, 'class new:'/2, printString/1]).

%% How many Values are being printed, one inside another.
-define(PRINT_DEPTH, '$beamtalk_print_depth').
-define(MAX_PRINT_DEPTH, 5).

-define(HAS_ONLY_TAGS(Instance),
    (map_size(Instance) =:= 1 orelse
        map_size(Instance) =:= 2 andalso is_map_key('$beamtalk_package', Instance))
).

-spec instantiate(beamtalk_class:t(), map()) -> map().
instantiate(Class, Fields) ->
    check_concrete(Class, new),
    Instance = defaults(Class, '$fields'),
    case beamtalk_class:meta(Class) of
        #{native := Native, name := Name} when
            Native =/= nil, ?HAS_ONLY_TAGS(Instance),
            Name =/= 'Object', Name =/= 'Value', Name =/= 'TestCase';
            Name =:= 'True'; Name =:= 'False'; Name =:= 'UndefinedObject'
        ->
            Message = [atom_to_binary(Name), " cannot be made with new"],
            beamtalk_error:raise(instantiation_error, Name, new, Message, how_to_make(Class));
        #{} ->
            maps:merge(Instance, Fields)
    end.

how_to_make(Class) ->
    case beamtalk_class:selectors(beamtalk_class:metaclass(Class)) of
        [] -> "Use a literal";
        Makers -> ["Use one of: " | lists:join(", ", [atom_to_binary(Each) || Each <- Makers])]
    end.

-spec check_concrete(beamtalk_class:t(), atom()) -> ok.
check_concrete(Class, Selector) ->
    case beamtalk_class:meta(Class) of
        #{abstract := true, name := Name} ->
            Message = [atom_to_binary(Name), " is abstract and cannot be instantiated"],
            beamtalk_error:raise(instantiation_error, Name, Selector, Message, "Use a subclass");
        #{} ->
            ok
    end.

%% The declared defaults; a class's own override its ancestors'. An instance's include its class
%% tag.
-spec defaults(beamtalk_class:t(), '$fields' | '$class_fields') -> map().
defaults(Class, Function) ->
    Merge = fun(#beamtalk_object{class_mod = Module}, Inherited) ->
        case erlang:function_exported(Module, Function, 1) of
            true -> maps:merge(maps:remove('$beamtalk_package', Inherited), Module:Function(Class));
            false -> Inherited
        end
    end,
    lists:foldr(Merge, #{}, beamtalk_class:lineage(Class)).

%% The argument of `new:` or `spawnWith:`, once it is known to be a Dictionary.
-spec overrides(beamtalk_class:t(), atom(), term()) -> map().
overrides(_Class, _Selector, Fields) when not is_map_key('$beamtalk_class', Fields) ->
    Fields;
overrides(Class, Selector, Other) ->
    beamtalk_error:wrong_type(beamtalk_class:name(Class), Selector, <<"a Dictionary">>, Other).

%% Inherited names first.
-spec field_names(beamtalk_class:t(), fields | class_fields | late) -> [atom()].
field_names(Class, Key) ->
    lists:uniq([
        Name
     || #beamtalk_object{pid = class} = Owner <- lists:reverse(beamtalk_class:lineage(Class)),
        Name <- map_get(Key, beamtalk_class:meta(Owner))
    ]).

%% What a test's `setUp` answered, if that is an instance of the same class, and otherwise `Self`.
-spec same_class_or(term(), map()) -> map().
same_class_or(#{'$beamtalk_class' := Class} = Answer, #{'$beamtalk_class' := Class}) -> Answer;
same_class_or(_Answer, Self) -> Self.

-spec 'class new'(beamtalk_class:t()) -> map().
'class new'(Class) ->
    instantiate(Class, #{}).

-spec 'class new:'(beamtalk_class:t(), term()) -> map().
'class new:'(Class, Fields) ->
    instantiate(Class, overrides(Class, 'new:', Fields)).

-spec printString(map()) -> binary().
printString(Value) ->
    case get(?PRINT_DEPTH) of
        undefined -> print_below(0, Value);
        ?MAX_PRINT_DEPTH -> <<"...">>;
        Depth -> print_below(Depth, Value)
    end.

print_below(Depth, Value) ->
    put(?PRINT_DEPTH, Depth + 1),
    try
        with_fields(Value)
    after
        put(?PRINT_DEPTH, Depth)
    end.

with_fields(#{'$beamtalk_class' := Class} = Value) ->
    Fields = [
        [atom_to_binary(Name), ": ", beamtalk_print:print_string(maps:get(Name, Value, nil))]
     || Name <- lists:sort(beamtalk_object:fieldNames(Value))
    ],
    iolist_to_binary([atom_to_binary(Class), $(, lists:join(", ", Fields), $)]).
