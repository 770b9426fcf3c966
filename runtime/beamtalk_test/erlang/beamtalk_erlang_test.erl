%% What EUnit and Common Test share: their options, and how they report an outcome.
-module(beamtalk_erlang_test).

-export([started/3, ended/5, placed/3, with_own_limit/1]).

-export_type([options/0]).

-type options() :: #{
    filter := binary(),
    chooses := fun((module(), binary()) -> boolean()),
    time_limit := timeout(),
    observer := fun((tuple()) -> term()),
    atom() => term()
}.

%% Reports that a test has started, and answers the time, for `ended/5`.
-spec started(module(), binary(), options()) -> integer().
started(Suite, Test, #{observer := Observer}) ->
    Observer({started, Suite, Test}),
    erlang:monotonic_time(microsecond).

-spec ended(module(), binary(), integer(), beamtalk_bunit:verdict(), options()) -> ok.
ended(Suite, Test, Start, Verdict, #{observer := Observer}) ->
    Time = erlang:monotonic_time(microsecond) - Start,
    Observer({ended, #{suite => Suite, test => Test, verdict => Verdict, microseconds => Time}}),
    ok.

%% A tail call or a kill leaves no frame in the test. Then its own line is the place to show,
%% or failing that the line of the function's definition.
-spec placed(beamtalk_bunit:verdict(), mfa(), non_neg_integer()) -> beamtalk_bunit:verdict().
placed({failed, #{frames := Frames} = Failure}, {Module, Function, Arity} = Definition, Line) ->
    File = <<(atom_to_binary(Module))/binary, ".erl">>,
    Extra = [
        {Module, Function, Arity, [{file, File}, {line, Found}]}
     || [] =:= [Frame || #{file := Other} = Frame <- Frames, Other =:= File],
        Found <- lines(Definition, Line)
    ],
    {failed, Failure#{frames := Frames ++ beamtalk_trace:places(Extra)}};
placed(Verdict, _Definition, _Line) ->
    Verdict.

lines({Module, Function, Arity}, 0) ->
    case beam_lib:chunks(code:which(Module), [abstract_code]) of
        {ok, {_, [{_, {_, Forms}}]}} ->
            [erl_anno:line(At) || {function, At, F, A, _} <- Forms, F =:= Function, A =:= Arity];
        _ ->
            []
    end;
lines(_Definition, Line) ->
    [Line].

%% For a test that sets its own time limit, which `--timeout` does not change.
-spec with_own_limit(beamtalk_bunit:verdict()) -> beamtalk_bunit:verdict().
with_own_limit({failed, #{kind := time_limit} = Failure}) ->
    {failed, Failure#{hint => <<"if it is only slow, raise the limit that the test sets">>}};
with_own_limit(Verdict) ->
    Verdict.
