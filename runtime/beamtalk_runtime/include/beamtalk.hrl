%% The two records that Erlang code shares with Beamtalk.
-ifndef(BEAMTALK_HRL).
-define(BEAMTALK_HRL, true).

%% An actor, a class or a metaclass. A class's name ends in ` class`.
-record(beamtalk_object, {
    class :: atom(),
    class_mod :: module(),
    pid :: pid() | {registered, atom()} | class | metaclass
}).

-record(beamtalk_error, {
    kind :: atom(),
    class :: atom(),
    selector :: atom(),
    message :: binary(),
    hint :: binary() | undefined,
    details = #{} :: map()
}).

-endif.
