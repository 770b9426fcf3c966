%% The I/O server for standard input and output, which takes the place of OTP's `user`. That one
%% reads input before anyone asks for it, and does not tell a writer that its output was lost.
%%
%% The VM must have been started with `-noinput`.
-module(beamtalk_stdio).

-export([install/0, read_line/0, flush/0, flush/1, lost_output/0]).

-define(LOST, {?MODULE, lost}).
%% What a shell reports for a program that wrote to a closed pipe.
-define(SIGPIPE_STATUS, 141).
%% How often to look at the port's queue before sleeping between looks.
-define(QUICK_LOOKS, 200).

-record(server, {
    output :: port(),
    has_written = false :: boolean(),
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
    group_leader(Server, beamtalk_stdin:start()),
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

%% The caller's next line of input, as UTF-8.
-spec read_line() -> binary() | eof | {error, term()}.
read_line() ->
    case group_leader() =:= persistent_term:get(?MODULE, undefined) of
        true ->
            beamtalk_stdin:line();
        false ->
            case io:get_line(standard_io, "") of
                Line when is_list(Line) -> unicode:characters_to_binary(Line);
                Other -> Other
            end
    end.

%% Waits until the system has all that was written to stdout.
-spec flush() -> ok.
flush() ->
    ok = flush(infinity).

-spec flush(timeout()) -> ok | blocked.
flush(Limit) ->
    case persistent_term:get(?MODULE, self()) of
        Server when Server =:= self() ->
            ok;
        Server ->
            Tag = monitor(process, Server, [{alias, reply_demonitor}]),
            Server ! {io_request, Tag, Tag, {?MODULE, flush}},
            receive
                {io_reply, Tag, _} -> ok;
                {'DOWN', Tag, process, _, _} -> ok
            after Limit ->
                demonitor(Tag, [flush]),
                blocked
            end
    end.

-spec init(pid() | undefined) -> no_return().
init(Previous) ->
    process_flag(trap_exit, true),
    serve(#server{output = open(), previous = Previous}).

%% A port is used because its queue is still written if the program calls `erlang:halt/1`.
open() ->
    open_port({fd, 1, 1}, [out, binary]).

-spec serve(#server{}) -> no_return().
serve(#server{output = Port} = Server) ->
    receive
        {io_request, From, Tag, Request} -> serve(request(Request, {From, Tag}, Server));
        {'EXIT', Port, Reason} -> serve(lose(Reason, Server));
        _Other -> serve(Server)
    end.

request(Request, {From, Tag} = Client, #server{previous = Previous} = Server) ->
    try perform(Request, Server) of
        {read, Input, Next} ->
            beamtalk_stdin:request(Input, Next#server.options, Client),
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
            From ! {io_reply, Tag, {error, error_reason(Request)}},
            Server
    end.

%% The reasons that `io` turns into its usual `badarg`.
error_reason({put_chars, _Encoding, _Module, Function, _Arguments}) -> Function;
error_reason(_Request) -> put_chars.

perform({put_chars, Encoding, Module, Function, Arguments}, Server) ->
    perform({put_chars, Encoding, apply(Module, Function, Arguments)}, Server);
perform({put_chars, Encoding, Characters}, #server{options = #{encoding := Wanted}} = Server) ->
    {reply, ok, write(encoded(Characters, Encoding, Wanted), Server)};
perform({?MODULE, flush}, Server) ->
    {reply, ok, drain(Server, 0)};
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

%% Only the first write is waited for, to see that the stream works. Waiting for all is five times
%% slower.
write(<<>>, Server) ->
    Server;
write(Bytes, #server{output = Port, has_written = HasWritten} = Server) ->
    try port_command(Port, Bytes) of
        true when HasWritten -> Server;
        true -> drain(Server#server{has_written = true}, 0)
    catch
        error:badarg -> drain(Server, 0)
    end.

%% A port does not say when its queue has emptied.
drain(#server{output = Port} = Server, Looks) ->
    case erlang:port_info(Port, queue_size) of
        {queue_size, 0} ->
            Server;
        {queue_size, _} when Looks < ?QUICK_LOOKS ->
            erlang:yield(),
            drain(Server, Looks + 1);
        {queue_size, _} ->
            receive after 1 -> drain(Server, Looks) end;
        undefined ->
            receive {'EXIT', Port, Reason} -> lose(Reason, Server) end
    end.

%% A reader that closes the pipe, as `head` does, is not reported as an error.
lose(Reason, Server) ->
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
    %% If the VM keeps running, a later write may succeed, so the port is opened again.
    Server#server{output = open()}.
