%% Reflection on classes and metaclasses: the primitives of Behaviour.
-module(beamtalk_behaviour).

-include_lib("beamtalk_runtime/include/beamtalk.hrl").

-export([name/1, superclass/1, allSuperclasses/1, subclasses/1, methods/1, allMethods/1]).
-export([fieldNames/1, allFieldNames/1, classVarNames/1, allClassVarNames/1, sourceFile/1]).
-export([doc/1, 'doc:'/2, 'docForMethod:'/2, 'setDocForMethod:to:'/3]).
-export([thisClass/1, packageName/1, 'canUnderstand:'/2]).

-type class() :: beamtalk_class:t().

-spec name(class()) -> atom().
name(Class) ->
    beamtalk_class:name(Class).

-spec superclass(class()) -> class() | nil.
superclass(Class) ->
    beamtalk_class:superclass(Class).

-spec allSuperclasses(class()) -> [class()].
allSuperclasses(Class) ->
    tl(beamtalk_class:lineage(Class)).

-spec subclasses(class()) -> [class()].
subclasses(#beamtalk_object{pid = metaclass} = Metaclass) ->
    [beamtalk_class:metaclass(Class) || Class <- subclasses(thisClass(Metaclass))];
subclasses(#beamtalk_object{class_mod = Module} = Class) ->
    Mentions = [{name(Class), Module}, {name(Class), nil}],
    [
        Other
     || Other <- beamtalk_class:all(),
        lists:member(map_get(superclass, beamtalk_class:meta(Other)), Mentions)
    ].

-spec methods(class()) -> [atom()].
methods(Class) ->
    lists:uniq(beamtalk_class:selectors(Class)).

-spec allMethods(class()) -> [atom()].
allMethods(Class) ->
    lists:uniq(lists:flatmap(fun beamtalk_class:selectors/1, beamtalk_class:lineage(Class))).

-spec 'canUnderstand:'(class(), term()) -> boolean().
'canUnderstand:'(Class, Selector) ->
    is_atom(Selector) andalso is_map_key(Selector, beamtalk_methods:of_class(Class)).

%% A metaclass's fields are its class's class variables.
-spec fieldNames(class()) -> [atom()].
fieldNames(#beamtalk_object{pid = metaclass} = Metaclass) -> classVarNames(Metaclass);
fieldNames(Class) -> map_get(fields, beamtalk_class:meta(Class)).

-spec allFieldNames(class()) -> [atom()].
allFieldNames(#beamtalk_object{pid = metaclass} = Metaclass) -> allClassVarNames(Metaclass);
allFieldNames(Class) -> beamtalk_value:field_names(Class, fields).

-spec classVarNames(class()) -> [atom()].
classVarNames(Class) ->
    map_get(class_fields, beamtalk_class:meta(Class)).

-spec allClassVarNames(class()) -> [atom()].
allClassVarNames(Class) ->
    beamtalk_value:field_names(thisClass(Class), class_fields).

-spec sourceFile(class()) -> binary() | nil.
sourceFile(Class) ->
    map_get(source, beamtalk_class:meta(Class)).

-spec thisClass(class()) -> class().
thisClass(#beamtalk_object{class_mod = Module}) ->
    beamtalk_class:in_module(Module).

-spec packageName(class()) -> binary().
packageName(Class) ->
    atom_to_binary(map_get(package, beamtalk_class:meta(Class))).

-spec doc(class()) -> binary() | nil.
doc(Class) ->
    read_doc(Class, class).

-spec 'doc:'(class(), binary()) -> class().
'doc:'(Class, Text) ->
    write_doc(Class, class, Text).

-spec 'docForMethod:'(class(), atom()) -> binary() | nil.
'docForMethod:'(Class, Selector) ->
    Lineage = beamtalk_class:lineage(Class),
    Owners = [Owner || Owner <- Lineage, lists:member(Selector, methods(Owner))],
    Owner = hd(Owners ++ [Class]),
    Key = method_key(Owner, Selector),
    case {read_doc(Owner, Key), Key} of
        {nil, {instance, _}} -> beamtalk_protocol:doc_of_provided(Owner, Selector);
        {Doc, _} -> Doc
    end.

-spec 'setDocForMethod:to:'(class(), atom(), binary()) -> class().
'setDocForMethod:to:'(Class, Selector, Text) ->
    write_doc(Class, method_key(Class, Selector), Text).

method_key(#beamtalk_object{pid = metaclass}, Selector) -> {class, Selector};
method_key(_Class, Selector) -> {instance, Selector}.

read_doc(#beamtalk_object{class_mod = Module}, Key) ->
    persistent_term:get({?MODULE, Module, Key}, proplists:get_value(Key, Module:'$docs'(), nil)).

write_doc(#beamtalk_object{class_mod = Module} = Class, Key, Text) ->
    persistent_term:put({?MODULE, Module, Key}, Text),
    Class.
