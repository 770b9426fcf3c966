%% Arithmetic that Integer and Float share. The compiler inlines the operators for numbers, so
%% these run for `perform:` and for sends that fail.
-module(beamtalk_number).

-export([calculate/3, argument/3]).

%% Division by zero and overflow raise Erlang's own badarith, as the inlined operators do.
-spec calculate('+' | '-' | '*' | '/', number(), term()) -> number().
calculate(Operator, Self, Other) when is_number(Other) ->
    erlang:Operator(Self, Other);
calculate(Operator, Self, Other) ->
    Error = beamtalk_error:type_error(beamtalk_class:name_of(Self), Operator, "a Number", Other),
    beamtalk_error:raise(beamtalk_error:with_details(Error, #{reason => badarith})).

%% Answers `Value` if it is a number, and otherwise raises a type error that names `Selector`.
-spec argument(number(), atom(), term()) -> number().
argument(_Self, _Selector, Value) when is_number(Value) ->
    Value;
argument(Self, Selector, Value) ->
    beamtalk_error:wrong_type(beamtalk_class:name_of(Self), Selector, <<"a Number">>, Value).
