%% Says how to compile the Hex package in the working folder, or why only rebar3 can.
-module(beamtalk_worker_recipe).

-export([read/2]).

-define(COMPILE_STEPS, [compile, app_compile, erlc_compile]).
-define(PLUGIN_KEYS, [plugins, provider_hooks]).
%% The user cannot act on a dependency's warnings, and errors go in the worker's answer.
-define(IGNORED_OPTIONS, [warnings_as_errors, report, report_warnings, report_errors, verbose]).

%% `declared` is encoded, since settings may hold terms that the tool cannot read.
-spec read(atom(), string()) -> map().
read(Application, Version) ->
    try
        Config = beamtalk_worker_config:read(),
        Declared = [Pair || {Key, _} = Pair <- Config, lists:member(Key, ?PLUGIN_KEYS)],
        Recipe =
            case otp_refusals(Config) ++ reasons_for_rebar3(Config) of
                [] -> sources(Application, Version, Config);
                [Obstacle | _] -> Obstacle
            end,
        Recipe#{declared => term_to_binary(Declared)}
    catch
        error:{unreadable, File, Why} -> rebar3_for("its ~ts failed without it (~ts)", [File, Why]);
        _:Reason -> rebar3_for("its settings were not understood (~tP)", [Reason, 10])
    end.

rebar3_for(Format, Arguments) ->
    #{needs_rebar3 => text(Format, Arguments)}.

text(Format, Arguments) ->
    unicode:characters_to_binary(io_lib:format(Format, Arguments)).

otp_refusals(Config) ->
    Own = beamtalk_worker_config:otp_release(),
    Barred = beamtalk_worker_config:all(blacklisted_otp_vsns, Config),
    [
        #{refusal => text("needs OTP ~ts or later, and this is ~ts", [Oldest, Own])}
     || Oldest <- proplists:get_all_values(minimum_otp_vsn, Config),
        numbers(Own) < numbers(Oldest)
    ] ++
        [
            #{refusal => text("refuses OTP ~ts", [Own])}
         || Pattern <- Barred, re:run(Own, Pattern, [{capture, none}]) =:= match
        ].

%% `27.1` and `27.1.0` are one version, and old ones look like `R16B03`.
numbers(Version) ->
    {match, Found} = re:run(Version, "[0-9]+", [global, {capture, all, list}]),
    lists:sublist([list_to_integer(Digits) || [Digits] <- Found] ++ [0, 0], 3).

reasons_for_rebar3(Config) ->
    All = fun(Key) -> beamtalk_worker_config:all(Key, Config) end,
    Providers = lists:append([Hooks || {_When, Hooks} <- All(provider_hooks)]),
    Commands = All(pre_hooks) ++ All(post_hooks),
    Reasons = [
        {lists:any(fun runs_in_build/1, Commands), "it has a compile hook"},
        {lists:any(fun runs_in_build/1, Providers), "it runs a plugin"},
        {All(artifacts) =/= [], "it has artifacts"},
        {filelib:wildcard("mibs/*.mib") =/= [], "it has SNMP definitions"},
        {lists:keymember(app_vars_file, 1, Config), "it has an app_vars_file"}
    ],
    [rebar3_for(Reason, []) || {true, Reason} <- Reasons].

runs_in_build({Platform, Step, Command}) ->
    runs_in_build({Step, Command}) andalso beamtalk_worker_config:is_arch(Platform);
runs_in_build({Step, _}) ->
    lists:member(Step, ?COMPILE_STEPS).

sources(Application, Version, Config) ->
    Options = beamtalk_worker_config:erl_opts(Config),
    Folders = source_folders(src_dirs, ["src"], Config, Options),
    Files = lists:usort(lists:flatmap(fun source_files/1, Folders)),
    Extra = source_folders(extra_src_dirs, [], Config, Options),
    Searched = [Name || {Name, _} <- Folders ++ Extra] ++ ["include", "."],
    Below = [filename:dirname(File) || Folder <- Folders, File <- files(Folder, "hrl")],
    Includes = [Folder || {i, Folder} <- Options] ++ Searched ++ Below,
    Common =
        [Option || Option <- Options, is_for_compiler(Option)] ++
            [{i, filename:absname(Folder)} || Folder <- lists:uniq(Includes)] ++
            [{outdir, filename:absname("ebin")}],
    First = first_files(Files, Options, Config),
    %% A transform that the options name cannot be applied to itself, nor to what comes before it.
    ForFirst = Common -- [{parse_transform, module(File)} || File <- First],
    Describe = fun(File) ->
        IsFirst = lists:member(File, First),
        Own = if IsFirst -> ForFirst; true -> Common end,
        {File, IsFirst, term_to_binary({Own, grammar_options(File, Config)})}
    end,
    Modules = lists:usort([module(File) || File <- Files ++ filelib:wildcard("ebin/*.beam")]),
    case app_properties(Application, [Name || {Name, _} <- Folders]) of
        none ->
            #{refusal => text("has no ~ts.app.src in its source folders", [Application])};
        Properties ->
            App = app_file(Application, Version, Modules, Properties),
            #{sources => lists:map(Describe, Files), app_file => App}
    end.

