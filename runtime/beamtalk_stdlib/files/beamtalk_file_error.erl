%% Messages for file errors. Erlang's own reason is kept as the `reason` detail.
-module(beamtalk_file_error).

-export([result/4, new/4]).

-spec result(atom(), atom(), [iodata()], ok | {ok | error, term()}) -> beamtalk_result:t().
result(Class, Selector, Paths, {error, Reason}) ->
    beamtalk_result:error(new(Class, Selector, Paths, Reason));
result(_Class, _Selector, _Paths, Succeeded) ->
    beamtalk_result:from_tagged_tuple(Succeeded).

-spec new(atom(), atom(), [iodata()], term()) -> beamtalk_error:error().
new(Class, Selector, [Path | _] = Paths, Reason) ->
    {Kind, Problem, Hint} = words(Reason),
    Place = lists:join(" to ", [[$", Each, $"] || Each <- Paths]),
    Send = [atom_to_binary(Class), " '", atom_to_binary(Selector), $'],
    Message = [Send, " on ", Place, ": ", Problem],
    Error = beamtalk_error:with_message(beamtalk_error:new(Kind, Class, Selector, Hint), Message),
    beamtalk_error:with_details(Error, #{path => iolist_to_binary(Path), reason => Reason}).

words(enoent) ->
    {file_not_found, "file not found", "Check the path; a relative one starts at `File cwd`"};
words(Denied) when Denied =:= eacces; Denied =:= eperm ->
    {permission_denied, "permission denied", "Check the permissions of it and its directories"};
words(eexist) ->
    {already_exists, "it already exists", "Test with `File exists:` first"};
words(enotdir) ->
    {not_a_directory, "not a directory", "A part of the path is a file"};
words(eisdir) ->
    {is_a_directory, "it is a directory", "Give the path of a file"};
words(enotempty) ->
    {not_empty, "the directory is not empty", "`File deleteAll:` deletes its contents too"};
words(exdev) ->
    {io_error, "they are on different file systems", "Copy the contents, then delete the original"};
words(badarg) ->
    {invalid_path, "not a valid path", "A path cannot contain a zero byte"};
words({unknown_mode, Mode}) ->
    Problem = ["Mode must be #read, #write, #append or #readWrite, not #", atom_to_binary(Mode)],
    {type_error, Problem, "Use one of those four"};
words(closed) ->
    {io_error, "the FileHandle is closed", "Open the file again, or use it inside its `do:` block"};
words(not_readable) ->
    {io_error, "not opened for reading", "Open it with mode #read or #readWrite"};
words(not_writable) ->
    {io_error, "not opened for writing", "Open it with mode #write, #append or #readWrite"};
words(Reason) ->
    {io_error, file:format_error(Reason), "The operating system refused; check the file and disk"}.
