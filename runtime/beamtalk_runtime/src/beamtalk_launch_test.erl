%% Test mode: runs the chosen tests and sends each outcome to the tool, which words them.
-module(beamtalk_launch_test).

-export([run/1]).

-spec run(map()) -> beamtalk_launch:status().
run(#{classes := Names, filter := Filter, jobs := Jobs, time_limit := TimeLimit} = Plan) ->
    #{application := Package, test_application := TestApplication} = Plan,
    %% Loading an application is what makes its classes known by name.
    ok = application:load(TestApplication),
    {ok, Needed} = application:get_key(TestApplication, applications),
    beamtalk_launch_apps:with_dependencies(Package, Needed -- [Package], fun() ->
        Found = beamtalk_bunit:suites([beamtalk_class:named(Name) || Name <- Names]),
        Suites = [
            {Class, [Test || Test <- Tests, matches(Filter, beamtalk_class:name(Class), Test)]}
         || {Class, Tests} <- Found
        ],
        beamtalk_launch_channel:send({planned, count(Suites), count(Found) - count(Suites)}),
        Options = #{jobs => Jobs, time_limit => TimeLimit, observer => fun announce/1},
        _ = beamtalk_bunit:run(Suites, Options),
        beamtalk_launch_channel:send(finished),
        0
    end).

count(Suites) ->
    lists:sum([length(Tests) || {_, Tests} <- Suites]).

matches(<<>>, _Suite, _Test) ->
    true;
matches(Filter, Suite, Test) ->
    Name = <<(atom_to_binary(Suite))/binary, ">>", (atom_to_binary(Test))/binary>>,
    binary:match(Name, Filter) =/= nomatch.

announce({started, Suite, Test}) ->
    beamtalk_launch_channel:send({started, Suite, Test});
announce({ended, #{suite := Suite, test := Test, microseconds := Time, verdict := Verdict}}) ->
    beamtalk_launch_channel:send({ended, Suite, Test, Time, Verdict}).
