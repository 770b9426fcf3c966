%% Runs suites under Common Test. `beamtalk_ct_hook` reports their cases.
-module(beamtalk_ct).

-export([run/3, case_name/2]).

-define(KEPT_RUNS, 10).

%% Each suite comes with its data folder.
-spec run([{module(), binary()}], binary(), beamtalk_erlang_test:options()) -> ok.
run(Suites, Logs, #{observer := Observer} = Options) ->
    Chosen = [
        {Suite, #{data_dir => unicode:characters_to_list(Data), groups => Groups}}
     || {Suite, Data} <- Suites, {run, Groups} <- [choose(Suite, Options)]
    ],
    Observer({running, length(Chosen), <<"Common Test suite">>}),
    start(Chosen, unicode:characters_to_list(Logs), Options).

-spec case_name(atom(), atom()) -> binary().
case_name(undefined, Case) -> atom_to_binary(Case);
case_name(Group, Case) -> <<(atom_to_binary(Group))/binary, $/, (atom_to_binary(Case))/binary>>.

start([], _Logs, _Options) ->
    ok;
start([{First, _} | _] = Suites, Logs, Options) ->
    Table = ets:new(?MODULE, [public]),
    %% A hook's own options pass through a text file, which cannot hold a fun.
    persistent_term:put(?MODULE, Options#{suites => maps:from_list(Suites), table => Table}),
    Leader = group_leader(),
    group_leader(beamtalk_ct_console:start(), self()),
    _ = filelib:ensure_path(Logs),
    Result = ct:run_test([
        {dir, filename:dirname(code:which(First))},
        {suite, [Suite || {Suite, _} <- Suites]},
        {auto_compile, false},
        {abort_if_missing_suites, true},
        {logdir, Logs},
        {keep_logs, ?KEPT_RUNS},
        {ct_hooks, [beamtalk_ct_hook]}
    ]),
    group_leader(Leader, self()),
    case {Result, ets:member(Table, any_failed)} of
        {{_Passed, 0, _Skipped}, _} -> ok;
        {{_Passed, _Failed, _Skipped}, true} -> ok;
        _ -> gave_up(Result, Logs, Options)
    end.

gave_up(Result, Logs, Options) ->
    Message = ["Common Test ended with ", beamtalk_erlang_failure:show(Result)],
    Hint = unicode:characters_to_binary(["see its logs in ", Logs]),
    Failure = (beamtalk_bunit_failure:new(common_test, Message, []))#{hint => Hint},
    Start = beamtalk_erlang_test:started(common_test, <<"run">>, Options),
    beamtalk_erlang_test:ended(common_test, <<"run">>, Start, {failed, Failure}, Options).

%% A suite or group with no chosen case is left out, so that its `init_per_…` does not run.
choose(Suite, #{chooses := Chooses, observer := Observer, time_limit := TimeLimit}) ->
    case Chooses(Suite, <<>>) orelse beamtalk_bunit_sandbox:run_once(lister(Suite), TimeLimit) of
        {ok, Cases} ->
            Paths = [Path || {Path, Name} <- Cases, Chooses(Suite, Name)],
            Observer({filtered_out, length(Cases) - length(Paths)}),
            if Paths =:= [] -> skip; true -> {run, lists:append(Paths)} end;
        _WholeOrUnknown ->
            {run, all}
    end.

lister(Suite) ->
    fun() ->
        All = Suite:all(),
        Groups = [Suite:groups() || erlang:function_exported(Suite, groups, 0)],
        cases(All, [undefined], definitions(lists:append(Groups)))
    end.

%% A group may be defined inside another.
definitions(Entries) ->
    lists:append([
        [{Name, Members} | definitions(Members)]
     || Entry <- Entries, {Name, Members} <- definition(Entry)
    ]).

definition({Name, Properties, Members}) when is_list(Properties), is_list(Members) ->
    [{Name, Members}];
definition({Name, Members}) when is_list(Members) ->
    [{Name, Members}];
definition(_Entry) ->
    [].

%% Each case's groups, innermost first, and its name.
cases(Entries, Path, Groups) ->
    lists:flatmap(fun(Entry) -> entry(Entry, Path, Groups) end, Entries).

entry(Case, Path, _Groups) when is_atom(Case) ->
    [{Path, case_name(hd(Path), Case)}];
entry({testcase, Case, _Repeats}, Path, Groups) ->
    entry(Case, Path, Groups);
entry(Entry, Path, Groups) ->
    Name = if element(1, Entry) =:= group -> element(2, Entry); true -> element(1, Entry) end,
    false = lists:member(Name, Path),
    {Name, Members} = lists:keyfind(Name, 1, Groups),
    cases(Members, [Name | Path], Groups).
