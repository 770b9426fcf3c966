%% Compiles modules for the tool, one on each scheduler. Jobs and answers are length-framed terms
%% on a socket given as standard input, so nothing that the VM prints can disturb them.
-module(beamtalk_worker).

-export([serve/0, bootstrap/1]).

%% `deterministic` keeps this machine's folders out of a module. Line numbers stay.
-define(OPTIONS, [binary, return_errors, deterministic, no_spawn_compiler_process]).
%% Words. Starting large spares the compiler many early garbage collections.
-define(JOB_HEAP, 1000000).

-record(pool, {
    port :: port(),
    idle :: non_neg_integer(),
    waiting = queue:new() :: queue:queue({integer(), term()}),
    running = #{} :: #{reference() => integer()}
}).

%% Answers each `{Id, Job}` with `{Id, Beam | error, Messages}`, and halts when the socket closes.
-spec serve() -> no_return().
serve() ->
    serve(connect()).

%% As serve/0, after handing the tool this module's own code to keep for the next start.
-spec bootstrap(binary()) -> no_return().
bootstrap(OwnBeam) ->
    Port = connect(),
    port_command(Port, OwnBeam),
    serve(Port).

connect() ->
    %% A stray module or header in the user's folder must not stand in for the right one.
    _ = code:del_path("."),
    _ = file:set_cwd("/"),
    process_flag(trap_exit, true),
    open_port({fd, 0, 0}, [{packet, 4}, binary, eof]).

-spec serve(port()) -> no_return().
serve(Port) ->
    loop(#pool{port = Port, idle = erlang:system_info(schedulers_online)}).

loop(#pool{port = Port, idle = Idle, waiting = Waiting, running = Running} = Pool) ->
    receive
        {Port, {data, Request}} ->
            loop(start_next(Pool#pool{waiting = queue:in(binary_to_term(Request), Waiting)}));
        {'DOWN', Monitor, process, _, Reason} ->
            {Id, Others} = maps:take(Monitor, Running),
            {Beam, Messages} = outcome(Reason),
            Port ! {self(), {command, term_to_binary({Id, Beam, Messages})}},
            loop(start_next(Pool#pool{idle = Idle + 1, running = Others}));
        {Port, eof} ->
            erlang:halt(0, [{flush, false}]);
        {'EXIT', Port, _} ->
            erlang:halt(0, [{flush, false}])
    end.

start_next(#pool{idle = 0} = Pool) ->
    Pool;
start_next(#pool{idle = Idle, waiting = Waiting, running = Running} = Pool) ->
    case queue:out(Waiting) of
        {{value, {Id, Job}}, Rest} ->
            {_, Monitor} = spawn_opt(runner(Job), [monitor, {min_heap_size, ?JOB_HEAP}]),
            Pool#pool{idle = Idle - 1, waiting = Rest, running = Running#{Monitor => Id}};
        {empty, _} ->
            Pool
    end.

%% A job answers through its exit reason, so one that crashes is answered too.
-dialyzer({no_return, runner/1}).
runner(Job) ->
    fun() -> exit({finished, summarise(compile(Job))}) end.

outcome({finished, Outcome}) ->
    Outcome;
outcome(Crash) ->
    {error, [message(error, "", none, io_lib:format("~tP", [Crash, 30]))]}.

compile({core, Encoded}) ->
    compile:noenv_forms(binary_to_term(Encoded), [from_core | ?OPTIONS]);
compile({erlang, #{path := Path, code_path := CodePath, options := Options} = Job}) ->
    ok = code:add_pathsz(CodePath),
    case filename:extension(Path) of
        ".xrl" -> compile_grammar(leex, scannerfile, Job);
        ".yrl" -> compile_grammar(yecc, parserfile, Job);
        _ -> compile:noenv_file(Path, [return_warnings | Options ++ ?OPTIONS])
    end.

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
