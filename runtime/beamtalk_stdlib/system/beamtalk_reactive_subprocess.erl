%% Primitives of ReactiveSubprocess.
-module(beamtalk_reactive_subprocess).

-export([start_link/1, 'class open:args:env:dir:notify:'/6]).

-spec start_link(map()) -> gen_server:start_ret().
start_link(Config) ->
    Listener = listener(maps:get(<<"notify">>, Config, nil)),
    beamtalk_subprocess_server:start_link('ReactiveSubprocess', Config, Listener).

-spec 'class open:args:env:dir:notify:'(
    beamtalk_class:t(), term(), term(), term(), term(), term()
) -> beamtalk_result:t().
'class open:args:env:dir:notify:'(Class, Command, Args, Env, Dir, Listener) ->
    Config = #{<<"command">> => Command, <<"args">> => Args, <<"env">> => Env, <<"dir">> => Dir},
    beamtalk_subprocess_server:open(Class, Config#{<<"notify">> => listener(Listener)}).

listener({beamtalk_object, _, _, Address} = Actor) when not is_atom(Address) ->
    Actor;
listener(Other) ->
    beamtalk_error:wrong_type('ReactiveSubprocess', open, "an actor to notify", Other).
