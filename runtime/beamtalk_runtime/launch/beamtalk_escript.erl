%% The main module of an escript. Its archive holds each application, and the launcher's plan.
-module(beamtalk_escript).

-export([main/1]).

-spec main([string() | tuple()]) -> no_return().
main(Words) ->
    beamtalk_launch:launch(fun() -> plan([bytes(Word) || Word <- Words]) end).

plan(Arguments) ->
    Script = filename:absname(escript:script_name()),
    {ok, Encoded, _} = erl_prim_loader:get_file(filename:join(Script, "plan")),
    #{with_data := WithData, executables := Executables} = Plan = binary_to_term(Encoded),
    ok = os:set_signal(sighup, handle),
    Name = unicode:characters_to_binary(filename:basename(Script)),
    ok = application:set_env(beamtalk_runtime, program_name, Name),
    _ = WithData =:= [] orelse unpack(Script, WithData, Executables),
    case Plan of
        #{arguments := [[]]} ->
            Plan#{arguments := [Arguments]};
        #{} when Arguments =:= [] ->
            Plan;
        #{} ->
            beamtalk_console:write(standard_error, ["error: ", Name, " takes no arguments\n"]),
            beamtalk_launch:halt(2)
    end.

bytes({_Invalid, Valid, Rest}) -> <<(bytes(Valid))/binary, Rest/binary>>;
bytes(Word) -> unicode:characters_to_binary(Word).

%% A NIF, or a file in `priv/`, has to be a real file.
unpack(Script, Applications, Executables) ->
    Folder = private_folder(),
    {ok, Sections} = escript:extract(Script, []),
    IsWanted = fun(File) ->
        lists:member(list_to_atom(hd(filename:split(element(2, File)))), Applications)
    end,
    Options = [{cwd, Folder}, {file_filter, IsWanted}],
    {ok, _} = zip:extract(proplists:get_value(archive, Sections), Options),
    [ok = file:change_mode(filename:join(Folder, Path), 8#700) || Path <- Executables],
    [true = code:replace_path(Name, filename:join([Folder, Name, ebin])) || Name <- Applications].

%% A shell removes the folder when its input closes, which happens however the VM ends.
private_folder() ->
    Base = hd([Path || Path <- [os:getenv("TMPDIR", ""), "/tmp"], Path =/= ""]),
    Keeper = "umask 077; mkdir \"$0\" || exit; echo; read -r _; rm -rf \"$0\"",
    Name = io_lib:format("beamtalk-~s-~.36b", [os:getpid(), rand:uniform(1 bsl 64)]),
    Folder = filename:absname(lists:flatten(Name), filename:absname(Base)),
    Port = open_port({spawn_executable, "/bin/sh"}, [{args, ["-c", Keeper, Folder]}, exit_status]),
    receive
        {Port, {data, _}} ->
            Folder;
        {Port, {exit_status, _}} ->
            Message = ["Cannot unpack this program's data in ", Base],
            beamtalk_error:raise(io_error, 'Program', undefined, Message, "Set TMPDIR")
    end.
