%% For Erlang code: tells an instance, which is a map tagged with its class, from a Dictionary.
-module(beamtalk_tagged_map).

-export([class_key/0, class_of/1, class_of/2, is_tagged/1, user_field_keys/1]).

-spec class_key() -> '$beamtalk_class'.
class_key() ->
    '$beamtalk_class'.

-spec class_of(term()) -> atom().
class_of(Term) ->
    class_of(Term, undefined).

-spec class_of(term(), Default) -> atom() | Default.
class_of(#{'$beamtalk_class' := Name}, _Default) when is_atom(Name) -> Name;
class_of(_Untagged, Default) -> Default.

-spec is_tagged(term()) -> boolean().
is_tagged(Term) ->
    class_of(Term) =/= undefined.

-spec user_field_keys(map()) -> [term()].
user_field_keys(Map) ->
    lists:sort(maps:keys(maps:without(['$beamtalk_class', '$beamtalk_package'], Map))).
