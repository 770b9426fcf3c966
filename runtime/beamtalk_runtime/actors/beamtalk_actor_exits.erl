%% Exit signals and a compiled actor: when it traps them, what it does with one, and how it ends.
-module(beamtalk_actor_exits).

-include_lib("beamtalk_runtime/include/beamtalk.hrl").

-export([trap_for_hook/1, trap_for_terminate/0, leave_spawner/0, trapped_for/0, finish/2]).

%% Unset if exits are not trapped, or if the actor traps them itself.
-define(TRAPPED_FOR, '$beamtalk_trapped_for').

%% For a Server that overrides `onLinkedExit:reason:`.
-spec trap_for_hook(beamtalk_actor:t()) -> ok.
trap_for_hook(Self) ->
    case beamtalk_dispatch:responds_to(Self, 'onLinkedExit:reason:') andalso has_hook(Self) of
        true ->
            process_flag(trap_exit, true),
            put(?TRAPPED_FOR, hook),
            ok;
        false ->
            ok
    end.

has_hook(Self) ->
    Packages = [
        map_get(package, beamtalk_class:meta(Class))
     || Class <- beamtalk_class:lineage(beamtalk_class:of_value(Self)),
        lists:member('onLinkedExit:reason:', beamtalk_class:selectors(Class))
    ],
    length(Packages) > 1 andalso lists:last(Packages) =:= stdlib.

%% So that an exit signal, such as a supervisor's, runs `terminate:`.
-spec trap_for_terminate() -> ok.
trap_for_terminate() ->
    _ = process_flag(trap_exit, true) orelse put(?TRAPPED_FOR, terminate),
    ok.

%% A gen_server ends when its first ancestor does, but the hook must hear of a spawner's exit too.
-spec leave_spawner() -> ok.
leave_spawner() ->
    _ = trapped_for() =:= hook andalso put('$ancestors', [self() | get('$ancestors')]),
    ok.

-spec trapped_for() -> hook | terminate | undefined.
trapped_for() ->
    get(?TRAPPED_FOR).

%% The last thing that an actor does. For a reason that is not clean, OTP would log two reports full
%% of the runtime's records, so the process ends by a signal, which draws none.
-spec finish(beamtalk_actor:t(), term()) -> ok.
finish(_Self, Clean) when Clean =:= normal; Clean =:= shutdown ->
    ok;
finish(_Self, {shutdown, _}) ->
    ok;
finish(_Self, {#{error := #beamtalk_error{}}, Stack} = AlreadyLogged) when is_list(Stack) ->
    exit_by_signal(AlreadyLogged);
finish(#beamtalk_object{class = Class}, Reason) ->
    logger:error("~ts stopped: ~ts", [Class, beamtalk_print:brief(Reason)]),
    exit_by_signal(Reason).

exit_by_signal(Reason) ->
    process_flag(trap_exit, false),
    exit(self(), Reason),
    timer:sleep(infinity).
