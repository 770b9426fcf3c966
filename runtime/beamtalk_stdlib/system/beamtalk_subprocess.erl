%% Primitives of Subprocess. Reads run in the sender, which may wait longer than other sends do.
-module(beamtalk_subprocess).

-export([start_link/1, 'class open:args:env:dir:'/5]).
-export(['readLine:'/2, 'readStderrLine:'/2, lines/1, stderrLines/1]).

-spec start_link(map()) -> gen_server:start_ret().
start_link(Config) ->
    beamtalk_subprocess_server:start_link('Subprocess', Config, nil).

-spec 'class open:args:env:dir:'(beamtalk_class:t(), term(), term(), term(), term()) ->
    beamtalk_result:t().
'class open:args:env:dir:'(Class, Command, Args, Env, Dir) ->
    Config = #{<<"command">> => Command, <<"args">> => Args, <<"env">> => Env, <<"dir">> => Dir},
    beamtalk_subprocess_server:open(Class, Config).

-spec 'readLine:'(beamtalk_actor:t(), term()) -> binary() | nil.
'readLine:'(Actor, Limit) ->
    read(Actor, stdout, beamtalk_deadline:limit('Subprocess', 'readLine:', Limit)).

-spec 'readStderrLine:'(beamtalk_actor:t(), term()) -> binary() | nil.
'readStderrLine:'(Actor, Limit) ->
    read(Actor, stderr, beamtalk_deadline:limit('Subprocess', 'readStderrLine:', Limit)).

-spec lines(beamtalk_actor:t()) -> beamtalk_stream:stream().
lines(Actor) ->
    beamtalk_stream:from_generator(generator(Actor, stdout), "Stream(Subprocess lines)").

-spec stderrLines(beamtalk_actor:t()) -> beamtalk_stream:stream().
stderrLines(Actor) ->
    beamtalk_stream:from_generator(generator(Actor, stderr), "Stream(Subprocess stderrLines)").

generator(Actor, Stream) ->
    fun() ->
        case read(Actor, Stream, infinity) of
            nil -> done;
            Line -> {Line, generator(Actor, Stream)}
        end
    end.

read(Actor, Stream, Limit) ->
    Read = fun() -> beamtalk_actor:sync_send(Actor, read, [Stream, Limit]) end,
    beamtalk_actor:with_timeout(infinity, Read).
