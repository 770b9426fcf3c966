%% The primitives of Reference.
-module(beamtalk_reference).

-compile({no_auto_import, [demonitor/1]}).

-export(['class new'/1, asString/1, demonitor/1]).

-spec 'class new'(term()) -> reference().
'class new'(_Class) -> make_ref().

-spec asString(reference()) -> binary().
asString(Self) -> list_to_binary(ref_to_list(Self)).

-spec demonitor(reference()) -> boolean().
demonitor(Self) -> erlang:demonitor(Self, [flush]).