is_for_compiler({Key, _}) -> not lists:member(Key, [i, outdir, src_dirs, extra_src_dirs]);
is_for_compiler(Option) -> not lists:member(Option, ?IGNORED_OPTIONS).

%% Each folder, and whether those below it count.
source_folders(Key, Default, Config, Options) ->
    Usual = proplists:get_value(recursive, beamtalk_worker_config:all(erlc_compiler, Config), true),
    Describe = fun
        ({Name, Own}) -> {Name, proplists:get_value(recursive, Own, Usual)};
        (Name) -> {Name, Usual}
    end,
    case beamtalk_worker_config:all(Key, Config ++ [Pair || {_, _} = Pair <- Options]) of
        [] -> lists:map(Describe, Default);
        Given -> lists:map(Describe, Given)
    end.

%% Erlang that is shipped beside its grammar is used, as rebar3 finds it up to date.
source_files(Folder) ->
    Erlang = files(Folder, "erl"),
    IsShipped = fun(Grammar) -> lists:member(filename:rootname(Grammar) ++ ".erl", Erlang) end,
    Erlang ++ [Grammar || Grammar <- files(Folder, "{xrl,yrl}"), not IsShipped(Grammar)].

files({Folder, IsRecursive}, Ending) ->
    Pattern = lists:concat(["**/" || IsRecursive] ++ ["*.", Ending]),
    [
        plain(filename:join(Folder, File))
     || File <- filelib:wildcard(Pattern, Folder), not lists:prefix("._", filename:basename(File))
    ].

plain(Path) ->
    filename:join([Part || Part <- filename:split(Path), Part =/= "."]).

first_files(Files, Options, Config) ->
    Named = [module(File) || File <- beamtalk_worker_config:all(erl_first_files, Config)],
    Modules = Named ++ [Transform || {parse_transform, Transform} <- Options],
    [File || File <- Files, lists:member(module(File), Modules)].

grammar_options(File, Config) ->
    Given =
        case filename:extension(File) of
            ".xrl" -> beamtalk_worker_config:all(xrl_opts, Config);
            ".yrl" -> beamtalk_worker_config:all(yrl_opts, Config);
            _ -> []
        end,
    [
        case Option of
            {includefile, Path} -> {includefile, filename:absname(Path)};
            _ -> Option
        end
     || Option <- Given, Option =/= warnings_as_errors, Option =/= {warnings_as_errors, true}
    ].

module(File) ->
    list_to_atom(filename:rootname(filename:basename(File))).

app_properties(Application, Folders) ->
    Name = atom_to_list(Application),
    Sources = [filename:join(Folder, Name ++ ".app.src") || Folder <- Folders ++ ["src"]],
    Exists = fun(File) -> filelib:is_regular(File) orelse filelib:is_regular(File ++ ".script") end,
    case lists:search(Exists, Sources ++ ["ebin/" ++ Name ++ ".app"]) of
        {value, File} ->
            [{application, Application, Properties}] = beamtalk_worker_config:consult(File),
            Properties;
        false ->
            none
    end.

%% The version is the lock's, since `{vsn, git}` would ask a repository that a tarball lacks.
app_file(Application, Version, Modules, Properties) ->
    Defaults = [{description, ""}, {registered, []}],
    Missing = [Pair || {Key, _} = Pair <- Defaults, not lists:keymember(Key, 1, Properties)],
    Set = fun({Key, _} = Pair, Pairs) -> lists:keystore(Key, 1, Pairs, Pair) end,
    Whole = lists:foldl(Set, Missing ++ Properties, [{vsn, Version}, {modules, Modules}]),
    text("~tp.~n", [{application, Application, Whole}]).
