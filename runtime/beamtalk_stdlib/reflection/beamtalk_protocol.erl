%% Protocols at run time. A class conforms by having the methods, so nothing is declared.
-module(beamtalk_protocol).

-export(['class allProtocols'/1, 'class requiredMethods:'/2, 'class class:conformsTo:'/3]).
-export(['class providedMethods:'/2, doc_of_provided/2]).

-spec 'class allProtocols'(term()) -> [atom()].
'class allProtocols'(_Self) ->
    lists:usort([Name || {_Module, Name} <- beamtalk_registry:protocols()]).

%% A class-side requirement is listed as `#'class selector'`.
-spec 'class requiredMethods:'(term(), atom()) -> [atom()].
'class requiredMethods:'(_Self, Name) ->
    Protocols = with_ancestors([Name], []),
    ClassSide = [
        <<"class ", (atom_to_binary(Selector))/binary>>
     || Selector <- required(Protocols, class_methods)
    ],
    required(Protocols, methods) ++ [binary_to_atom(Selector) || Selector <- ClassSide].

-spec 'class providedMethods:'(term(), atom()) -> [atom()].
'class providedMethods:'(_Self, Name) ->
    provided(lists:sublist(with_ancestors([Name], []), 1)).

%% The doc comment of a method that the class takes from a protocol.
-spec doc_of_provided(beamtalk_class:t(), atom()) -> binary() | nil.
doc_of_provided(Class, Selector) ->
    case lists:keyfind(Selector, 1, map_get(provided, beamtalk_class:meta(Class))) of
        {_, {Module, Name}} ->
            Methods = [Each || #{provided := All} <- defined_in(Module, Name), Each <- All],
            proplists:get_value(Selector, Methods, nil);
        false ->
            nil
    end.

-spec 'class class:conformsTo:'(term(), beamtalk_class:t(), atom()) -> boolean().
'class class:conformsTo:'(_Self, Class, Name) ->
    Protocols = with_ancestors([Name], []),
    InstanceSide = required(Protocols, methods) ++ provided(Protocols),
    Protocols =/= [] andalso
        answers(beamtalk_methods:of_class(Class), InstanceSide) andalso
        answers(beamtalk_methods:of_value(Class), required(Protocols, class_methods)).

answers(Methods, Selectors) ->
    beamtalk_dispatch:forwards_unknown(Methods) orelse
        lists:all(fun(Selector) -> is_map_key(Selector, Methods) end, Selectors).

required(Protocols, Side) ->
    lists:uniq([Selector || #{Side := Selectors} <- Protocols, Selector <- Selectors]).

with_ancestors([], Found) ->
    lists:reverse(Found);
with_ancestors([Name | Names], Found) ->
    case definitions(Name) -- Found of
        [#{extends := Parents} = Protocol | _] ->
            with_ancestors(Names ++ Parents, [Protocol | Found]);
        [] ->
            with_ancestors(Names, Found)
    end.

%% A package's own protocol hides a standard one that provides methods, which came later.
definitions(Name) ->
    All = [
        {map_get(package, Module:'$meta'()), Protocol}
     || {Module, Listed} <- beamtalk_registry:protocols(),
        Listed =:= Name,
        Protocol <- defined_in(Module, Name)
    ],
    Yields = fun({Package, #{provided := Provided}}) -> Package =:= stdlib andalso Provided =/= [] end,
    case lists:partition(Yields, All) of
        {Standard, []} -> [Protocol || {_, Protocol} <- Standard];
        {_, Others} -> [Protocol || {_, Protocol} <- Others]
    end.

defined_in(Module, Name) ->
    [Each || #{name := Defined} = Each <- map_get(protocols, Module:'$meta'()), Defined =:= Name].

provided(Protocols) ->
    [Selector || #{provided := Methods} <- Protocols, {Selector, _Doc} <- Methods].
