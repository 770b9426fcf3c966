%% An operating-system process with three separate streams, seen as a series of events. A port has
%% one stream each way and closes both together, so input and errors each go through a named pipe
%% to a `cat` on a port of its own.
-module(beamtalk_child).

-export([start/1, write/2, close_input/1, handle/2, kill/1, finish/1]).
-export_type([t/0, event/0]).

-record(child, {
    guard :: port(),
    program :: port(),
    input :: port(),
    errors :: port(),
    errors_ended = false :: boolean(),
    status = running :: running | non_neg_integer(),
    partial = #{stdout => <<>>, stderr => <<>>} :: #{stream() => binary()}
}).

-opaque t() :: #child{}.
-type stream() :: stdout | stderr.
%% `exited` is the last.
-type event() :: {stream(), binary()} | {exited, non_neg_integer()}.

%% Erlang unsets a variable whose value is empty, so such variables are named before the `--`.
-define(PROGRAM, "
    exec <\"$1/in\" 2>\"$1/err\"
    shift
    while [ \"$1\" != -- ]; do export \"$1=\"; shift; done
    shift
    exec \"$@\"
").
%% These two stay while the guard may signal them, so that it never signals a reused process id.
%% The program opens `err` last, after which the pipes need no names.
-define(INPUT, "
    exec 2>/dev/null
    cat >\"$1/in\"
    cat >/dev/null
    while kill -s 0 $PPID; do sleep 5; done
").
-define(ERRORS, "exec 2>/dev/null 3<\"$1/err\"; rm -rf -- \"$1\"; cat <&3; exec >&-; read -r _").

-define(GRACE_MS, 1000).
-define(KILLED_STATUS, 137).

%% The caller must trap exits, and pass the messages that it gets to `handle/2`.
-spec start(beamtalk_command:t()) -> t().
start(#{program := Path, arguments := Arguments, environment := Variables, directory := Dir}) ->
    Name = io_lib:format("beamtalk-~s-~.36b", [os:getpid(), rand:uniform(1 bsl 56)]),
    Pipes = filename:absname(filename:join(beamtalk_file:temp_directory(), Name)),
    Empty = [list_to_binary(Variable) || {Variable, ""} <- Variables],
    Words = [Pipes | Empty] ++ [<<"--">>, Path | Arguments],
    Guard = beamtalk_child_guard:start(Pipes),
    Options = [exit_status, {cd, Dir}, {env, Variables}],
    Program = beamtalk_child_guard:run(Guard, ?PROGRAM, Words, Options),
    %% A program that is not reading must not suspend the writer, who may want to kill it.
    Input = beamtalk_child_guard:run(Guard, ?INPUT, [Pipes], [{busy_limits_port, disabled}]),
    Errors = beamtalk_child_guard:run(Guard, ?ERRORS, [Pipes], [eof]),
    #child{guard = Guard, program = Program, input = Input, errors = Errors}.

-spec write(t(), iodata()) -> ok.
write(#child{input = Input}, Data) ->
    beamtalk_child_guard:write(Input, Data).

%% What has been written is still delivered.
-spec close_input(t()) -> ok.
close_input(#child{input = Input}) ->
    beamtalk_child_guard:close(Input).

-spec handle(term(), t()) -> {[event()], t() | ended}.
handle({Port, {data, Data}}, #child{program = Port} = Child) ->
    lines(stdout, Data, Child);
handle({Port, {data, Data}}, #child{errors = Port} = Child) ->
    lines(stderr, Data, Child);
%% Erlang reports the status once the output has ended too.
handle({Port, {exit_status, Status}}, #child{program = Port} = Child) ->
    %% Something that the program left running may be holding its standard error open.
    _ = erlang:send_after(?GRACE_MS, self(), {Port, overdue}),
    settle(Child#child{status = Status});
handle({Port, overdue}, #child{program = Port} = Child) ->
    kill(Child);
handle({Port, eof}, #child{errors = Port} = Child) ->
    settle(Child#child{errors_ended = true});
handle(_Other, Child) ->
    {[], Child}.

lines(Stream, Data, #child{partial = Partial} = Child) ->
    [First | Others] = binary:split(Data, <<"\n">>, [global]),
    Pieces = [<<(map_get(Stream, Partial))/binary, First/binary>> | Others],
    Events = [{Stream, without_return(Line)} || Line <- lists:droplast(Pieces)],
    {Events, Child#child{partial = Partial#{Stream := lists:last(Pieces)}}}.

without_return(Line) ->
    case Line =/= <<>> andalso binary:last(Line) of
        $\r -> binary:part(Line, 0, byte_size(Line) - 1);
        _ -> Line
    end.

settle(#child{errors_ended = true, status = Status} = Child) when Status =/= running ->
    conclude([], Child);
settle(Child) ->
    {[], Child}.

%% A process that left the group is holding the output open, so the real status cannot be had.
conclude(Events, #child{status = running} = Child) ->
    conclude(Events, Child#child{status = ?KILLED_STATUS});
conclude(Events, #child{status = Status, partial = Partial} = Child) ->
    #child{guard = Guard, program = Program, input = Input, errors = Errors} = Child,
    ok = beamtalk_child_guard:kill(Guard),
    lists:foreach(fun beamtalk_child_guard:close/1, [Program, Input, Errors]),
    Unfinished = [Line || {_, <<_, _/binary>>} = Line <- maps:to_list(Partial)],
    {Events ++ Unfinished ++ [{exited, Status}], ended}.

-spec kill(t()) -> {[event()], ended}.
kill(#child{guard = Guard} = Child) ->
    ok = beamtalk_child_guard:kill(Guard),
    drain(Child).

%% Closes its input, and gives it a moment to end by itself.
-spec finish(t()) -> {[event()], ended}.
finish(Child) ->
    close_input(Child),
    drain(Child).

drain(Child) ->
    drain(Child, beamtalk_deadline:in(?GRACE_MS), []).

drain(#child{program = Program, errors = Errors} = Child, Deadline, Seen) ->
    Wait = beamtalk_deadline:remaining(Deadline),
    receive
        {Port, What} = Message when
            Wait > 0, What =/= overdue, Port =:= Program orelse Port =:= Errors
        ->
            {Events, Next} = handle(Message, Child),
            drain(Next, Deadline, lists:reverse(Events, Seen))
    after Wait ->
        conclude(lists:reverse(Seen), Child)
    end;
drain(ended, _Deadline, Seen) ->
    {lists:reverse(Seen), ended}.
