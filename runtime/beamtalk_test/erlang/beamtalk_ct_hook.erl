%% A Common Test hook: applies the filter and the time limit, and reports each case.
%% The state is `beamtalk_ct`'s options, and what changes is in their table.
-module(beamtalk_ct_hook).

-export([init/2, pre_init_per_suite/3, pre_end_per_suite/3]).
-export([pre_init_per_group/4, pre_end_per_group/4]).
-export([pre_init_per_testcase/4, post_end_per_testcase/5, on_tc_fail/4, on_tc_skip/4]).

-type state() :: beamtalk_erlang_test:options().
%% A Config, or the reason why there is none.
-type input() :: list() | tuple().
-type test() :: atom() | {atom(), Group :: atom()}.

-define(IS_INIT(Name), (Name =:= init_per_suite orelse Name =:= init_per_group)).
-define(IS_END(Name), (Name =:= end_per_suite orelse Name =:= end_per_group)).
-define(FILTERED_OUT, {?MODULE, filtered_out}).

-spec init(term(), list()) -> {ok, state()}.
init(_Id, _Options) ->
    {ok, persistent_term:get(beamtalk_ct)}.

-spec pre_init_per_suite(module(), input(), state()) -> {input(), state()}.
pre_init_per_suite(Suite, Config, State) ->
    {prepare(Suite, {init_per_suite, []}, Config, State), State}.

-spec pre_end_per_suite(module(), input(), state()) -> {input(), state()}.
pre_end_per_suite(Suite, Config, State) ->
    {prepare(Suite, {end_per_suite, []}, Config, State), State}.

-spec pre_init_per_group(module(), atom(), input(), state()) -> {input(), state()}.
pre_init_per_group(Suite, Group, Config, State) ->
    Wanted = setting(Suite, groups, all, State),
    case Wanted =:= all orelse lists:member(Group, Wanted) of
        true -> {prepare(Suite, {init_per_group, [Group]}, Config, State), State};
        false -> {{skip, ?FILTERED_OUT}, State}
    end.

-spec pre_end_per_group(module(), atom(), input(), state()) -> {input(), state()}.
pre_end_per_group(Suite, Group, Config, State) ->
    {prepare(Suite, {end_per_group, [Group]}, Config, State), State}.

-spec pre_init_per_testcase(module(), atom(), input(), state()) -> {input(), state()}.
pre_init_per_testcase(_Suite, error_in_suite, Config, State) ->
    {Config, State};
