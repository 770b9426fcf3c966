%% The life cycle of one test class: setUpOnce, (setUp, test, tearDown)*, tearDownOnce.
-module(beamtalk_bunit_suite).

-export([run/2]).

-spec run(beamtalk_bunit:suite(), beamtalk_bunit:options()) -> [beamtalk_bunit:outcome()].
run({Class, Tests}, #{time_limit := TimeLimit} = Options) ->
    %% This process outlives the tests, and so do the tables and links that setUpOnce makes.
    Host = beamtalk_bunit_sandbox:start(),
    SetUpOnce = fun() -> send(send(Class, new), setUpOnce) end,
    Outcomes =
        case beamtalk_bunit_sandbox:run(Host, SetUpOnce, TimeLimit) of
            {ok, Fixture} ->
                Run = fun(Test) -> run_test(Class, Test, Fixture, TimeLimit) end,
                Tested = [observe(Class, Test, Run, Options) || Test <- Tests],
                Tested ++ tear_down_once(Host, Class, Fixture, Options);
            Stopped ->
                Verdict = during(setUpOnce, Stopped),
                [observe(Class, Test, fun(_) -> Verdict end, Options) || Test <- Tests]
        end,
    beamtalk_bunit_sandbox:stop(Host),
    Outcomes.

observe(Class, Test, Run, #{observer := Observer}) ->
    Suite = beamtalk_class:name(Class),
    Observer({started, Suite, Test}),
    Start = erlang:monotonic_time(microsecond),
    Verdict = Run(Test),
    Time = erlang:monotonic_time(microsecond) - Start,
    Outcome = #{suite => Suite, test => Test, verdict => Verdict, microseconds => Time},
    Observer({ended, Outcome}),
    Outcome.

run_test(Class, Test, Fixture, TimeLimit) ->
    Sandbox = beamtalk_bunit_sandbox:start(),
    Verdict =
        case beamtalk_bunit_sandbox:run(Sandbox, fun() -> set_up(Class, Fixture) end, TimeLimit) of
            {ok, Instance} ->
                Tested = step(Sandbox, Instance, Test, TimeLimit),
                TornDown = step(Sandbox, Instance, tearDown, TimeLimit),
                first_failure(Tested, during(tearDown, TornDown));
            Stopped ->
                during(setUp, Stopped)
        end,
    beamtalk_bunit_sandbox:stop(Sandbox),
    Verdict.

%% A setUp that ends in something other than its instance leaves the instance as it was.
set_up(Class, Fixture) ->
    #{'$beamtalk_class' := Name} = Fresh = instance(Class, Fixture),
    case send(Fresh, setUp) of
        #{'$beamtalk_class' := Name} = Prepared ->
            beamtalk_test_case:with_suite_fixture(Prepared, Fixture);
        _ ->
            Fresh
    end.

%% `tearDownOnce` is not a test, so it has an outcome only when it fails.
tear_down_once(Host, Class, Fixture, #{time_limit := TimeLimit} = Options) ->
    TearDown = fun() -> ignore_value(send(instance(Class, Fixture), tearDownOnce)) end,
    case beamtalk_bunit_sandbox:run(Host, TearDown, TimeLimit) of
        {failed, _} = Failed -> [observe(Class, tearDownOnce, fun(_) -> Failed end, Options)];
        _ -> []
    end.

step(Sandbox, Instance, Selector, TimeLimit) ->
    Step = fun() -> ignore_value(send(Instance, Selector)) end,
    case beamtalk_bunit_sandbox:run(Sandbox, Step, TimeLimit) of
        {ok, _} -> passed;
        Stopped -> Stopped
    end.

%% Avoids copying a test's last value out of its process.
ignore_value(_) ->
    ok.

first_failure({failed, _} = Failed, _TornDown) -> Failed;
first_failure(_Tested, {failed, _} = Failed) -> Failed;
first_failure(Tested, _TornDown) -> Tested.

during(Hook, {failed, Failure}) -> {failed, beamtalk_bunit_failure:in_hook(Hook, Failure)};
during(_Hook, Verdict) -> Verdict.

instance(Class, Fixture) ->
    beamtalk_test_case:with_suite_fixture(send(Class, new), Fixture).

send(Receiver, Selector) ->
    beamtalk_dispatch:send(Receiver, Selector, []).
