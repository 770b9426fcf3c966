%% Writes whole files atomically, so that no failure or reader sees half of the new contents.
-module(beamtalk_file_write).

-include_lib("kernel/include/file.hrl").

-export([replace/2, append/2, open/2]).

-type outcome() :: ok | {error, term()}.

-define(MOST_LINKS, 40).

-spec replace(binary(), binary()) -> outcome().
replace(Path, Bytes) ->
    beamtalk_background:isolated(fun() -> replace(Path, Bytes, ?MOST_LINKS) end).

%% A symbolic link stays a link. Those to open descriptors, like /dev/stdout, name no real path.
replace(_Path, _Bytes, 0) ->
    {error, eloop};
replace(<<"/proc/", _/binary>> = Path, Bytes, _Links) ->
    overwrite(Path, Bytes);
replace(<<"/dev/fd/", _/binary>> = Path, Bytes, _Links) ->
    overwrite(Path, Bytes);
replace(Path, Bytes, Links) ->
    case {file:read_link_all(Path), file:read_file_info(Path, [raw, {time, posix}])} of
        {{ok, Target}, _} ->
            replace(filename:join(filename:dirname(Path), Target), Bytes, Links - 1);
        {_, {error, enoent}} ->
            case binary:last(Path) of
                $/ -> {error, eisdir};
                _ -> swap_in(Path, Bytes, new)
            end;
        {_, {ok, #file_info{type = regular, links = 1, access = read_write} = Old}} ->
            case swap_in(Path, Bytes, Old) of
                %% The directory is read-only, or the file is another user's, or is mounted there.
                {error, Why} when Why =:= eacces; Why =:= eperm; Why =:= erofs; Why =:= ebusy ->
                    overwrite(Path, Bytes);
                Outcome ->
                    Outcome
            end;
        _ ->
            overwrite(Path, Bytes)
    end.

overwrite(Path, Bytes) ->
    file:write_file(Path, Bytes, [raw]).

swap_in(Path, Bytes, Old) ->
    Name = io_lib:format(".beamtalk-~s-~.36b.tmp", [os:getpid(), rand:uniform(1 bsl 56)]),
    Draft = filename:join(filename:dirname(Path), Name),
    case open(Draft, [write, exclusive]) of
        {ok, File} ->
            Outcome = in_turn([
                fun() -> copy_permissions(Old, Draft) end,
                fun() -> file:write(File, Bytes) end,
                fun() -> sync(Old, File) end,
                fun() -> file:close(File) end,
                fun() -> file:rename(Draft, Path) end
            ]),
            _ = Outcome =:= ok orelse file:delete(Draft, [raw]),
            Outcome;
        Failed ->
            Failed
    end.

copy_permissions(new, _Draft) ->
    ok;
copy_permissions(#file_info{mode = Mode, uid = User, gid = Group}, Draft) ->
    file:write_file_info(Draft, #file_info{mode = Mode, uid = User, gid = Group}, [raw]).

%% Syncs before replacing a file, or a power cut could leave the rename on the disk without the
%% data.
sync(new, _File) -> ok;
sync(_Old, File) -> file:datasync(File).

in_turn(Steps) ->
    lists:foldl(fun(Step, ok) -> Step(); (_Step, Failed) -> Failed end, ok, Steps).

-spec append(binary(), binary()) -> outcome().
append(Path, Bytes) ->
    case open(Path, [append]) of
        {ok, File} ->
            End = file:position(File, eof),
            Written = file:write(File, Bytes),
            _ = Written =:= ok orelse undo_append(File, End),
            Closed = file:close(File),
            in_turn([fun() -> Written end, fun() -> Closed end]);
        Failed ->
            Failed
    end.

%% Removes the part of a failed append that was written, as on a full disk.
undo_append(File, {ok, End}) -> file:position(File, End) =:= {ok, End} andalso file:truncate(File);
undo_append(_File, _NotSeekable) -> false.

%% Opens a file to write to, making the directories that are missing.
-spec open(file:filename_all(), [file:mode()]) -> {ok, file:io_device()} | {error, term()}.
open(Path, Modes) ->
    Open = fun() -> file:open(Path, [raw, binary | Modes]) end,
    case Open() of
        {error, enoent} -> in_turn([fun() -> filelib:ensure_dir(Path) end, Open]);
        Outcome -> Outcome
    end.
