%% Test mode: runs the chosen tests and sends each outcome to the tool, which reports it.
-module(beamtalk_launch_test).

-export([run/1]).

-spec run(map()) -> beamtalk_launch:status().
run(#{application := Package, test_application := TestApplication} = Plan) ->
    {ok, Needed} = application:get_key(TestApplication, applications),
    beamtalk_launch_apps:with_dependencies(Package, Needed -- [Package], fun() ->
        bunit(Plan),
        eunit(Plan),
        %% Last, because it changes the working directory and the logger's handlers.
        common_test(Plan),
        beamtalk_launch_channel:send(finished),
        0
    end).

bunit(#{classes := Names, filter := Filter, jobs := Jobs, time_limit := TimeLimit}) ->
    Found = beamtalk_bunit:suites([beamtalk_class:named(Name) || Name <- Names]),
    Suites = [
        {Class, [Test || Test <- Tests, matches(Filter, beamtalk_class:name(Class), Test)]}
     || {Class, Tests} <- Found
    ],
    announce({filtered_out, count(Found) - count(Suites)}),
    announce({running, count(Suites), <<"test">>}),
    _ = beamtalk_bunit:run(Suites, #{
        jobs => Jobs, time_limit => TimeLimit, observer => fun announce/1
    }),
    ok.

eunit(#{eunit_modules := Candidates} = Plan) ->
    Modules = lists:filter(fun beamtalk_eunit_set:has_tests/1, Candidates),
    announce({running, length(Modules), <<"EUnit module">>}),
    lists:foreach(fun(Module) -> beamtalk_eunit:run(Module, options(Plan)) end, Modules).

common_test(#{ct_suites := Suites, ct_logs := Logs} = Plan) ->
    beamtalk_ct:run(Suites, Logs, options(Plan)).

options(#{filter := Filter, time_limit := TimeLimit}) ->
    Chooses = fun(Suite, Test) -> matches(Filter, Suite, Test) end,
    #{filter => Filter, chooses => Chooses, time_limit => TimeLimit, observer => fun announce/1}.

count(Suites) ->
    lists:sum([length(Tests) || {_, Tests} <- Suites]).

matches(<<>>, _Suite, _Test) ->
    true;
matches(Filter, Suite, Test) when is_atom(Test) ->
    matches(Filter, Suite, atom_to_binary(Test));
matches(Filter, Suite, Test) ->
    binary:match(<<(atom_to_binary(Suite))/binary, ">>", Test/binary>>, Filter) =/= nomatch.

announce({ended, #{suite := Suite, test := Test, microseconds := Time, verdict := Verdict}}) ->
    %% The tool writes the outcome to the same stream.
    beamtalk_stdio:flush(),
    beamtalk_launch_channel:send({ended, Suite, Test, Time, Verdict});
announce(Event) ->
    beamtalk_launch_channel:send(Event).
