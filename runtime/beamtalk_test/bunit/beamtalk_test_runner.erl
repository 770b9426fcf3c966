%% TestRunner: runs tests from Beamtalk code, and answers a TestResult.
-module(beamtalk_test_runner).

-export(['class runAll:'/2, 'class run:'/2, 'class run:method:'/3]).

-define(TIME_LIMIT, 30000).

-spec 'class runAll:'(term(), term()) -> map().
'class runAll:'(_Runner, Jobs) when is_integer(Jobs), Jobs >= 0 ->
    run(beamtalk_bunit:suites(beamtalk_class:all()), Jobs);
'class runAll:'(_Runner, Other) ->
    beamtalk_error:wrong_type('TestRunner', 'runAll:', <<"an Integer of 0 or more">>, Other).

-spec 'class run:'(term(), term()) -> map().
'class run:'(_Runner, Class) ->
    ok = check_test_class('run:', Class),
    run(beamtalk_bunit:suites([Class]), 1).

-spec 'class run:method:'(term(), term(), term()) -> map().
'class run:method:'(_Runner, Class, Test) when is_atom(Test) ->
    ok = check_test_class('run:method:', Class),
    run([{Class, [Test]}], 1);
'class run:method:'(_Runner, _Class, Other) ->
    beamtalk_error:wrong_type('TestRunner', 'run:method:', <<"a Symbol">>, Other).

check_test_class(Selector, Class) ->
    case is_test_class(Class) of
        true -> ok;
        false -> beamtalk_error:wrong_type('TestRunner', Selector, <<"a TestCase class">>, Class)
    end.

is_test_class({beamtalk_object, _, _, class} = Class) ->
    beamtalk_class:inherits_from(Class, 'TestCase');
is_test_class(_) ->
    false.

run(Suites, Jobs) ->
    Options = #{jobs => Jobs, time_limit => ?TIME_LIMIT, observer => fun(_) -> ok end},
    {Microseconds, Outcomes} = timer:tc(fun() -> beamtalk_bunit:run(Suites, Options) end),
    beamtalk_test_result:new(Outcomes, Microseconds).
