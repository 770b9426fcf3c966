%% What `Module:'__beamtalk_meta'()` answers: a class, described for Erlang tools.
-module(beamtalk_description).

-export([of_class/1]).

-spec of_class(beamtalk_class:t()) -> map().
of_class(Class) ->
    #{name := Name, methods := Methods, class_methods := ClassMethods} =
        Meta = beamtalk_class:meta(Class),
    #{
        meta_version => 2,
        class => Name,
        package => map_get(package, Meta),
        superclass =>
            case map_get(superclass, Meta) of
                {Superclass, _Module} -> Superclass;
                nil -> nil
            end,
        is_sealed => map_get(sealed, Meta),
        is_abstract => map_get(abstract, Meta),
        is_value => beamtalk_class:inherits_from(Class, 'Value'),
        visibility => visibility(map_get(internal, Meta)),
        fields => map_get(fields, Meta),
        field_types => maps:from_list([
            {Field, binary_to_atom(Type)}
         || {Field, Type} <- map_get(field_types, Meta), byte_size(Type) < 256
        ]),
        methods => arities(Methods),
        class_methods => arities(ClassMethods),
        method_info => info(instance, Methods, Meta),
        class_method_info => info(class, ClassMethods, Meta)
    }.

%% A method's function also takes its receiver.
arities(Methods) ->
    [{Selector, Arity - 1} || {Selector, _Module, _Function, Arity} <- Methods].

info(Side, Methods, #{internal_methods := Internal}) ->
    maps:from_list([
        {Selector, #{
            arity => Arity, visibility => visibility(lists:member({Side, Selector}, Internal))
        }}
     || {Selector, Arity} <- arities(Methods)
    ]).

visibility(true) -> internal;
visibility(false) -> public.
