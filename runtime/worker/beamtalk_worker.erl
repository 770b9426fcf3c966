%% Compiles modules for the tool. Jobs and answers are length-framed terms on a socket given as
%% standard input, so nothing that the VM prints can disturb them. The tool limits how many jobs run.
-module(beamtalk_worker).

-export([serve/0, bootstrap/1, listen/0]).

-include_lib("kernel/include/file.hrl").

-define(BEAT_MS, 500).
%% In words. A large first heap saves the compiler many early garbage collections.
-define(JOB_HEAP, 1000000).

-record(client, {
    socket :: port(),
    reply :: fun((binary()) -> term()),
    running = #{} :: #{reference() => integer()}
}).

%% Serves one command, and halts when its socket closes.
-spec serve() -> no_return().
serve() ->
    serve(connect()).

%% As serve/0, after handing the tool the worker's own code to keep for the next start.
-spec bootstrap([binary()]) -> no_return().
bootstrap(Beams) ->
    Port = connect(),
    [port_command(Port, Beam) || Beam <- Beams],
    serve(Port).

connect() ->
    leave_folder(),
    process_flag(trap_exit, true),
    open_port({fd, 0, 0}, [{packet, 4}, binary, eof]).

-spec serve(port()) -> no_return().
serve(Port) ->
    try
        converse(#client{socket = Port, reply = fun(Frame) -> port_command(Port, Frame) end})
    after
        stop()
    end.

%% Serves any number of commands, on a socket that is listening already.
-spec listen() -> no_return().
listen() ->
    try
        leave_folder(),
        [Path, Seconds] = init:get_plain_arguments(),
        {ok, Listener} = gen_tcp:listen(0, [{fd, 0}, local, binary, {packet, 4}, {active, false}]),
        {ok, #file_info{inode = Inode}} = file:read_file_info(Path),
        IsOurs = fun() -> {ok, #file_info{inode = Inode}} = file:read_file_info(Path) end,
        accept(Listener, IsOurs, list_to_integer(Seconds) * 1000, [], now_ms())
    after
        stop()
    end.

accept(Listener, IsOurs, IdleLimit, Earlier, LastBusy) ->
    _ = IsOurs(),
    Sessions = lists:filter(fun is_process_alive/1, Earlier),
    %% Atoms are never freed and every compiled name makes one, so the worker ends before they run
    %% out.
    IsFull = erlang:system_info(atom_count) > erlang:system_info(atom_limit) div 2,
    case Earlier =:= [] andalso (IsFull orelse now_ms() - LastBusy > IdleLimit) of
        true -> stop();
        false -> ok
    end,
    case gen_tcp:accept(Listener, ?BEAT_MS) of
        {ok, Socket} -> accept(Listener, IsOurs, IdleLimit, [admit(Socket) | Sessions], now_ms());
        {error, timeout} when Earlier =:= [] -> accept(Listener, IsOurs, IdleLimit, [], LastBusy);
        {error, timeout} -> accept(Listener, IsOurs, IdleLimit, Sessions, now_ms())
    end.

admit(Socket) ->
    Session = spawn(fun() ->
        receive
            admitted -> _ = inet:setopts(Socket, [{active, true}])
        end,
        converse(#client{socket = Socket, reply = fun(Frame) -> gen_tcp:send(Socket, Frame) end}),
        %% The compiler starts processes of its own, which hold the client's files open.
        Leader = {group_leader, self()},
        [exit(Job, kill) || Job <- processes(), process_info(Job, group_leader) =:= Leader]
    end),
    _ = gen_tcp:controlling_process(Socket, Session),
    Session ! admitted,
    Session.

%% Answers each `{Id, Job}` with `{Id, Output | error, Messages, Reads}`. In between it sends the
%% VM's process id, so that the tool can tell a long job from a stuck worker.
converse(#client{reply = Reply} = Client) ->
    _ = Reply(term_to_binary(list_to_integer(os:getpid()))),
    await(Client).

await(#client{socket = Socket, reply = Reply, running = Running} = Client) ->
    receive
        {Socket, {data, Request}} ->
            await(start(binary_to_term(Request), Client));
        {tcp, Socket, Request} ->
            await(start(binary_to_term(Request), Client));
        {'DOWN', Monitor, process, _, Reason} ->
            {Id, Others} = maps:take(Monitor, Running),
            {Output, Messages, Reads} = beamtalk_worker_job:outcome(Reason),
            _ = Reply(term_to_binary({Id, Output, Messages, Reads})),
            await(Client#client{running = Others});
        {io_request, _, _, _} = Output ->
            group_leader() ! Output,
            await(Client);
        _Closed ->
            ok
    after ?BEAT_MS ->
        converse(Client)
    end.

-dialyzer({no_return, start/2}).
start({Id, Job}, #client{running = Running} = Client) ->
    Session = self(),
    Run = fun() ->
        group_leader(Session, self()),
        beamtalk_worker_job:run(Job)
    end,
    {_, Monitor} = spawn_opt(Run, [monitor, {min_heap_size, ?JOB_HEAP}]),
    Client#client{running = Running#{Monitor => Id}};
start(stop, _Client) ->
    stop().

%% A stray module or header in the user's folder must not stand in for the right one.
leave_folder() ->
    {module, _} = code:ensure_loaded(beamtalk_worker_job),
    _ = code:del_path("."),
    ok = file:set_cwd("/").

now_ms() ->
    erlang:monotonic_time(millisecond).

-spec stop() -> no_return().
stop() ->
    erlang:halt(0, [{flush, false}]).
