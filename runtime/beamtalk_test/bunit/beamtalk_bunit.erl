%% BUnit's scheduler: finds each class's tests, and runs the classes side by side.
-module(beamtalk_bunit).

-export([suites/1, tests_of/1, run/2]).

-export_type([suite/0, options/0, outcome/0, verdict/0]).

-type suite() :: {Class :: tuple(), Tests :: [atom()]}.
-type verdict() :: passed | {skipped, binary()} | {failed, beamtalk_bunit_failure:failure()}.
-type outcome() :: #{
    suite := atom(),
    test := atom(),
    verdict := verdict(),
    microseconds := non_neg_integer()
}.
%% `jobs` is the number of classes at once, or 0 for one on each core.
-type options() :: #{
    jobs := non_neg_integer(),
    time_limit := timeout(),
    observer := fun(({started, atom(), atom()} | {ended, outcome()}) -> term())
}.

%% The concrete test classes among `Classes`, each with its tests. A class with an unknown ancestor
%% counts as one, so that its tests fail with that error and are not left out in silence.
-spec suites([tuple()]) -> [suite()].
suites(Classes) ->
    [
        {Class, tests_of(Class)}
     || Class <- Classes,
        not beamtalk_class:is_abstract(Class),
        may_be_test_case(Class)
    ].

may_be_test_case(Class) ->
    Descends = fun() -> beamtalk_class:inherits_from(Class, 'TestCase') end,
    beamtalk_exception:attempt(Descends) =/= {ok, false}.

%% A class's unary `test…` methods in source order, the inherited ones first.
-spec tests_of(tuple()) -> [atom()].
tests_of(Class) ->
    case beamtalk_class:name(Class) of
        'TestCase' ->
            [];
        _ ->
            Inherited =
                case beamtalk_exception:attempt(fun() -> beamtalk_class:superclass(Class) end) of
                    {ok, Superclass} -> tests_of(Superclass);
                    {error, _NotFound} -> []
                end,
            Inherited ++ (lists:filter(fun is_test/1, beamtalk_class:selectors(Class)) -- Inherited)
    end.

%% Runs the concurrent classes, then each serial class alone.
-spec run([suite()], options()) -> [outcome()].
run(Suites, #{jobs := 0} = Options) ->
    run(Suites, Options#{jobs := erlang:system_info(schedulers_online)});
run(Suites, #{jobs := Jobs} = Options) ->
    Wanted = [Suite || {_, [_ | _]} = Suite <- Suites],
    {Serial, Concurrent} = lists:partition(fun(Suite) -> is_serial(Suite, Options) end, Wanted),
    First = pool(Concurrent, Jobs, #{}, Options),
    First ++ pool(Serial, 1, #{}, Options).

is_test(Selector) ->
    case atom_to_binary(Selector) of
        <<"test", _/binary>> = Name -> binary:last(Name) =/= $:;
        _ -> false
    end.

%% `serial` is the user's code too. If it fails, running the class alone is the safe choice.
is_serial({Class, _Tests}, #{time_limit := TimeLimit}) ->
    Ask = fun() -> beamtalk_dispatch:send(Class, serial, []) end,
    beamtalk_bunit_sandbox:run_once(Ask, TimeLimit) =/= {ok, false}.

pool([Suite | Waiting], Jobs, Running, Options) when map_size(Running) < Jobs ->
    Scheduler = self(),
    Work = fun() -> Scheduler ! {self(), beamtalk_bunit_suite:run(Suite, Options)} end,
    pool(Waiting, Jobs, Running#{spawn_link(Work) => true}, Options);
pool([], _Jobs, Running, _Options) when map_size(Running) =:= 0 ->
    [];
pool(Waiting, Jobs, Running, Options) ->
    receive
        {Worker, Outcomes} when is_map_key(Worker, Running) ->
            Outcomes ++ pool(Waiting, Jobs, maps:remove(Worker, Running), Options)
    end.
