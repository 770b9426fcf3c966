%% The group leader of what the REPL runs. Output goes through the tool, which keeps it in order
%% with results and prompts. There is no input, since the line editor reads the keyboard.
-module(beamtalk_repl_io).

-export([start/0]).

-spec start() -> pid().
start() ->
    spawn(fun serve/0).

-spec serve() -> no_return().
serve() ->
    receive
        {io_request, From, Tag, Request} ->
            {Reply, Text} = beamtalk_output_only:answer(Request),
            _ = Text =:= <<>> orelse beamtalk_launch_channel:send({output, Text}),
            From ! {io_reply, Tag, Reply};
        _Other ->
            ok
    end,
    serve().
