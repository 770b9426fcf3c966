%% The process behind a FileHandle. A raw file serves only the process that opened it, and a handle
%% must work from any.
-module(beamtalk_file_server).

-export([start/4, run/2, close/1, all/0]).
-export([init/5]).
-export_type([owner/0]).

%% The file is closed when its owner ends.
-type owner() :: nobody | {actor | block, pid()}.

-spec start(binary(), atom(), owner(), fun(() -> term())) -> {ok, pid()} | {error, term()}.
start(Path, Mode, Owner, Open) ->
    {Server, Monitor} = spawn_monitor(?MODULE, init, [self(), Path, Mode, Owner, Open]),
    receive
        {Server, opened} ->
            demonitor(Monitor, [flush]),
            {ok, Server};
        {'DOWN', Monitor, process, _, Failed} ->
            Failed
    end.

%% The answer of `Operation`, given the file.
-spec run(pid(), fun((file:io_device()) -> Answer)) -> Answer | {error, closed}.
run(Server, Operation) ->
    Monitor = monitor(process, Server),
    Server ! {run, self(), Monitor, Operation},
    receive
        {Monitor, Answer} ->
            demonitor(Monitor, [flush]),
            Answer;
        {'DOWN', Monitor, process, _, _} ->
            {error, closed}
    end.

-spec close(pid()) -> ok | {error, term()}.
close(Server) ->
    Monitor = monitor(process, Server),
    Server ! close,
    receive
        {'DOWN', Monitor, process, _, {error, _} = Failed} -> Failed;
        {'DOWN', Monitor, process, _, _} -> ok
    end.

%% The path, mode and owner of each file that waits for a `close`. This is only for diagnosis, so it
%% searches the processes rather than have every open and close keep a table.
-spec all() -> [[term()]].
all() ->
    lists:sort([
        [Path, Mode, Owner]
     || Process <- processes(),
        process_info(Process, initial_call) =:= {initial_call, {?MODULE, init, 5}},
        {dictionary, Entries} <- [process_info(Process, dictionary)],
        {?MODULE, {Path, Mode, Holder}} <- Entries,
        Owner <- listed_owner(Holder)
    ]).

listed_owner(nobody) -> [nil];
listed_owner({actor, Pid}) -> [Pid || is_process_alive(Pid)];
listed_owner({block, _}) -> [].

-spec init(pid(), binary(), atom(), owner(), fun(() -> term())) -> no_return().
init(Opener, Path, Mode, Owner, Open) ->
    case Open() of
        {ok, File} ->
            put(?MODULE, {Path, Mode, Owner}),
            _ = [monitor(process, Pid) || {_, Pid} <- [Owner]],
            Opener ! {self(), opened},
            serve(File),
            exit(file:close(File));
        Failed ->
            exit(Failed)
    end.

serve(File) ->
    receive
        {run, Caller, Tag, Operation} ->
            Caller ! {Tag, Operation(File)},
            serve(File);
        close ->
            ok;
        {'DOWN', _, process, _Owner, _} ->
            ok
    end.
