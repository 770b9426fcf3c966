%% Class objects: finding them, and walking their hierarchy. A class is a constant, with no process.
-module(beamtalk_class).

-include_lib("beamtalk_runtime/include/beamtalk.hrl").

-export([of_value/1, name_of/1, named/1, named/2, resolve/1, in_module/1, all/0]).
-export([name/1, meta/1, metaclass/1, superclass/1, lineage/1, selectors/1, is_abstract/1]).
-export([inherits_from/2, is_kind_of/2, is_class/1]).
-export_type([t/0]).

-type t() :: #beamtalk_object{}.

-spec of_value(term()) -> t().
of_value(#beamtalk_object{pid = class} = Class) ->
    metaclass(Class);
of_value(#beamtalk_object{pid = metaclass}) ->
    resolve('Metaclass');
of_value({Tag, _, Module, _}) when Tag =:= beamtalk_object; Tag =:= beamtalk_supervisor ->
    in_module(Module);
of_value(#{'$beamtalk_class' := Name, '$beamtalk_package' := Package}) ->
    or_raise(named(Name, Package), Name);
of_value(Bits) when is_bitstring(Bits), not is_binary(Bits) ->
    or_raise(named('Bitstring', stdlib), 'Bitstring');
of_value(Value) ->
    resolve(name_of(Value)).

-spec name_of(term()) -> atom().
name_of(#{'$beamtalk_class' := Name}) -> Name;
name_of(#beamtalk_object{class = Name}) -> Name;
name_of({beamtalk_supervisor, Name, _, _}) -> Name;
name_of(nil) -> 'UndefinedObject';
name_of(true) -> 'True';
name_of(false) -> 'False';
name_of(Value) when is_integer(Value) -> 'Integer';
name_of(Value) when is_float(Value) -> 'Float';
name_of(Value) when is_list(Value) -> 'List';
name_of(Value) when is_atom(Value) -> 'Symbol';
name_of(Value) when is_map(Value) -> 'Dictionary';
name_of(Value) when is_tuple(Value) -> 'Tuple';
name_of(Value) when is_function(Value) -> 'Block';
name_of(Value) when is_pid(Value) -> 'Pid';
name_of(Value) when is_port(Value) -> 'Port';
name_of(Value) when is_reference(Value) -> 'Reference';
name_of(Bits) when not is_binary(Bits) -> 'Bitstring';
name_of(Bytes) ->
    case is_binary(unicode:characters_to_binary(Bytes)) of
        true -> 'String';
        false -> 'Binary'
    end.

%% Where packages share the name, it means the class whose instances carry no package.
-spec named(atom()) -> t() | nil.
named(Name) ->
    case beamtalk_registry:class_modules(Name) of
        [] -> nil;
        [Module] -> in_module(Module);
        Modules -> in_module(hd([M || M <- Modules, owns_name(M)] ++ Modules))
    end.

owns_name(Module) ->
    not map_get(collides, Module:'$meta'()).

-spec named(atom(), atom()) -> t() | nil.
named(Name, Package) ->
    Modules = beamtalk_registry:class_modules(Name),
    case [Module || Module <- Modules, map_get(package, Module:'$meta'()) =:= Package] of
        [Module | _] ->
            in_module(Module);
        [] ->
            case beamtalk_registry:refresh() of
                true -> named(Name, Package);
                false -> nil
            end
    end.

-spec resolve(atom()) -> t().
resolve(Name) ->
    or_raise(named(Name), Name).

or_raise(nil, Name) ->
    not_found(Name, <<"The build's warning about this name says why">>);
or_raise(Class, _Name) ->
    Class.

-spec not_found(atom(), unicode:chardata()) -> no_return().
not_found(Name, Hint) ->
    Message = [<<"Class '">>, atom_to_binary(Name), <<"' not found">>],
    beamtalk_error:raise(class_not_found, Name, undefined, Message, Hint).

-spec in_module(module()) -> t().
in_module(Module) ->
    map_get(class, Module:'$meta'()).

-spec all() -> [t()].
all() ->
    [in_module(Module) || Module <- beamtalk_registry:classes()].

-spec name(t()) -> atom().
name(#beamtalk_object{pid = metaclass, class_mod = Module}) ->
    (in_module(Module))#beamtalk_object.class;
name(Class) ->
    map_get(name, meta(Class)).

-spec meta(t()) -> map().
meta(#beamtalk_object{class_mod = Module}) ->
    Module:'$meta'().

-spec metaclass(t()) -> t().
metaclass(Class) ->
    Class#beamtalk_object{class = 'Metaclass', pid = metaclass}.

-spec superclass(t()) -> t() | nil.
superclass(#beamtalk_object{pid = Kind} = Class) ->
    case {Kind, declared_superclass(meta(Class))} of
        {metaclass, nil} -> resolve('Class');
        {metaclass, Superclass} -> metaclass(Superclass);
        {_, Superclass} -> Superclass
    end.

%% The module is `nil` if the compiler did not find the superclass. It may have been loaded since.
declared_superclass(#{superclass := nil}) ->
    nil;
declared_superclass(#{superclass := {Name, nil}} = Meta) ->
    case named(Name) of
        nil -> not_found(Name, missing_superclass_hint(Name, Meta));
        Superclass -> Superclass
    end;
declared_superclass(#{superclass := {_Name, Module}}) ->
    in_module(Module).

missing_superclass_hint(Name, #{name := Subclass, source := Source}) ->
    Advice =
        case beamtalk_spelling:closest(Name, beamtalk_registry:class_names() -- [Subclass]) of
            {ok, Meant} -> ["Did you mean `", atom_to_binary(Meant), "`?"];
            none -> "Define it, or add the package that has it to [dependencies]"
        end,
    File = [[" (", Source, $)] || is_binary(Source)],
    ["It is the superclass of ", atom_to_binary(Subclass), File, ". ", Advice].

%% The class, then its ancestors.
-spec lineage(t() | nil) -> [t()].
lineage(nil) -> [];
lineage(Class) -> [Class | lineage(superclass(Class))].

-spec selectors(t()) -> [atom()].
selectors(Class) ->
    [Selector || {Selector, _, _, _} <- beamtalk_methods:own(Class)].

-spec is_abstract(t()) -> boolean().
is_abstract(Class) ->
    map_get(abstract, meta(Class)).

-spec inherits_from(t() | nil, atom()) -> boolean().
inherits_from(nil, _Name) -> false;
inherits_from(Class, Name) -> name(Class) =:= Name orelse inherits_from(superclass(Class), Name).

-spec is_kind_of(term(), atom()) -> boolean().
is_kind_of(Value, Name) ->
    inherits_from(of_value(Value), Name).

-spec is_class(term()) -> boolean().
is_class(#beamtalk_object{pid = Kind}) -> Kind =:= class orelse Kind =:= metaclass;
is_class(_) -> false.
