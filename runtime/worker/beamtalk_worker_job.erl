%% One job of the compile worker.
-module(beamtalk_worker_job).

-export([run/1, outcome/1, format_error/1, parse_transform/2]).

%% `deterministic` keeps this machine's folders out of a module. Line numbers stay.
-define(OPTIONS, [binary, return_errors, deterministic, no_spawn_compiler_process]).
%% These passes take over half of the compiler's time. Outside loops they gain little, since the
%% type of a send's answer is unknown.
-define(QUICK, [no_ssa_opt, no_bsm_opt, no_recv_opt, no_throw_opt, no_share_opt]).

%% A job answers through its exit reason, so one that crashes is answered too.
-spec run(term()) -> no_return().
run(Job) ->
    {Result, Reads} = perform(Job),
    {Output, Messages} = summarise(Result),
    exit({finished, {Output, Messages, Reads}}).

-spec outcome(term()) -> {binary() | error, [tuple()], [beamtalk_worker_reads:read()]}.
outcome({finished, Outcome}) ->
    Outcome;
outcome(Crash) ->
    {error, [message(error, "", none, io_lib:format("~tP", [Crash, 30]))], []}.

perform({core, Encoded}) ->
    {Effort, Module} = binary_to_term(Encoded),
    Skipped = [Option || Effort =:= quick, Option <- ?QUICK],
    {loadable(compile:noenv_forms(Module, [from_core | Skipped ++ ?OPTIONS])), []};
perform({erlang, #{folder := none} = Job}) ->
    ok = file:set_cwd("/"),
    {with_source(Job, fun compile/2), []};
perform({erlang, #{folder := Folder} = Job}) ->
    ok = file:set_cwd(Folder),
    Compile = fun(Path, Options) ->
        put(?MODULE, relative(Path, Folder)),
        compile(Path, [{parse_transform, ?MODULE} | Options])
    end,
    {Result, Reads} = beamtalk_worker_reads:record(fun() -> with_source(Job, Compile) end),
    {Result, [{path, Beam} || {_, Beam} <- users_modules()] ++ Reads};
perform({scan, #{runtime := Runtime} = Job}) ->
    ok = file:set_cwd("/"),
    Scan = fun(Path, Options) -> as_output(beamtalk_worker_scan:scan(Path, Options, Runtime)) end,
    beamtalk_worker_reads:record(fun() -> with_source(Job, Scan) end);
perform({interface, Job}) ->
    ok = file:set_cwd("/"),
    beamtalk_worker_reads:record(fun() -> as_output(beamtalk_worker_interface:read(Job)) end);
perform({recipe, #{folder := Folder, application := Name, version := Version}}) ->
    ok = file:set_cwd(Folder),
    Read = fun() -> as_output(beamtalk_worker_recipe:read(Name, Version)) end,
    beamtalk_worker_reads:record(Read);
perform(unload) ->
    _ = [{code:purge(Module), code:delete(Module)} || {Module, _} <- users_modules()],
    _ = [code:del_path(Folder) || Folder <- code:get_path(), is_users(Folder)],
    {as_output(ok), []}.

as_output(Term) ->
    {ok, none, term_to_binary(Term), []}.

users_modules() ->
    [Loaded || {_, [$/ | _] = Beam} = Loaded <- code:all_loaded(), is_users(Beam)].

is_users(Path) ->
    Own = filename:dirname(code:which(?MODULE)),
    not (lists:prefix(Own, Path) orelse beamtalk_worker_reads:is_otps(Path)).

compile(Path, Options) ->
    compile:noenv_file(Path, [return_warnings | Options ++ ?OPTIONS]).

%% `deterministic` leaves only the source's name. The user's transforms, which run after this one,
%% may look for files beside the source.
-spec parse_transform([erl_parse:abstract_form()], [term()]) -> [erl_parse:abstract_form()].
parse_transform(Forms, _Options) ->
    Path = get(?MODULE),
    Name = filename:basename(Path),
    Restore = fun
        ({attribute, At, file, {File, Line}}) when File =:= Name ->
            {attribute, At, file, {Path, Line}};
        (Form) ->
            Form
    end,
    lists:map(Restore, Forms).

relative(Path, Folder) ->
    case string:prefix(Path, Folder ++ "/") of
        nomatch -> filename:basename(Path);
        Rest -> Rest
    end.

%% A closure or a loop takes the variables that it uses as arguments. The compiler accepts more than
%% 255, but the module would not load.
loadable({ok, _, Beam} = Compiled) ->
    {ok, {_, [{locals, Functions}]}} = beam_lib:chunks(Beam, [locals]),
    case [{none, ?MODULE, Name} || {Name, Arity} <- Functions, Arity > 255] of
        [] -> Compiled;
        [First | _] -> {error, [{"", [First]}], []}
    end;
loadable(Failure) ->
    Failure.

-spec format_error(atom()) -> io_lib:chars().
format_error(Function) ->
    [Method | _] = string:lexemes(atom_to_list(Function), "-/"),
    io_lib:format("`~ts` uses too many variables at once", [Method]).

%% Calls `Use` with the job's Erlang file and options. A grammar is first made into Erlang.
with_source(#{path := Path, generated := Generated, code_path := CodePath} = Job, Use) ->
    ok = code:add_pathsz(CodePath),
    {Options, GrammarOptions} = options(Job),
    case generate(generator(filename:extension(Path)), Path, Generated, GrammarOptions) of
        not_a_grammar ->
            Use(Path, Options);
        {ok, _, Warnings} ->
            case Use(Generated, Options) of
                {ok, Module, Output, More} -> {ok, Module, Output, Warnings ++ More};
                {error, Errors, More} -> {error, Errors, Warnings ++ More}
            end;
        Failure ->
            Failure
    end.

options(#{options := Options, recipe := <<>>}) ->
    {Options, []};
options(#{options := Options, recipe := Encoded}) ->
    {First, GrammarOptions} = binary_to_term(Encoded),
    {First ++ Options, GrammarOptions}.

generator(".xrl") -> {leex, scannerfile};
generator(".yrl") -> {yecc, parserfile};
generator(_) -> none.

generate(none, _Path, _Generated, _Given) ->
    not_a_grammar;
generate({Generator, OutputKey}, Path, Generated, Given) ->
    ok = filelib:ensure_dir(Generated),
    Options = [{OutputKey, Generated}, {return, true}, {report, false} | Given],
    try
        Generator:file(Path, [{deterministic, true} | Options])
    catch
        %% OTP 25.0 lacks the option.
        error:badarg -> Generator:file(Path, Options)
    end.

summarise({ok, _Module, Output}) ->
    {Output, []};
summarise({ok, _Module, Output, Warnings}) ->
    {Output, messages(warning, Warnings)};
summarise({error, [], WarningsAsErrors}) ->
    {error, messages(error, WarningsAsErrors)};
summarise({error, Errors, Warnings}) ->
    {error, messages(error, Errors) ++ messages(warning, Warnings)}.

messages(Severity, ByFile) ->
    [
        message(Severity, File, Location, Formatter:format_error(Description))
     || {File, Problems} <- ByFile,
        {Location, Formatter, Description} <- Problems
    ].

message(Severity, File, {Line, Column}, Text) ->
    {Severity, File, Line, Column, unicode:characters_to_binary(Text)};
message(Severity, File, Line, Text) when is_integer(Line) ->
    message(Severity, File, {Line, 1}, Text);
message(Severity, File, _Unknown, Text) ->
    message(Severity, File, {0, 0}, Text).
