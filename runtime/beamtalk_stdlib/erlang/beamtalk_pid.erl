%% The primitives of Pid.
-module(beamtalk_pid).

-export([asString/1, isAlive/1, 'send:'/2, 'exit:'/2]).

-spec asString(pid()) -> binary().
asString(Self) -> list_to_binary(["#Pid", pid_to_list(Self)]).

-spec isAlive(pid()) -> boolean().
isAlive(Self) when node(Self) =:= node() -> is_process_alive(Self);
isAlive(Self) -> rpc:call(node(Self), erlang, is_process_alive, [Self]) =:= true.

-spec 'send:'(pid(), term()) -> nil.
'send:'(Self, Message) ->
    Self ! Message,
    nil.

-spec 'exit:'(pid(), term()) -> true.
'exit:'(Self, Reason) -> exit(Self, Reason).
