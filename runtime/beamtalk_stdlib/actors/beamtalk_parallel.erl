%% Primitives of Parallel: runs blocks in processes of their own and waits for their outcomes.
%% No worker outlives the call or its caller, and none of their messages stay in the mailbox.
-module(beamtalk_parallel).

-export(['class all:'/2, 'class all:timeout:'/3, 'class any:'/2, collect/2, collect/3]).

-type outcome() :: {ok | error, term()}.

-record(run, {
    tag = make_ref() :: reference(),
    guard :: pid() | undefined,
    waiting :: [{pos_integer(), fun(() -> term())}],
    running = #{} :: #{pid() => pos_integer()},
    outcomes = #{} :: #{pos_integer() => outcome()},
    limit = infinity :: pos_integer() | infinity,
    deadline = infinity :: integer() | infinity,
    %% The kind of outcome that makes the other blocks pointless.
    stop_on = neither :: ok | error | neither
}).

%% The longest time that `receive` can wait.
-define(MAX_WAIT, 16#ffffffff).

-spec 'class all:'(term(), term()) -> [map()].
'class all:'(_Class, Blocks) -> results(#run{waiting = jobs(Blocks, 'all:')}).

-spec 'class all:timeout:'(term(), term(), term()) -> [map()].
'class all:timeout:'(_Class, Blocks, Timeout) ->
    Deadline = erlang:monotonic_time(millisecond) + milliseconds(Timeout),
    results(#run{waiting = jobs(Blocks, 'all:timeout:'), deadline = Deadline}).

-spec 'class any:'(term(), term()) -> map().
'class any:'(_Class, Blocks) ->
    case run(#run{waiting = jobs(Blocks, 'any:'), stop_on = ok}) of
        [] ->
            beamtalk_error:wrong_type('Parallel', 'any:', <<"at least one Block">>, Blocks);
        Outcomes ->
            case lists:keyfind(ok, 1, Outcomes) of
                {ok, Value} -> beamtalk_result:ok(Value);
                false -> beamtalk_result:error([Error || {error, Error} <- Outcomes])
            end
    end.

%% The block's answer for each element. The first failure ends the others and is raised here.
-spec collect(term(), term()) -> list().
collect(Collection, Block) -> map(Collection, Block, infinity, 'parallelCollect:').

-spec collect(term(), term(), term()) -> list().
collect(Collection, Block, Limit) when is_integer(Limit), Limit >= 1 ->
    map(Collection, Block, Limit, 'parallelCollect:maxConcurrency:');
collect(Collection, _Block, Limit) ->
    Class = beamtalk_class:name_of(Collection),
    Expected = <<"an Integer of 1 or more">>,
    beamtalk_error:wrong_type(Class, 'parallelCollect:maxConcurrency:', Expected, Limit).

map(Collection, Block, Limit, _Selector) when is_function(Block, 1) ->
    Elements = beamtalk_dispatch:send(Collection, asList, []),
    Jobs = lists:enumerate([fun() -> Block(Element) end || Element <- Elements]),
    Outcomes = run(#run{waiting = Jobs, limit = Limit, stop_on = error}),
    case lists:keyfind(error, 1, Outcomes) of
        {error, Exception} -> beamtalk_exception:raise(Exception);
        false -> [Value || {ok, Value} <- Outcomes]
    end;
map(Collection, Other, _Limit, Selector) ->
    beamtalk_collection:bad_block(beamtalk_class:name_of(Collection), Selector, 1, Other).

results(Run) -> [result(Outcome) || Outcome <- run(Run)].

result({ok, Value}) ->
    beamtalk_result:ok(Value);
result({error, Exception}) ->
    beamtalk_result:error(Exception);
result(unfinished) ->
    Error = beamtalk_error:new(timeout, 'Parallel', 'all:timeout:', <<"Allow it more time.">>),
    Worded = beamtalk_error:with_message(Error, <<"the block did not finish before the timeout">>),
    beamtalk_result:error(beamtalk_exception:from_error(Worded)).

jobs(Blocks, Selector) ->
    List = beamtalk_collection:elements(Blocks, 'Parallel', Selector),
    case [Other || Other <- List, not is_function(Other, 0)] of
        [] -> lists:enumerate(List);
        [Other | _] -> beamtalk_collection:bad_block('Parallel', Selector, 0, Other)
    end.

milliseconds(Count) when is_integer(Count), Count >= 0 ->
    Count;
milliseconds(#{'$beamtalk_class' := 'Duration'} = Duration) ->
    milliseconds(beamtalk_dispatch:send(Duration, asMilliseconds, []));
milliseconds(Other) ->
    Expected = <<"a Duration or milliseconds, 0 or more">>,
    beamtalk_error:wrong_type('Parallel', 'all:timeout:', Expected, Other).

%%% Running

%% The outcomes in the order of the jobs.
-dialyzer({no_return, run/1}).
run(#run{waiting = Jobs} = Run) ->
    Caller = self(),
    Guard = spawn(fun() -> guard(Caller) end),
    #run{outcomes = Outcomes} = Ended = await(Run#run{guard = Guard}),
    kill_running(Ended),
    exit(Guard, kill),
    [maps:get(Index, Outcomes, unfinished) || {Index, _} <- Jobs].

await(#run{waiting = [{Index, Job} | Waiting], running = Running, limit = Limit} = Run) when
    map_size(Running) < Limit
->
    await(Run#run{waiting = Waiting, running = Running#{start(Job, Run) => Index}});
await(#run{running = Running} = Run) when map_size(Running) =:= 0 ->
    Run;
await(#run{tag = Tag, running = Running, outcomes = Outcomes} = Run) ->
    receive
        {Tag, Pid, Outcome} ->
            record(map_get(Pid, Running), Outcome, Run);
        {Tag, _Monitor, process, Pid, Reason} ->
            case maps:take(Pid, Running) of
                {Index, Rest} when is_map_key(Index, Outcomes) ->
                    await(Run#run{running = Rest});
                {Index, Rest} ->
                    Exception = beamtalk_exception:wrap(exit, Reason, []),
                    record(Index, {error, Exception}, Run#run{running = Rest})
            end
    after time_left(Run#run.deadline) ->
        Run
    end.

record(Index, {Kind, _} = Outcome, #run{outcomes = Outcomes, stop_on = StopOn} = Run) ->
    Recorded = Run#run{outcomes = Outcomes#{Index => Outcome}},
    case Kind of
        StopOn -> Recorded;
        _ -> await(Recorded)
    end.

time_left(infinity) -> infinity;
time_left(Deadline) -> min(?MAX_WAIT, max(0, Deadline - erlang:monotonic_time(millisecond))).

start(Job, #run{tag = Tag, guard = Guard}) ->
    Caller = self(),
    Work = beamtalk_callers:awaited(fun() -> Caller ! {Tag, self(), attempt(Job, Guard)} end),
    {Pid, _Monitor} = spawn_opt(beamtalk_tracing:inheriting(Work), [{monitor, [{tag, Tag}]}]),
    Pid.

%% This catches `^` as well, since its method is in another process and cannot be reached.
attempt(Job, Guard) ->
    try
        link(Guard),
        {ok, Job()}
    catch
        Class:Reason:Stacktrace -> {error, beamtalk_exception:wrap(Class, Reason, Stacktrace)}
    end.

kill_running(#run{tag = Tag, running = Running}) ->
    maps:foreach(fun(Pid, _Index) -> exit(Pid, kill) end, Running),
    drain(Tag, map_size(Running)).

drain(_Tag, 0) ->
    ok;
drain(Tag, Count) ->
    receive
        {Tag, _Pid, _Outcome} -> drain(Tag, Count);
        {Tag, _Monitor, process, _Pid, _Reason} -> drain(Tag, Count - 1)
    end.

%% Workers link to the guard rather than to the caller: the caller's death ends them, but theirs
%% does not end the caller.
-spec guard(pid()) -> no_return().
guard(Caller) ->
    process_flag(trap_exit, true),
    Monitor = monitor(process, Caller),
    receive
        {'DOWN', Monitor, process, _, _} -> exit(shutdown)
    end.
