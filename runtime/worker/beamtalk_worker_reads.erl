%% Finds which files and environment variables some code reads, by tracing its calls.
-module(beamtalk_worker_reads).

-export([record/1, is_otps/1]).
-export_type([read/0]).

%% A path that was looked for and not found counts too: a file there would change the outcome.
-type read() :: {path, file:filename_all()} | {variable, string()}.

-define(READERS, [
    {file, open, 2},
    {file, read_file, 1},
    {file, read_file, 2},
    {file, read_file_info, 1},
    {file, read_file_info, 2},
    {file, list_dir, 1},
    {os, getenv, 1}
]).

%% Covers the processes that `Fun` starts. OTP's own files and variables are left out.
-spec record(fun(() -> Result)) -> {Result, [read()]}.
record(Fun) ->
    _ = [erlang:trace_pattern(Reader, true, [local]) || not is_traced(), Reader <- ?READERS],
    Tracer = spawn_link(fun() -> collect([]) end),
    _ = erlang:trace(self(), true, [call, set_on_spawn, {tracer, Tracer}]),
    Result = Fun(),
    _ = erlang:trace(self(), false, [call, set_on_spawn]),
    Delivery = erlang:trace_delivered(all),
    receive
        {trace_delivered, all, Delivery} -> Tracer ! {report, self()}
    end,
    receive
        {Tracer, Calls} -> {Result, lists:uniq(lists:flatmap(fun reads/1, Calls))}
    end.

-spec is_otps(file:filename()) -> boolean().
is_otps(Path) ->
    lists:prefix(code:lib_dir() ++ "/", Path).

is_traced() ->
    erlang:trace_info(lists:last(?READERS), traced) =:= {traced, local}.

collect(Calls) ->
    receive
        {trace, _, call, Call} -> collect([Call | Calls]);
        {report, Asker} -> Asker ! {self(), lists:reverse(Calls)}
    end.

reads({os, getenv, [Name]}) ->
    [{variable, Name} || io_lib:char_list(Name), not lists:prefix("ERL_", Name)];
reads({file, open, [Path, Modes]}) when is_list(Modes) ->
    case [Mode || Mode <- Modes, lists:member(Mode, [write, append, exclusive, ram])] of
        [] -> path(Path);
        _ -> []
    end;
reads({file, _, [Path | _]}) ->
    path(Path).

%% An open file may stand where a name does.
path(Name) when is_list(Name); is_binary(Name) ->
    case unicode:characters_to_list(filename:absname(Name)) of
        Path when is_list(Path) -> [{path, Path} || not is_otps(Path)];
        _NotText -> []
    end;
path(_) ->
    [].
