%% The group leader of what the REPL runs. Output goes through the tool, which keeps it in order
%% with results and prompts. The keyboard is the line editor's, so there is no input.
-module(beamtalk_repl_io).

-export([start/0]).

-spec start() -> pid().
start() ->
    spawn(fun serve/0).

-spec serve() -> no_return().
serve() ->
    receive
        {io_request, From, Tag, Request} -> From ! {io_reply, Tag, reply(Request)};
        _Other -> ok
    end,
    serve().

reply(Request) ->
    try
        perform(Request)
    catch
        _:_ -> {error, put_chars}
    end.

perform({put_chars, Encoding, Module, Function, Arguments}) ->
    perform({put_chars, Encoding, apply(Module, Function, Arguments)});
perform({put_chars, Encoding, Characters}) ->
    <<Text/binary>> = unicode:characters_to_binary(Characters, Encoding),
    beamtalk_launch_channel:send({output, Text});
perform({requests, Requests}) ->
    lists:foldl(fun(Request, _) -> perform(Request) end, ok, Requests);
perform(getopts) ->
    [{encoding, unicode}];
perform({setopts, _}) ->
    ok;
perform(Request) ->
    case lists:member(element(1, Request), [get_line, get_chars, get_until]) of
        true -> eof;
        false -> {error, enotsup}
    end.
