%% TestCase: the assertions, skipping, and the suite's fixture.
-module(beamtalk_test_case).

-include_lib("beamtalk_runtime/include/beamtalk.hrl").

-export([
    'assert:'/2,
    'deny:'/2,
    'assert:equals:'/3,
    'should:raise:'/3,
    'assertOk:'/2,
    'assertError:equals:'/3,
    'fail:'/2,
    'skip:'/2,
    suiteFixture/1
]).
-export([with_suite_fixture/2]).

%% The fixture travels in the instance, so a block that runs in another process still finds it.
-define(FIXTURE, '$beamtalk_suite_fixture').

-spec 'assert:'(map(), term()) -> nil.
'assert:'(_Self, true) -> nil;
'assert:'(_Self, Other) -> mismatch('assert:', <<"true">>, print(Other)).

-spec 'deny:'(map(), term()) -> nil.
'deny:'(_Self, false) -> nil;
'deny:'(_Self, Other) -> mismatch('deny:', <<"false">>, print(Other)).

-spec 'assert:equals:'(map(), term(), term()) -> nil.
'assert:equals:'(_Self, Actual, Expected) ->
    case beamtalk_object:equal(Actual, Expected) of
        true -> nil;
        false -> unequal('assert:equals:', Expected, Actual)
    end.

-spec 'should:raise:'(map(), term(), term()) -> nil.
'should:raise:'(_Self, Block, Expected) when is_function(Block, 0) ->
    Wanted = describe_expected(Expected),
    case beamtalk_exception:attempt(fun() -> evaluate(Block) end) of
        {ok, {returned, Value}} ->
            Returned = <<"no error, and the value ", (print(Value))/binary>>,
            mismatch('should:raise:', Wanted, Returned);
        {ok, {raised, Reason, Exception}} ->
            check_raised(Expected, Wanted, Reason, Exception);
        {error, Exception} ->
            check_raised(Expected, Wanted, thrown, Exception)
    end;
'should:raise:'(_Self, Other, _Expected) ->
    beamtalk_error:wrong_type('TestCase', 'should:raise:', <<"a Block with no arguments">>, Other).

-spec 'assertOk:'(map(), term()) -> term().
'assertOk:'(_Self, #{'$beamtalk_class' := 'Result', isOk := true, okValue := Value}) ->
    Value;
'assertOk:'(_Self, Other) ->
    mismatch('assertOk:', <<"an ok Result">>, print(Other)).

-spec 'assertError:equals:'(map(), term(), term()) -> nil.
'assertError:equals:'(_Self, #{'$beamtalk_class' := 'Result', isOk := false} = Result, Expected) ->
    #{errReason := Reason} = Result,
    case beamtalk_object:equal(Reason, Expected) of
        true -> nil;
        false -> unequal('assertError:equals:', Expected, Reason)
    end;
'assertError:equals:'(_Self, Other, Expected) ->
    mismatch('assertError:equals:', print(beamtalk_result:error(Expected)), print(Other)).

-spec 'fail:'(map(), term()) -> no_return().
'fail:'(_Self, Message) ->
    beamtalk_error:raise(assertion_failed, 'TestCase', 'fail:', beamtalk_console:text(Message)).

-spec 'skip:'(map(), term()) -> no_return().
'skip:'(_Self, Reason) ->
    %% A skip is thrown as a `^` is, so that no handler in the test can catch it.
    throw({'$beamtalk_return', bunit_skip, beamtalk_console:text(Reason)}).

-spec suiteFixture(map()) -> term().
suiteFixture(Self) ->
    maps:get(?FIXTURE, Self, nil).

-spec with_suite_fixture(map(), term()) -> map().
with_suite_fixture(Instance, nil) -> Instance;
with_suite_fixture(Instance, Fixture) -> Instance#{?FIXTURE => Fixture}.

%% Keeps the Erlang reason, since a test may expect `#badarith` where a handler sees a TypeError.
evaluate(Block) ->
    try
        {returned, Block()}
    catch
        Class:Reason:Stack when Class =/= throw ->
            {raised, Reason, beamtalk_exception:wrap(Class, Reason, Stack)}
    end.

describe_expected(Kind) when is_atom(Kind) ->
    <<"an error of kind ", (print(Kind))/binary>>;
describe_expected({beamtalk_object, _, _, class} = Class) ->
    <<"an error of class ", (atom_to_binary(beamtalk_class:name(Class)))/binary>>;
describe_expected(Other) ->
    Wanted = <<"a Symbol or an exception class">>,
    beamtalk_error:wrong_type('TestCase', 'should:raise:', Wanted, Other).

check_raised(Expected, Wanted, Reason, #{error := #beamtalk_error{kind = Kind}} = Exception) ->
    case is_expected(Expected, Reason, Exception) of
        true ->
            nil;
        false ->
            Message = beamtalk_exception:message(Exception),
            Raised = <<(describe_expected(Kind))/binary, ": ", Message/binary>>,
            mismatch('should:raise:', Wanted, Raised)
    end.

%% `#beamtalk_error` stands for an error of any kind.
is_expected(beamtalk_error, _Reason, _Exception) ->
    true;
is_expected(Expected, Reason, #{error := Error}) when is_atom(Expected) ->
    #beamtalk_error{kind = Kind, details = Details} = Error,
    lists:member(Expected, [Kind, tag(Reason), tag(maps:get(reason, Details, Kind))]);
is_expected(Class, _Reason, Exception) ->
    beamtalk_class:is_kind_of(Exception, beamtalk_class:name(Class)).

tag(Reason) when tuple_size(Reason) > 0 -> element(1, Reason);
tag(Reason) -> Reason.

-spec unequal(atom(), term(), term()) -> no_return().
unequal(Selector, Expected, Actual) ->
    case {print(Expected), print(Actual)} of
        {Same, Same} -> mismatch(Selector, print_exactly(Expected), print_exactly(Actual));
        {Wanted, Got} -> mismatch(Selector, Wanted, Got)
    end.

-spec mismatch(atom(), binary(), binary()) -> no_return().
mismatch(Selector, Expected, Actual) ->
    beamtalk_error:raise(#beamtalk_error{
        kind = assertion_failed,
        class = 'TestCase',
        selector = Selector,
        message = <<"Expected ", Expected/binary, ", got ", Actual/binary>>,
        details = #{expected => Expected, actual => Actual}
    }).

%% A broken `printString` must not hide the failed assertion.
print(Value) ->
    case beamtalk_exception:attempt(fun() -> beamtalk_print:print_string(Value) end) of
        {ok, Text} when is_binary(Text) -> Text;
        _ -> as_erlang(Value)
    end.

%% For two values that differ and yet print alike.
print_exactly(Value) ->
    <<(print(Value))/binary, " (in Erlang, ", (as_erlang(Value))/binary, ")">>.

as_erlang(Value) ->
    unicode:characters_to_binary(io_lib:format("~0tp", [Value])).
