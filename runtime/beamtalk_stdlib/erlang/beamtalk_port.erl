%% The primitives of Port.
-module(beamtalk_port).

-export([asString/1]).

-spec asString(port()) -> binary().
asString(Self) -> list_to_binary(port_to_list(Self)).
