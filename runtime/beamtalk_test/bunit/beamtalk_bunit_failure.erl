%% Why a test failed, as plain data that both TestResult and the tool can show.
-module(beamtalk_bunit_failure).

-include_lib("beamtalk_runtime/include/beamtalk.hrl").

-export([raised/1, exited/1, died/1, timed_out/2, in_hook/2, new/3]).

-export_type([failure/0]).

-type failure() :: #{
    kind := atom(),
    message := binary(),
    frames := [beamtalk_trace:place()],
    hint => binary(),
    hook => atom(),
    expected => binary(),
    actual => binary()
}.

-spec raised(map()) -> failure().
raised(#{error := #beamtalk_error{kind = Kind, details = Details}} = Exception) ->
    Message = beamtalk_exception:message(Exception),
    Failure = new(Kind, Message, beamtalk_exception:places(Exception)),
    maps:merge(with_hint(Failure, beamtalk_exception:hint(Exception)), comparison(Kind, Details)).

-spec exited(beamtalk_launch:status()) -> failure().
exited(Status) ->
    new(program_exit, ["The test called Program exit: ", integer_to_list(Status)], []).

-spec died(term()) -> failure().
died(killed) ->
    new(process_died, <<"The test's process was killed">>, []);
died(Reason) ->
    Cause = beamtalk_exception:message(beamtalk_exception:wrap(exit, Reason, [])),
    new(process_died, ["The test's process died: ", Cause], []).

%% `Stack` is where the test was when its time ran out.
-spec timed_out(pos_integer(), list()) -> failure().
timed_out(Milliseconds, Stack) ->
    Frames = beamtalk_trace:places(Stack),
    Seconds = string:trim(float_to_list(Milliseconds / 1000, [{decimals, 3}]), trailing, "0"),
    new(time_limit, ["Timed out after ", string:trim(Seconds, trailing, "."), " s"], Frames).

%% Notes that the failure came from setUp or another hook, not from the test itself.
-spec in_hook(atom(), failure()) -> failure().
in_hook(Hook, Failure) ->
    Failure#{hook => Hook}.

-spec new(atom(), iodata(), [beamtalk_trace:place()]) -> failure().
new(Kind, Message, Frames) ->
    #{kind => Kind, message => iolist_to_binary(Message), frames => Frames}.

with_hint(Failure, Hint) when is_binary(Hint) -> Failure#{hint => Hint};
with_hint(Failure, _None) -> Failure.

comparison(assertion_failed, #{expected := Expected, actual := Actual}) when
    is_binary(Expected), is_binary(Actual)
->
    #{expected => Expected, actual => Actual};
comparison(_Kind, _Details) ->
    #{}.
