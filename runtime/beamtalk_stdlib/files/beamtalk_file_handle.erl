%% Primitives of FileHandle.
-module(beamtalk_file_handle).

-export([open/3, 'read:'/2, readAll/1, lines/1, 'write:'/2, 'writeLine:'/2, position/1, 'seek:'/2]).
-export([flush/1, sync/1, close/1, isOpen/1, printString/1]).

-type handle() :: #{
    '$beamtalk_class' := 'FileHandle', server := pid(), path := binary(), mode := atom()
}.
-type result() :: beamtalk_result:t().

%% A read allocates all that it asks for, however short the file is.
-define(CHUNK_BYTES, (1 bsl 20)).
-define(LARGEST_OFFSET, (1 bsl 63 - 1)).

-spec open(binary(), atom(), beamtalk_file_server:owner()) -> {ok, handle()} | {error, term()}.
open(Path, Mode, Owner) ->
    case beamtalk_file_server:start(Path, Mode, Owner, fun() -> open_raw(Path, Mode) end) of
        {ok, Server} ->
            Fields = #{server => Server, path => Path, mode => Mode},
            {ok, Fields#{'$beamtalk_class' => 'FileHandle'}};
        Failed ->
            Failed
    end.

open_raw(Path, read) -> file:open(Path, [read, raw, binary]);
open_raw(Path, write) -> beamtalk_file_write:open(Path, [write]);
open_raw(Path, append) -> at_end(beamtalk_file_write:open(Path, [append]));
open_raw(Path, readWrite) -> beamtalk_file_write:open(Path, [read, write]);
open_raw(_Path, Other) -> {error, {unknown_mode, Other}}.

at_end(Opened) ->
    _ = [file:position(File, eof) || {ok, File} <- [Opened]],
    Opened.

-spec 'read:'(handle(), term()) -> result().
'read:'(Handle, Count) when is_integer(Count), Count >= 0 ->
    perform(Handle, 'read:', reading, fun(File) -> read(File, Count, []) end);
'read:'(_Handle, Other) ->
    beamtalk_error:wrong_type('FileHandle', 'read:', <<"a count of 0 or more">>, Other).

-spec readAll(handle()) -> result().
readAll(Handle) ->
    perform(Handle, readAll, reading, fun(File) -> read(File, ?LARGEST_OFFSET, []) end).

read(_File, 0, Chunks) ->
    {ok, iolist_to_binary(lists:reverse(Chunks))};
read(File, Count, Chunks) ->
    case file:read(File, min(Count, ?CHUNK_BYTES)) of
        {ok, Chunk} -> read(File, Count - byte_size(Chunk), [Chunk | Chunks]);
        eof -> read(File, 0, Chunks);
        Failed -> Failed
    end.

-spec lines(handle()) -> beamtalk_stream:stream().
lines(#{server := Server, path := Path} = Handle) ->
    case perform(Handle, lines, reading, fun(_File) -> ok end) of
        #{isOk := true} ->
            ReadLine = fun() -> beamtalk_file_server:run(Server, fun file:read_line/1) end,
            Generator = beamtalk_file_lines:generator(ReadLine, {'FileHandle', lines}, Path),
            beamtalk_stream:from_generator(Generator, ["Stream(lines of ", Path, ")"]);
        #{errReason := Exception} ->
            beamtalk_exception:raise(Exception)
    end.

-spec 'write:'(handle(), term()) -> result().
'write:'(Handle, Data) ->
    write(Handle, 'write:', Data, <<>>).

-spec 'writeLine:'(handle(), term()) -> result().
'writeLine:'(Handle, Data) ->
    write(Handle, 'writeLine:', Data, <<"\n">>).

write(Handle, Selector, Data, Ending) when is_binary(Data) ->
    perform(Handle, Selector, writing, fun(File) -> file:write(File, [Data, Ending]) end);
write(_Handle, Selector, Other, _Ending) ->
    beamtalk_error:wrong_type('FileHandle', Selector, <<"a String or Binary">>, Other).

-spec position(handle()) -> result().
position(Handle) ->
    perform(Handle, position, any, fun(File) -> file:position(File, cur) end).

-spec 'seek:'(handle(), term()) -> result().
'seek:'(Handle, Offset) when is_integer(Offset), Offset >= 0, Offset =< ?LARGEST_OFFSET ->
    perform(Handle, 'seek:', any, fun(File) -> file:position(File, Offset) end);
'seek:'(_Handle, Other) ->
    beamtalk_error:wrong_type('FileHandle', 'seek:', <<"an offset of 0 or more">>, Other).

-spec flush(handle()) -> result().
flush(Handle) ->
    perform(Handle, flush, any, fun(_File) -> ok end).

-spec sync(handle()) -> result().
sync(Handle) ->
    perform(Handle, sync, any, fun file:sync/1).

-spec close(handle()) -> result().
close(#{server := Server, path := Path}) ->
    beamtalk_file_error:result('FileHandle', close, [Path], beamtalk_file_server:close(Server)).

-spec isOpen(handle()) -> boolean().
isOpen(#{server := Server}) ->
    is_process_alive(Server).

-spec printString(handle()) -> binary().
printString(#{path := Path, mode := Mode}) ->
    <<"FileHandle(", Path/binary, ", #", (atom_to_binary(Mode))/binary, ")">>.

perform(#{server := Server, path := Path, mode := Mode}, Selector, Use, Operation) ->
    Outcome = beamtalk_file_server:run(Server, permitted(Use, Mode, Operation)),
    beamtalk_file_error:result('FileHandle', Selector, [Path], Outcome).

permitted(reading, Mode, _Operation) when Mode =:= write; Mode =:= append ->
    fun(_File) -> {error, not_readable} end;
permitted(writing, read, _Operation) ->
    fun(_File) -> {error, not_writable} end;
permitted(_Use, _Mode, Operation) ->
    Operation.
