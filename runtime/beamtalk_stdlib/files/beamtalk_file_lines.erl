%% The lines of a file, as a Stream.
-module(beamtalk_file_lines).

-include_lib("kernel/include/file.hrl").

-export([of_path/1, generator/3]).

%% Each reading of the stream opens the file afresh, so one that is never read holds nothing open.
-spec of_path(binary()) -> {ok, beamtalk_stream:stream()} | {error, term()}.
of_path(Path) ->
    case file:read_file_info(Path, [raw, {time, posix}]) of
        {ok, #file_info{type = directory}} ->
            {error, eisdir};
        {ok, #file_info{access = Access}} when Access =:= none; Access =:= write ->
            {error, eacces};
        {ok, _} ->
            Key = {?MODULE, make_ref()},
            Start = fun() -> start(Key, Path) end,
            Description = ["Stream(lines of ", Path, ")"],
            {ok, beamtalk_stream:from_generator(Start, Description, fun() -> finish(Key) end)};
        Failed ->
            Failed
    end.

%% The open files are a stack, since a block may read the stream that it is being given.
start(Key, Path) ->
    case file:open(Path, [read, raw, binary, read_ahead]) of
        {ok, File} ->
            put(Key, [File | opened(Key)]),
            next(fun() -> file:read_line(File) end, {'File', 'lines:'}, Path);
        Failed ->
            next(fun() -> Failed end, {'File', 'lines:'}, Path)
    end.

finish(Key) ->
    case opened(Key) of
        [] -> ok;
        [File] -> erase(Key), file:close(File);
        [File | Outer] -> put(Key, Outer), file:close(File)
    end.

opened(Key) ->
    case get(Key) of
        undefined -> [];
        Files -> Files
    end.

%% `ReadLine` answers as `file:read_line/1` does, which has already turned CRLF into LF.
-spec generator(fun(() -> term()), {atom(), atom()}, binary()) -> beamtalk_stream:generator().
generator(ReadLine, Method, Path) ->
    fun() -> next(ReadLine, Method, Path) end.

next(ReadLine, {Class, Selector} = Method, Path) ->
    case ReadLine() of
        {ok, Line} -> {without_newline(Line), generator(ReadLine, Method, Path)};
        eof -> done;
        {error, Why} -> beamtalk_error:raise(beamtalk_file_error:new(Class, Selector, [Path], Why))
    end.

without_newline(Line) ->
    case binary:last(Line) of
        $\n -> binary:part(Line, 0, byte_size(Line) - 1);
        _ -> Line
    end.
