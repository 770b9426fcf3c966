%% The primitives of Reference.
-module(beamtalk_reference).

-compile({no_auto_import, [demonitor/1]}).

-export([asString/1, demonitor/1]).

-spec asString(reference()) -> binary().
asString(Self) -> list_to_binary(ref_to_list(Self)).

-spec demonitor(reference()) -> boolean().
demonitor(Self) -> erlang:demonitor(Self, [flush]).
