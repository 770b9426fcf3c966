%% The I/O server for standard input and output, which takes the place of OTP's `user`. That one
%% reads input before anyone asks for it, and does not tell a writer that its output was lost.
%%
%% The VM must have been started with `-noinput`.
-module(beamtalk_stdio).

-export([install/0, lost_output/0, is_blocked/0]).

-define(LOST, {?MODULE, lost}).
%% What a shell reports for a program that wrote to a closed pipe.
-define(SIGPIPE_STATUS, 141).
-define(BLOCKED_AFTER_MS, 1000).

-record(server, {
    output :: port(),
    reader :: pid(),
    %% OTP's server, which still knows the terminal's size.
    previous :: pid() | undefined,
    options = #{encoding => unicode, binary => false} :: beamtalk_stdin:options()
}).

-spec install() -> ok.
install() ->
    _ = io:setopts(standard_error, [{encoding, unicode}]),
    case persistent_term:get(?MODULE, undefined) of
        undefined -> replace(whereis(user));
        _Installed -> ok
    end.

replace(Previous) ->
    Server = spawn(fun() -> init(Previous) end),
    %% An application that stops kills the processes in its group.
    group_leader(Server, Server),
    _ = Previous =:= undefined orelse unregister(user),
    register(user, Server),
    _ = [
        catch group_leader(Server, Process)
     || Process <- processes(), process_info(Process, group_leader) =:= {group_leader, Previous}
    ],
    persistent_term:put(?MODULE, Server).

%% The exit status that a failed write calls for, if there has been one.
-spec lost_output() -> beamtalk_launch:status() | none.
lost_output() ->
    persistent_term:get(?LOST, none).

%% Whether a write is waiting for a reader that does not read.
-spec is_blocked() -> boolean().
is_blocked() ->
    Tag = make_ref(),
    persistent_term:get(?MODULE) ! {io_request, self(), Tag, getopts},
    receive
        {io_reply, Tag, _} -> false
    after ?BLOCKED_AFTER_MS -> true
    end.

-spec init(pid() | undefined) -> no_return().
init(Previous) ->
    process_flag(trap_exit, true),
    group_leader(self(), self()),
    serve(#server{output = open(), reader = beamtalk_stdin:start(), previous = Previous}).

%% With these limits the port is busy, and suspends its writer, while it holds any byte.
open() ->
    open_port({fd, 1, 1}, [out, binary, {busy_limits_port, {1, 1}}]).

-spec serve(#server{}) -> no_return().
serve(Server) ->
    receive
        {io_request, From, Tag, Request} -> serve(request(Request, {From, Tag}, Server));
        _Other -> serve(Server)
    end.

request(Request, {From, Tag} = Client, #server{previous = Previous} = Server) ->
    try perform(Request, Server) of
        {read, Input, Next} ->
            beamtalk_stdin:request(Next#server.reader, Input, Next#server.options, Client),
            Next;
        {reply, Reply, Next} ->
            From ! {io_reply, Tag, Reply},
            Next;
        unknown when is_pid(Previous), element(1, Request) =:= get_geometry ->
            Previous ! {io_request, From, Tag, Request},
            Server;
        unknown ->
            From ! {io_reply, Tag, {error, enotsup}},
            Server
    catch
        _:_ ->
            From ! {io_reply, Tag, {error, fault(Request)}},
            Server
    end.

%% The reasons that `io` turns into its usual `badarg`.
fault({put_chars, _Encoding, _Module, Function, _Arguments}) -> Function;
fault(_Request) -> put_chars.

perform({put_chars, Encoding, Module, Function, Arguments}, Server) ->
    perform({put_chars, Encoding, apply(Module, Function, Arguments)}, Server);
perform({put_chars, Encoding, Characters}, #server{options = #{encoding := Wanted}} = Server) ->
    write(encoded(Characters, Encoding, Wanted), Server);
perform({beamtalk_stdin, line}, Server) ->
    {read, text_line, Server};
perform({get_line, Encoding, Prompt}, Server) ->
    {read, {line, Encoding}, prompt(Prompt, Server)};
perform({get_chars, Encoding, Prompt, Count}, Server) when is_integer(Count), Count >= 0 ->
    {read, {characters, Encoding, Count}, prompt(Prompt, Server)};
perform({get_until, Encoding, Prompt, Module, Function, Arguments}, Server) ->
    {read, {until, Encoding, {Module, Function, Arguments}}, prompt(Prompt, Server)};
perform({requests, Requests}, Server) ->
    Step = fun
        (Request, {reply, ok, Next}) -> perform(Request, Next);
        (_Request, Last) -> Last
    end,
    lists:foldl(Step, {reply, ok, Server}, Requests);
perform(getopts, #server{options = Options} = Server) ->
    {reply, maps:to_list(Options), Server};
perform({setopts, Given}, #server{options = Options} = Server) ->
    Changes = lists:map(fun option/1, Given),
    case lists:member(unknown, Changes) of
        true -> unknown;
        false -> {reply, ok, Server#server{options = maps:merge(Options, maps:from_list(Changes))}}
    end;
perform(_Request, _Server) ->
    unknown.

option(binary) -> {binary, true};
option(list) -> {binary, false};
option({binary, Flag}) when is_boolean(Flag) -> {binary, Flag};
option({encoding, Encoding}) when Encoding =:= latin1; Encoding =:= unicode -> {encoding, Encoding};
option({encoding, utf8}) -> {encoding, unicode};
option(Encoding) when Encoding =:= latin1; Encoding =:= unicode -> {encoding, Encoding};
option(_Other) -> unknown.

prompt(Empty, Server) when Empty =:= ''; Empty =:= []; Empty =:= <<>> ->
    Server;
prompt(Prompt, Server) ->
    element(3, perform({put_chars, unicode, io_lib:format_prompt(Prompt, unicode)}, Server)).

%% As OTP does, a Latin-1 stream spells out the characters that it lacks.
encoded(Characters, unicode, latin1) ->
    <<<<(latin1(Each))/binary>> || Each <- unicode:characters_to_list(Characters)>>;
encoded(Characters, From, To) ->
    <<_/binary>> = unicode:characters_to_binary(Characters, From, To).

latin1(Character) when Character < 256 -> <<Character>>;
latin1(Character) -> <<"\\x{", (integer_to_binary(Character, 16))/binary, "}">>.

%% Answers once the system has the bytes, so they keep their order with other streams'.
write(<<>>, Server) ->
    {reply, ok, Server};
write(Bytes, #server{output = Port} = Server) ->
    try
        port_command(Port, Bytes),
        drain(Port),
        {reply, ok, Server}
    catch
        error:_Closed ->
            receive
                {'EXIT', Port, Reason} -> lose(Reason)
            end,
            %% A node that goes on may find room on the disk later.
            {reply, ok, Server#server{output = open()}}
    end.

drain(Port) ->
    port_command(Port, <<>>),
    case erlang:port_info(Port, queue_size) of
        {queue_size, 0} -> ok;
        {queue_size, _} -> drain(Port)
    end.

%% A reader that closes the pipe, as `head` does, is no fault.
lose(Reason) ->
    case {lost_output(), Reason} of
        {none, epipe} ->
            persistent_term:put(?LOST, ?SIGPIPE_STATUS);
        {none, _} ->
            persistent_term:put(?LOST, 1),
            Cause = file:format_error(Reason),
            catch io:put_chars(standard_error, ["error: could not write to stdout: ", Cause, $\n]);
        _Again ->
            ok
    end,
    _ = beamtalk_launch:owns_vm() andalso beamtalk_launch:halt(lost_output()),
    ok.
