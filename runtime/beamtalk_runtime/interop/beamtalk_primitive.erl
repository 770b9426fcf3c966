%% For Erlang code: questions about any value.
-module(beamtalk_primitive).

-export([class_of/1, responds_to/2, print_string/1, display_string/1, is_utf8/1]).

-spec class_of(term()) -> atom().
class_of(Value) ->
    beamtalk_class:name_of(Value).

-spec responds_to(term(), atom()) -> boolean().
responds_to(Value, Selector) ->
    beamtalk_dispatch:responds_to(Value, Selector).

-spec print_string(term()) -> binary().
print_string(Value) ->
    beamtalk_print:print_string(Value).

-spec display_string(term()) -> binary().
display_string(Value) ->
    beamtalk_print:display_string(Value).

-spec is_utf8(binary()) -> boolean().
is_utf8(Bytes) ->
    is_binary(unicode:characters_to_binary(Bytes)).
