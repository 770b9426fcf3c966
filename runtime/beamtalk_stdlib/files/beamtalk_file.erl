%% Primitives of File.
-module(beamtalk_file).

-include_lib("kernel/include/file.hrl").

-export(['class exists:'/2, 'class isFile:'/2, 'class isDirectory:'/2, 'class lastModified:'/2]).
-export(['class readAll:'/2, 'class readBinary:'/2, 'class lines:'/2]).
-export(['class writeAll:contents:'/3, 'class writeBinary:contents:'/3]).
-export(['class appendBinary:contents:'/3]).
-export(['class open:do:'/3, 'class open:mode:'/3, 'class open:mode:do:'/4, 'class openHandles'/1]).
-export(['class mkdir:'/2, 'class mkdirAll:'/2, 'class listDirectory:'/2]).
-export(['class delete:'/2, 'class deleteAll:'/2, 'class rename:to:'/3]).
-export(['class absolutePath:'/2, 'class cwd'/1, 'class tempDirectory'/1, temp_directory/0]).

-type result() :: beamtalk_result:t().

%%% Asking

-spec 'class exists:'(term(), term()) -> boolean().
'class exists:'(_Class, Path) ->
    type('exists:', Path) =/= missing.

-spec 'class isFile:'(term(), term()) -> boolean().
'class isFile:'(_Class, Path) ->
    type('isFile:', Path) =:= regular.

-spec 'class isDirectory:'(term(), term()) -> boolean().
'class isDirectory:'(_Class, Path) ->
    type('isDirectory:', Path) =:= directory.

