%% The socket to the tool, on file descriptor 3: a plan comes in, and events go out, as framed
%% terms. The VM halts when the tool's end closes.
-module(beamtalk_launch_channel).

-export([open/0, send/1]).

-define(DESCRIPTOR, 3).

%% Opens the channel and answers the plan. The caller gets what follows as `{from_tool, Term}`.
-spec open() -> map().
open() ->
    Caller = self(),
    _ = spawn(fun() -> own(Caller) end),
    receive
        {from_tool, Plan} -> Plan
    end.

-spec send(term()) -> ok.
send(Event) ->
    case whereis(?MODULE) of
        undefined -> without_tool(Event);
        Port -> true = port_command(Port, term_to_binary(Event, [{minor_version, 2}]))
    end,
    ok.

%% An escript runs without the tool, so it prints these events itself.
without_tool({failed_to_start, Application, Cause}) ->
    print_error(["the application ", atom_to_binary(Application), " failed to start: ", Cause]);
without_tool(service_stopped) ->
    print_error("the application stopped: its supervisor ended");
without_tool(_Event) ->
    ok.

print_error(Text) ->
    beamtalk_console:write(standard_error, ["error: ", Text, $\n]).

-spec own(pid()) -> no_return().
own(Caller) ->
    process_flag(trap_exit, true),
    process_flag(priority, high),
    Port = open_port({fd, ?DESCRIPTOR, ?DESCRIPTOR}, [{packet, 4}, binary, eof]),
    register(?MODULE, Port),
    listen(Port, Caller).

-spec listen(port(), pid()) -> no_return().
listen(Port, Caller) ->
    receive
        {Port, {data, Frame}} ->
            Caller ! {from_tool, binary_to_term(Frame)},
            listen(Port, Caller);
        {Port, eof} ->
            abandon();
        {'EXIT', Port, _} ->
            abandon()
    end.

%% Flushing could wait for ever on a pipe that nobody reads.
-spec abandon() -> no_return().
abandon() ->
    erlang:halt(1, [{flush, false}]).
