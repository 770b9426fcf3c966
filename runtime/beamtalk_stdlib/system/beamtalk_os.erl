%% Primitives of OS.
-module(beamtalk_os).

-export(['class run:'/2, 'class run:timeout:'/3]).

-define(SCRIPT, "exec /bin/sh -c -- \"$1\" </dev/null").

-spec 'class run:'(term(), term()) -> binary().
'class run:'(_Class, Command) ->
    run('run:', Command, infinity).

-spec 'class run:timeout:'(term(), term(), term()) -> binary().
'class run:timeout:'(_Class, Command, Limit) ->
    run('run:timeout:', Command, beamtalk_deadline:limit('OS', 'run:timeout:', Limit)).

run(Selector, Given, Limit) ->
    Command = beamtalk_command:text('OS', Selector, "the command", Given),
    Caller = self(),
    case beamtalk_background:isolated(fun() -> supervise(Command, Limit, Caller) end) of
        {ok, Output} ->
            trimmed(Output, byte_size(Output));
        timeout ->
            Message = ["The command did not end in ", integer_to_list(Limit), " ms: ", Command],
            Hint = "Allow it longer, or use Subprocess to read its output as it comes",
            beamtalk_error:raise(timeout, 'OS', Selector, Message, Hint);
        {error, Reason} ->
            Message = io_lib:format("Cannot start /bin/sh (~0tp)", [Reason]),
            beamtalk_error:raise(io_error, 'OS', Selector, Message, "Check the command's length")
    end.

supervise(Command, Limit, Caller) ->
    _ = monitor(process, Caller),
    _ = Limit =:= infinity orelse erlang:send_after(Limit, self(), timeout),
    try
        Guard = beamtalk_child_guard:start(<<>>),
        Port = beamtalk_child_guard:run(Guard, ?SCRIPT, [Command], [exit_status, stderr_to_stdout]),
        collect(Guard, Port, <<>>)
    catch
        error:Reason -> {error, Reason}
    end.

collect(Guard, Port, Output) ->
    receive
        {Port, {data, Data}} ->
            collect(Guard, Port, <<Output/binary, Data/binary>>);
        {Port, {exit_status, _}} ->
            %% What the command put in the background is meant to stay.
            ok = beamtalk_child_guard:release(Guard),
            {ok, Output};
        Stop when Stop =:= timeout; element(1, Stop) =:= 'DOWN' ->
            ok = beamtalk_child_guard:kill(Guard),
            timeout
    end.

%% By bytes, since the output need not be UTF-8.
trimmed(Output, Size) ->
    case Size > 0 andalso lists:member(binary:at(Output, Size - 1), " \t\r\n") of
        true -> trimmed(Output, Size - 1);
        false -> binary:part(Output, 0, Size)
    end.