type(Selector, Path) ->
    case info(path(Selector, Path)) of
        {ok, #file_info{type = Type}} -> Type;
        {error, _} -> missing
    end.

-spec 'class lastModified:'(term(), term()) -> result().
'class lastModified:'(_Class, Path) ->
    attempt('lastModified:', Path, fun modified/1).

modified(Path) ->
    case info(Path) of
        {ok, #file_info{mtime = Time}} ->
            DateTime = beamtalk_class:resolve('DateTime'),
            {ok, beamtalk_dispatch:send1(DateTime, 'fromTimestamp:', Time)};
        Failed ->
            Failed
    end.

info(Path) ->
    file:read_file_info(Path, [raw, {time, posix}]).

%%% Whole files

-spec 'class readAll:'(term(), term()) -> result().
'class readAll:'(_Class, Path) ->
    attempt('readAll:', Path, fun file:read_file/1).

-spec 'class readBinary:'(term(), term()) -> result().
'class readBinary:'(_Class, Path) ->
    attempt('readBinary:', Path, fun file:read_file/1).

-spec 'class lines:'(term(), term()) -> result().
'class lines:'(_Class, Path) ->
    attempt('lines:', Path, fun beamtalk_file_lines:of_path/1).

-spec 'class writeAll:contents:'(term(), term(), term()) -> result().
'class writeAll:contents:'(_Class, Path, Text) ->
    write('writeAll:contents:', Path, Text, fun beamtalk_file_write:replace/2).

-spec 'class writeBinary:contents:'(term(), term(), term()) -> result().
'class writeBinary:contents:'(_Class, Path, Bytes) ->
    write('writeBinary:contents:', Path, Bytes, fun beamtalk_file_write:replace/2).

-spec 'class appendBinary:contents:'(term(), term(), term()) -> result().
'class appendBinary:contents:'(_Class, Path, Bytes) ->
    write('appendBinary:contents:', Path, Bytes, fun beamtalk_file_write:append/2).

write(Selector, Path, Bytes, Write) when is_binary(Bytes) ->
    attempt(Selector, Path, fun(Checked) -> Write(Checked, Bytes) end);
write(Selector, _Path, Other, _Write) ->
    beamtalk_error:wrong_type('File', Selector, <<"a String or Binary as the contents">>, Other).

%%% Handles

-spec 'class open:do:'(term(), term(), term()) -> result().
'class open:do:'(_Class, Path, Block) ->
    with_handle('open:do:', Path, read, Block).

-spec 'class open:mode:do:'(term(), term(), term(), term()) -> result().
'class open:mode:do:'(_Class, Path, Mode, Block) ->
    with_handle('open:mode:do:', Path, Mode, Block).

-spec 'class open:mode:'(term(), term(), term()) -> result().
'class open:mode:'(_Class, Path, Mode) ->
    case get('$beamtalk_actor') of
        undefined -> open('open:mode:', Path, Mode, nobody);
        _ -> open('open:mode:', Path, Mode, {actor, self()})
    end.

with_handle(Selector, Path, Mode, Block) when is_function(Block, 1) ->
    case open(Selector, Path, Mode, {block, self()}) of
        #{isOk := true, okValue := Handle} ->
            try
                Value = Block(Handle),
                %% Some file systems report a failed write only now.
                case beamtalk_file_handle:close(Handle) of
                    #{isOk := true} -> beamtalk_result:ok(Value);
                    NotClosed -> NotClosed
                end
            after
                beamtalk_file_handle:close(Handle)
            end;
        NotOpened ->
            NotOpened
    end;
with_handle(Selector, _Path, _Mode, Other) ->
    beamtalk_error:wrong_type('File', Selector, <<"a Block with one argument">>, Other).

open(Selector, Path, Mode, Owner) when is_atom(Mode) ->
    attempt(Selector, Path, fun(Checked) -> beamtalk_file_handle:open(Checked, Mode, Owner) end);
open(Selector, _Path, Other, _Owner) ->
    beamtalk_error:wrong_type('File', Selector, <<"a Symbol as the mode">>, Other).

-spec 'class openHandles'(term()) -> beamtalk_array:array().
'class openHandles'(_Class) ->
    beamtalk_array:from_list(lists:map(fun beamtalk_array:from_list/1, beamtalk_file_server:all())).

%%% Directories

-spec 'class mkdir:'(term(), term()) -> result().
'class mkdir:'(_Class, Path) ->
    attempt('mkdir:', Path, fun file:make_dir/1).

-spec 'class mkdirAll:'(term(), term()) -> result().
'class mkdirAll:'(_Class, Path) ->
    attempt('mkdirAll:', Path, fun filelib:ensure_path/1).

-spec 'class listDirectory:'(term(), term()) -> result().
'class listDirectory:'(_Class, Path) ->
    attempt('listDirectory:', Path, fun list/1).

list(Path) ->
    case file:list_dir_all(Path) of
        {ok, Names} -> {ok, lists:sort(lists:map(fun text/1, Names))};
        Failed -> Failed
    end.

-spec 'class delete:'(term(), term()) -> result().
'class delete:'(_Class, Path) ->
    attempt('delete:', Path, fun delete/1).

delete(Path) ->
    case file:read_link_info(Path, [raw]) of
        {ok, #file_info{type = directory}} -> not_empty_if_exists(file:del_dir(Path));
        _ -> file:delete(Path, [raw])
    end.

%% Without its trailing slash, a link to a directory is seen as the link that it is.
-spec 'class deleteAll:'(term(), term()) -> result().
'class deleteAll:'(_Class, Path) ->
    attempt('deleteAll:', Path, fun(Checked) ->
        not_empty_if_exists(file:del_dir_r(without_trailing_slash(Checked)))
    end).

-spec 'class rename:to:'(term(), term(), term()) -> result().
'class rename:to:'(_Class, Path, Target) ->
    Renamed = file:rename(path('rename:to:', Path), path('rename:to:', Target)),
    beamtalk_file_error:result('File', 'rename:to:', [Path, Target], not_empty_if_exists(Renamed)).

%% Erlang reports a directory that is not empty as `eexist`.
not_empty_if_exists({error, eexist}) -> {error, enotempty};
not_empty_if_exists(Outcome) -> Outcome.

%%% Paths

-spec 'class absolutePath:'(term(), term()) -> result().
'class absolutePath:'(_Class, Path) ->
    attempt('absolutePath:', Path, fun absolute/1).

absolute(Path) ->
    case file:get_cwd() of
        {ok, Directory} -> {ok, filename:absname(Path, text(Directory))};
        Failed -> Failed
    end.

-spec 'class cwd'(term()) -> binary().
'class cwd'(_Class) ->
    case file:get_cwd() of
        {ok, Directory} -> text(Directory);
        {error, Reason} -> beamtalk_error:raise(beamtalk_file_error:new('File', cwd, ["."], Reason))
    end.

-spec 'class tempDirectory'(term()) -> binary().
'class tempDirectory'(_Class) ->
    temp_directory().

-spec temp_directory() -> binary().
temp_directory() ->
    case os:getenv("TMPDIR", "") of
        "" -> <<"/tmp">>;
        Directory -> without_trailing_slash(text(Directory))
    end.

without_trailing_slash(Path) ->
    case byte_size(Path) > 1 andalso binary:last(Path) =:= $/ of
        true -> without_trailing_slash(binary:part(Path, 0, byte_size(Path) - 1));
        false -> Path
    end.

text(RawName) when is_binary(RawName) -> RawName;
text(Name) -> unicode:characters_to_binary(Name, unicode, file:native_name_encoding()).

path(_Selector, Path) when is_binary(Path) -> Path;
path(Selector, Other) -> beamtalk_error:wrong_type('File', Selector, <<"a String path">>, Other).

attempt(Selector, Path, Operation) ->
    Outcome =
        case path(Selector, Path) =/= <<>> andalso binary:match(Path, <<0>>) of
            false -> {error, enoent};
            nomatch -> Operation(Path);
            _ -> {error, badarg}
        end,
    beamtalk_file_error:result('File', Selector, [Path], Outcome).
