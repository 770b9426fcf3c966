%% Checks what a Subprocess is asked to run, and finds the program.
-module(beamtalk_command).

-include_lib("kernel/include/file.hrl").

-export([from_config/2, text/4]).
-export_type([t/0]).

-type t() :: #{
    program := binary(),
    arguments := [binary()],
    environment := [{string(), string()}],
    directory := binary()
}.

%% `Config` is the argument of `spawnWith:`. Values of the wrong class raise an error.
-spec from_config(atom(), map()) -> {ok, t()} | {error, beamtalk_error:error()}.
from_config(Class, Config) ->
    Name = text(Class, open, "the command", maps:get(<<"command">>, Config, nil)),
    Arguments = arguments(Class, maps:get(<<"args">>, Config, [])),
    Variables = environment(Class, maps:get(<<"env">>, Config, #{})),
    Relative = text(Class, open, "the directory", maps:get(<<"dir">>, Config, <<".">>)),
    Dir = filename:absname(Relative),
    case {filelib:is_dir(Dir), lists:search(fun is_program/1, candidates(Name, Variables, Dir))} of
        {true, {value, Path}} ->
            Command = #{program => Path, arguments => Arguments},
            {ok, Command#{environment => Variables, directory => Dir}};
        {true, false} ->
            Hint = "Check that it is installed, executable, and on the PATH or given by its path",
            failure(command_not_found, Class, ["Command not found: ", Name], Hint);
        {false, _} ->
            failure(directory_not_found, Class, ["Directory not found: ", Dir], "Create it first")
    end.

%% The operating system would cut text short at a zero byte.
-spec text(atom(), atom(), string(), term()) -> binary().
text(Class, Selector, Role, Given) ->
    case is_binary(Given) andalso binary:match(Given, <<0>>) of
        nomatch -> Given;
        false -> beamtalk_error:wrong_type(Class, Selector, ["a String as ", Role], Given);
        _ -> beamtalk_error:wrong_type(Class, Selector, [Role, " with no zero byte"], Given)
    end.

%% A String is a collection too, but is refused: each of its letters would be an argument.
arguments(Class, Text) when is_binary(Text) ->
    beamtalk_error:wrong_type(Class, open, "a List of arguments", Text);
arguments(Class, Given) ->
    Arguments = beamtalk_collection:elements(Given, Class, open),
    [text(Class, open, "each argument", Argument) || Argument <- Arguments].

environment(Class, Given) when is_map(Given), not is_map_key('$beamtalk_class', Given) ->
    [{name(Class, Name), value(Class, Value)} || {Name, Value} <- maps:to_list(Given)];
environment(Class, Other) ->
    beamtalk_error:wrong_type(Class, open, "a Dictionary as the environment", Other).

%% The program is started by `sh`, which may drop any other name.
name(Class, Name) ->
    case is_binary(Name) andalso re:run(Name, "\\A[A-Za-z_][A-Za-z0-9_]*\\z", [{capture, none}]) of
        match ->
            binary_to_list(Name);
        _ ->
            beamtalk_error:wrong_type(Class, open, "a variable name of letters, digits and _", Name)
    end.

value(Class, Value) ->
    Text = text(Class, open, "each variable's value", Value),
    case unicode:characters_to_list(Text, file:native_name_encoding()) of
        Characters when is_list(Characters) -> Characters;
        _ -> beamtalk_error:wrong_type(Class, open, "UTF-8 text as each variable's value", Value)
    end.

candidates(Name, Variables, Dir) ->
    case binary:match(Name, <<"/">>) of
        nomatch ->
            Path = proplists:get_value("PATH", Variables, os:getenv("PATH", "")),
            [filename:join([Dir, Entry, Name]) || Entry <- string:lexemes(Path, ":")];
        _ ->
            [filename:join(Dir, Name)]
    end.

is_program(Path) ->
    case file:read_file_info(Path, [raw, {time, posix}]) of
        {ok, #file_info{type = regular, mode = Mode}} -> Mode band 8#111 =/= 0;
        _ -> false
    end.

failure(Kind, Class, Message, Hint) ->
    {error, beamtalk_error:with_message(beamtalk_error:new(Kind, Class, open, Hint), Message)}.
