%% One job of the compile worker.
-module(beamtalk_worker_job).

-export([run/1, outcome/1, format_error/1]).

%% `deterministic` keeps this machine's folders out of a module. Line numbers stay.
-define(OPTIONS, [binary, return_errors, deterministic, no_spawn_compiler_process]).
%% Over half of the compiler's time. Outside loops they find little, as a send may answer anything.
-define(QUICK, [no_ssa_opt, no_bsm_opt, no_recv_opt, no_throw_opt, no_share_opt]).

%% A job answers through its exit reason, so one that crashes is answered too.
-spec run(term()) -> no_return().
run(Job) ->
    exit({finished, summarise(compile(Job))}).

-spec outcome(term()) -> {binary() | error, [tuple()]}.
outcome({finished, Outcome}) ->
    Outcome;
outcome(Crash) ->
    {error, [message(error, "", none, io_lib:format("~tP", [Crash, 30]))]}.

compile({core, Encoded}) ->
    {Effort, Module} = binary_to_term(Encoded),
    Skipped = [Option || Effort =:= quick, Option <- ?QUICK],
    loadable(compile:noenv_forms(Module, [from_core | Skipped ++ ?OPTIONS]));
compile({erlang, #{path := Path, code_path := CodePath, options := Options} = Job}) ->
    ok = code:add_pathsz(CodePath),
    case filename:extension(Path) of
        ".xrl" -> compile_grammar(leex, scannerfile, Job);
        ".yrl" -> compile_grammar(yecc, parserfile, Job);
        _ -> compile:noenv_file(Path, [return_warnings | Options ++ ?OPTIONS])
    end.

%% A closure or a loop takes what it uses as arguments, and only the loader counts them.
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

compile_grammar(Generator, OutputKey, #{path := Path, generated := Generated} = Job) ->
    ok = filelib:ensure_dir(Generated),
    Options = [{OutputKey, Generated}, {return, true}, {report, false}],
    Outcome =
        try
            Generator:file(Path, [{deterministic, true} | Options])
        catch
            %% OTP 25.0 lacks the option.
            error:badarg -> Generator:file(Path, Options)
        end,
    case Outcome of
        {ok, _, Warnings} ->
            case compile({erlang, Job#{path := Generated}}) of
                {ok, Module, Beam, More} -> {ok, Module, Beam, Warnings ++ More};
                {error, Errors, More} -> {error, Errors, Warnings ++ More}
            end;
        Failure ->
            Failure
    end.

summarise({ok, _Module, Beam}) ->
    {Beam, []};
summarise({ok, _Module, Beam, Warnings}) ->
    {Beam, messages(warning, Warnings)};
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
