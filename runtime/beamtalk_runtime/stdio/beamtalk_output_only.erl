%% The I/O protocol, for a group leader that collects text and has no input.
-module(beamtalk_output_only).

-export([answer/1]).

%% The reply to a request, and the text that it writes.
-spec answer(term()) -> {term(), binary()}.
answer(Request) ->
    try
        perform(Request)
    catch
        _:_ -> {{error, put_chars}, <<>>}
    end.

perform({put_chars, Encoding, Module, Function, Arguments}) ->
    perform({put_chars, Encoding, apply(Module, Function, Arguments)});
perform({put_chars, Encoding, Characters}) ->
    <<Text/binary>> = unicode:characters_to_binary(Characters, Encoding),
    {ok, Text};
perform({requests, Requests}) ->
    Step = fun(Request, {_, Text}) ->
        {Reply, More} = perform(Request),
        {Reply, <<Text/binary, More/binary>>}
    end,
    lists:foldl(Step, {ok, <<>>}, Requests);
perform(getopts) ->
    {[{encoding, unicode}], <<>>};
perform({setopts, _}) ->
    {ok, <<>>};
perform(Request) ->
    case lists:member(element(1, Request), [get_line, get_chars, get_until]) of
        true -> {eof, <<>>};
        false -> {{error, enotsup}, <<>>}
    end.
