%% TestResult: the counts and failures of a run.
-module(beamtalk_test_result).

-export([new/2, passed/1, skipped/1, duration/1, failures/1]).

-spec new([beamtalk_bunit:outcome()], non_neg_integer()) -> map().
new(Outcomes, Microseconds) ->
    #{
        '$beamtalk_class' => 'TestResult',
        passed => length([Test || #{verdict := passed, test := Test} <- Outcomes]),
        skipped => length([Test || #{verdict := {skipped, _}, test := Test} <- Outcomes]),
        failures => [
            #{class => Suite, name => Test, error => message(Failure)}
         || #{suite := Suite, test := Test, verdict := {failed, Failure}} <- Outcomes
        ],
        duration => Microseconds / 1.0e6
    }.

-spec passed(map()) -> non_neg_integer().
passed(#{passed := Count}) -> Count.

-spec skipped(map()) -> non_neg_integer().
skipped(#{skipped := Count}) -> Count.

-spec duration(map()) -> float().
duration(#{duration := Seconds}) -> Seconds.

-spec failures(map()) -> [map()].
failures(#{failures := Failures}) -> Failures.

message(#{hook := Hook, message := Message}) ->
    <<(atom_to_binary(Hook))/binary, " failed: ", Message/binary>>;
message(#{message := Message}) ->
    Message.
