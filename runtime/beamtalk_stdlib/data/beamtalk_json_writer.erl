%% The JSON generator.
-module(beamtalk_json_writer).

-export([write/2]).

-record(place, {
    selector :: atom(),
    %% What starts a line at this depth. It is empty when everything goes on one line.
    margin :: binary(),
    %% The objects whose `asJson` is being written, to notice a cycle.
    within = [] :: [term()]
}).

-spec write(term(), 'generate:' | 'prettyPrint:') -> binary().
write(Value, Selector) ->
    Margin = map_get(Selector, #{'generate:' => <<>>, 'prettyPrint:' => <<"\n">>}),
    iolist_to_binary(value(Value, #place{selector = Selector, margin = Margin})).

value(Text, Place) when is_binary(Text) -> string(Text, Place);
value(Integer, _Place) when is_integer(Integer) -> integer_to_binary(Integer);
value(Float, _Place) when is_float(Float) -> float_to_binary(Float, [short]);
value(nil, _Place) -> <<"null">>;
value(Boolean, _Place) when is_boolean(Boolean) -> atom_to_binary(Boolean);
value(Symbol, Place) when is_atom(Symbol) -> string(atom_to_binary(Symbol), Place);
value(List, Place) when length(List) >= 0 -> array(List, Place);
value(Map, Place) when is_map(Map), not is_map_key('$beamtalk_class', Map) -> object(Map, Place);
value(Object, Place) -> other(Object, beamtalk_dispatch:responds_to(Object, asJson), Place).

other(Object, true, #place{within = Within} = Place) ->
    case lists:member(Object, Within) of
        true ->
            refuse(Object, "its asJson contains itself", "Leave it out of its asJson.", Place);
        false ->
            value(beamtalk_dispatch:send0(Object, asJson), Place#place{within = [Object | Within]})
    end;
other(Object, false, Place) ->
    case is_map(Object) andalso beamtalk_class:is_kind_of(Object, 'Collection') of
        true -> array(beamtalk_dispatch:send0(Object, asList), Place);
        false -> object(fields(Object, Place), Place)
    end.

%% The data of a native Value that declares no field is private to its Erlang module.
fields(Object, Place) ->
    Names = beamtalk_object:fieldNames(Object),
    #{native := Native} = beamtalk_class:meta(beamtalk_class:of_value(Object)),
    case beamtalk_class:is_kind_of(Object, 'Value') andalso is_map(Object) of
        true when Names =/= []; Native =:= nil -> maps:with(Names, Object);
        _ -> refuse(Object, "it has no JSON form", "Convert it, or give its class asJson.", Place)
    end.

%%% Arrays and objects

array([], _Place) ->
    <<"[]">>;
array(Items, Place) ->
    Inner = deeper(Place),
    [$[, separated([value(Item, Inner) || Item <- Items], Inner), Place#place.margin, $]].

object(Map, _Place) when map_size(Map) =:= 0 ->
    <<"{}">>;
object(Map, Place) ->
    Inner = deeper(Place),
    Pairs = lists:keysort(1, [{key(Key, Place), Value} || {Key, Value} <- maps:to_list(Map)]),
    [${, separated(members(Pairs, Inner), Inner), Place#place.margin, $}].

members([{Key, _}, {Key, _} | _], Place) ->
    refuse(Key, "two keys have this text", "Use keys of one class.", Place);
members([{Key, Value} | Pairs], Place) ->
    [[string(Key, Place), colon(Place) | value(Value, Place)] | members(Pairs, Place)];
members([], _Place) ->
    [].

key(Text, _Place) when is_binary(Text) -> Text;
key(Symbol, _Place) when is_atom(Symbol) -> atom_to_binary(Symbol);
key(Number, Place) when is_number(Number) -> value(Number, Place);
key(Other, Place) -> refuse(Other, "it is a key", "A key is a String, Symbol or number.", Place).

separated([First | Others], #place{margin = <<>>}) -> [First | [[$, | Item] || Item <- Others]];
separated(Items, #place{margin = Margin}) -> [Margin | lists:join([$,, Margin], Items)].

deeper(#place{margin = <<>>} = Place) -> Place;
deeper(#place{margin = Margin} = Place) -> Place#place{margin = <<Margin/binary, "  ">>}.

colon(#place{margin = <<>>}) -> $:;
colon(#place{}) -> <<": ">>.

%%% Strings

string(Text, Place) -> [$", escaped(Text, Text, 0, Place), $"].

%% The bytes of `Text` from `Start` up to the first argument need no escape.
escaped(<<C, Rest/binary>>, Text, Start, Place) when C >= $\s, C < 128, C =/= $", C =/= $\\ ->
    escaped(Rest, Text, Start, Place);
escaped(<<C, Rest/binary>>, Text, Start, Place) when C < 128 ->
    Next = byte_size(Text) - byte_size(Rest),
    [binary_part(Text, Start, Next - 1 - Start), escape(C) | escaped(Rest, Text, Next, Place)];
escaped(<<_/utf8, Rest/binary>>, Text, Start, Place) ->
    escaped(Rest, Text, Start, Place);
escaped(<<>>, Text, 0, _Place) ->
    Text;
escaped(<<>>, Text, Start, _Place) ->
    binary_part(Text, Start, byte_size(Text) - Start);
escaped(<<_/binary>>, Text, _Start, Place) ->
    refuse(Text, "it is not UTF-8", "Send it asBase64 first.", Place).

escape($") -> <<"\\\"">>;
escape($\\) -> <<"\\\\">>;
escape($\n) -> <<"\\n">>;
escape($\r) -> <<"\\r">>;
escape($\t) -> <<"\\t">>;
escape($\b) -> <<"\\b">>;
escape($\f) -> <<"\\f">>;
escape(Control) -> [<<"\\u00">>, binary:encode_hex(<<Control>>)].

-spec refuse(term(), string(), string(), #place{}) -> no_return().
refuse(Value, Reason, Hint, #place{selector = Selector}) ->
    Message = ["Cannot write ", beamtalk_print:brief(Value), " as JSON: ", Reason],
    beamtalk_error:raise(type_error, 'Json', Selector, Message, Hint).
