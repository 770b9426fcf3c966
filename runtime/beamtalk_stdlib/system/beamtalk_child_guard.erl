%% Shell scripts that cannot outlive the Erlang process that started them. The guard is one more
%% script. It waits for the end of its input, which comes however the process or the VM ends. Every
%% port leads a process group, so killing the group reaches the script's children too.
-module(beamtalk_child_guard).

-export([start/1, run/4, kill/1, release/1, write/2, close/1]).

-define(GUARD, "
    exec 2>/dev/null
    trap '' HUP INT PIPE TERM
    pipes=$1
    if [ -n \"$pipes\" ]; then
        mkdir -m 700 -- \"$pipes\" || exit
        mkfifo -- \"$pipes/in\" \"$pipes/err\" || { rm -rf -- \"$pipes\"; exit 1; }
    fi
    echo
    set --
    while read -r word && [ \"$word\" != kill ]; do
        [ \"$word\" = release ] && exit
        set -- \"$@\" \"-$word\"
    done
    [ -d \"$pipes\" ] && rm -rf -- \"$pipes\"
    [ $# -gt 0 ] || exit
    kill -s TERM -- \"$@\"
    for pause in 0.005 0.015 0.03 0.05 0.1 0.2 0.3 0.3; do
        kill -s 0 -- \"$1\" || exit
        sleep $pause
    done
    kill -s KILL -- \"$1\"
").

%% Holds a script back until it has its own group and the guard knows of it.
-define(WAIT_FOR_GUARD, "echo; read -r _ || exit; ").

%% Unless `Pipes` is empty, the guard makes that directory, with the named pipes `in` and `err`.
-spec start(binary()) -> port().
start(Pipes) ->
    shell(?GUARD, [Pipes], [exit_status]).

%% The first script that a guard is given is the one that gets SIGKILL if it ignores SIGTERM.
-spec run(port(), string(), [binary()], list()) -> port().
run(Guard, Script, Arguments, Options) ->
    Port = shell(?WAIT_FOR_GUARD ++ Script, Arguments, Options),
    {os_pid, Group} = erlang:port_info(Port, os_pid),
    write(Guard, [integer_to_binary(Group), $\n]),
    write(Port, "\n"),
    Port.

%% Returns once the scripts have ended. Merely closing the guard kills them without the wait.
-spec kill(port()) -> ok.
kill(Guard) ->
    Monitor = monitor(port, Guard),
    write(Guard, "kill\n"),
    receive
        {'DOWN', Monitor, port, _, _} -> ok
    end.

%% Lets whatever is still running carry on.
-spec release(port()) -> ok.
release(Guard) ->
    write(Guard, "release\n").

%% Unlike `port_command/2` and `port_close/1`, these two accept a port that has closed.
-spec write(port(), iodata()) -> ok.
write(Port, Data) ->
    Port ! {self(), {command, Data}},
    ok.

-spec close(port()) -> ok.
close(Port) ->
    Port ! {self(), close},
    ok.

shell(Script, Arguments, Options) ->
    Settings = [binary, {args, ["-c", Script, "sh" | Arguments]} | Options],
    Port = open_port({spawn_executable, "/bin/sh"}, Settings),
    receive
        {Port, {data, _Ready}} -> Port;
        {Port, _Ended} -> error(shell_ended);
        {'EXIT', Port, _} -> error(shell_ended)
    end.