pre_init_per_testcase(Suite, Case, Config, #{chooses := Chooses, table := Table} = State) ->
    Name = beamtalk_ct:case_name(group(Config), Case),
    case Chooses(Suite, Name) of
        true ->
            Start = beamtalk_erlang_test:started(Suite, Name, State),
            ets:insert(Table, {{Suite, Name}, Start, {none, []}}),
            {prepare(Suite, {Case, []}, Config, State), State};
        false ->
            {{skip, ?FILTERED_OUT}, State}
    end.

%% Failures and skips have their own callbacks, but a failure in `end_per_testcase` has none.
-spec post_end_per_testcase(module(), atom(), input(), term(), state()) -> {term(), state()}.
post_end_per_testcase(Suite, Case, Config, Result, #{table := Table} = State) ->
    Test = {Case, group(Config)},
    case {Result, property(tc_status, Config, undefined)} of
        {ok, _} ->
            report(Suite, Test, passed, State);
        {{failed, {_, end_per_testcase, _}} = Why, ok} ->
            report(Suite, Test, beamtalk_ct_verdict:skipped(Why), State);
        _ ->
            Seen = {Result, property(tc_fail_loc, Config, [])},
            ets:update_element(Table, {Suite, name(Test)}, {3, Seen})
    end,
    {Result, State}.

%% A failed `init_per_…` is reported with each case that it kept from running.
-spec on_tc_fail(module(), test(), term(), state()) -> state().
on_tc_fail(Suite, Name, Reason, State) when is_atom(Name) ->
    on_tc_fail(Suite, {Name, undefined}, Reason, State);
on_tc_fail(_Suite, {Name, _}, _Reason, State) when ?IS_INIT(Name) ->
    State;
on_tc_fail(ct_framework, {error_in_suite, _}, Reason, #{suites := Suites} = State) ->
    %% Only the message says which suite could not be listed.
    {failed, #{message := Message}} = Verdict = beamtalk_ct_verdict:failed(Reason, []),
    #{chooses := Chooses, filter := Filter} = State,
    [Suite | _] = [Each || Each <- maps:keys(Suites), mentions(Message, Each)] ++ [common_test],
    Placed = beamtalk_erlang_test:placed(Verdict, {Suite, all, 0}, 0),
    (Chooses(Suite, <<"all">>) orelse mentions(Filter, Suite)) andalso
        report(Suite, {all, undefined}, Placed, State),
    State;
on_tc_fail(Suite, Test, Reason, #{table := Table} = State) ->
    Verdict =
        case ets:lookup(Table, {Suite, name(Test)}) of
            [{_, _, {{timetrap_timeout, _} = WithItsLength, Locations}}] ->
                beamtalk_ct_verdict:failed(WithItsLength, Locations);
            [{_, _, {_, Locations}}] ->
                beamtalk_ct_verdict:failed(Reason, Locations);
            _ ->
                beamtalk_ct_verdict:failed(Reason, [])
        end,
    report(Suite, Test, Verdict, State),
    State.

mentions(Text, Suite) ->
    lists:member(atom_to_binary(Suite), re:split(Text, "[^[:alnum:]_@]+")).

-spec on_tc_skip(module(), test(), {atom(), term()}, state()) -> state().
on_tc_skip(Suite, Name, Reason, State) when is_atom(Name) ->
    on_tc_skip(Suite, {Name, undefined}, Reason, State);
on_tc_skip(_Suite, {Name, _}, _Reason, State) when ?IS_INIT(Name); ?IS_END(Name) ->
    State;
on_tc_skip(Suite, Test, {_How, Reason}, #{chooses := Chooses} = State) ->
    Chooses(Suite, name(Test)) andalso
        report(Suite, Test, beamtalk_ct_verdict:skipped(Reason), State),
    State.

report(Suite, {Case, _Group} = Test, Verdict, #{table := Table} = State) ->
    Start =
        case ets:take(Table, {Suite, name(Test)}) of
            [{_, Time, _}] -> Time;
            [] -> erlang:monotonic_time(microsecond)
        end,
    Limited =
        case ets:member(Table, {own_limit, Suite, Case}) of
            true -> beamtalk_erlang_test:with_own_limit(Verdict);
            false -> Verdict
        end,
    _ = [ets:insert(Table, {any_failed}) || {failed, _} <- [Verdict]],
    Placed = beamtalk_erlang_test:placed(Limited, {Suite, Case, 1}, 0),
    beamtalk_erlang_test:ended(Suite, name(Test), Start, Placed, State).

name({Case, Group}) ->
    beamtalk_ct:case_name(Group, Case).

%% Common Test looks for a suite's data beside its `.beam`, which is not beside the source.
prepare(Suite, {Function, _} = Info, Config, #{table := Table} = State) when is_list(Config) ->
    Groups = [property(tc_group_properties, Config, []) | property(tc_group_path, Config, [])],
    Infos = [Info, {suite, []} | [{group, [property(name, Each, undefined)]} || Each <- Groups]],
    _ =
        case lists:any(fun(Each) -> sets_timetrap(Suite, Each) end, Infos) of
            true -> ets:insert(Table, {{own_limit, Suite, Function}});
            false -> ct:timetrap(map_get(time_limit, State))
        end,
    Data = setting(Suite, data_dir, property(data_dir, Config, ""), State),
    lists:keystore(data_dir, 1, Config, {data_dir, Data});
prepare(_Suite, _Info, Stopped, _State) ->
    Stopped.

sets_timetrap(_Suite, {_Function, [undefined]}) ->
    false;
sets_timetrap(Suite, {Function, Arguments}) ->
    property(timetrap, catch apply(Suite, Function, Arguments), none) =/= none.

setting(Suite, Key, Default, #{suites := Suites}) ->
    maps:get(Key, maps:get(Suite, Suites, #{}), Default).

group(Config) ->
    property(name, property(tc_group_properties, Config, []), undefined).

property(Key, List, Default) when is_list(List) -> proplists:get_value(Key, List, Default);
property(_Key, _NoList, Default) -> Default.
