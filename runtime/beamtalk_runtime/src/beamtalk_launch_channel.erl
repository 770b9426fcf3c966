%% The socket to the tool, on file descriptor 3: a plan comes in, and events go out, as framed
%% terms. It is also the lifeline: the VM halts when the tool's end closes.
-module(beamtalk_launch_channel).

-export([open/0, send/1]).

-define(DESCRIPTOR, 3).

%% Opens the channel and answers the plan.
-spec open() -> map().
open() ->
    Caller = self(),
    Owner = spawn(fun() -> own(Caller) end),
    receive
        {Owner, Plan} -> Plan
    end.

-spec send(term()) -> ok.
send(Event) ->
    true = port_command(?MODULE, term_to_binary(Event, [{minor_version, 2}])),
    ok.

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
        {Port, {data, Plan}} ->
            Caller ! {self(), binary_to_term(Plan)},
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
