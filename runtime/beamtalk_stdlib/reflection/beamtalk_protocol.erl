%% Protocols at run time. A class conforms by having the methods, so nothing is declared.
-module(beamtalk_protocol).

-export(['class allProtocols'/1, 'class requiredMethods:'/2, 'class class:conformsTo:'/3]).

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

-spec 'class class:conformsTo:'(term(), beamtalk_class:t(), atom()) -> boolean().
'class class:conformsTo:'(_Self, Class, Name) ->
    Protocols = with_ancestors([Name], []),
    Protocols =/= [] andalso
        answers(beamtalk_methods:of_class(Class), required(Protocols, methods)) andalso
        answers(beamtalk_methods:of_value(Class), required(Protocols, class_methods)).

answers(Methods, Selectors) ->
    beamtalk_dispatch:forwards_unknown(Methods) orelse
        lists:all(fun(Selector) -> is_map_key(Selector, Methods) end, Selectors).

required(Protocols, Side) ->
    lists:uniq([Selector || #{Side := Selectors} <- Protocols, Selector <- Selectors]).

with_ancestors([], Found) ->
    lists:reverse(Found);
with_ancestors([Name | Names], Found) ->
    Definitions = [
        Protocol
     || {Module, Listed} <- beamtalk_registry:protocols(),
        Listed =:= Name,
        #{name := Defined} = Protocol <- map_get(protocols, Module:'$meta'()),
        Defined =:= Name
    ],
    case Definitions -- Found of
        [#{extends := Parents} = Protocol | _] ->
            with_ancestors(Names ++ Parents, [Protocol | Found]);
        [] ->
            with_ancestors(Names, Found)
    end.
