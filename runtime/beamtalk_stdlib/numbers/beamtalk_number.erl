%% Arithmetic that Integer and Float share. The compiler inlines the operators for numbers, so
%% these run for `perform:` and for an operand that is no number.
-module(beamtalk_number).

-export([calculate/3, argument/3, with_decimals/2]).

-define(MOST_DECIMALS, 100).

%% Division by zero and overflow raise Erlang's own badarith, as the inlined operators do.
-spec calculate('+' | '-' | '*' | '/', number(), term()) -> term().
calculate(Operator, Self, Other) when is_number(Other) ->
    erlang:Operator(Self, Other);
calculate(Operator, Self, Other) ->
    Selector = from_number(Operator),
    case beamtalk_dispatch:responds_to(Other, Selector) of
        true -> beamtalk_dispatch:send1(Other, Selector, Self);
        false -> not_a_number(Operator, Self, Other)
    end.

from_number('+') -> 'plusFromNumber:';
from_number('-') -> 'minusFromNumber:';
from_number('*') -> 'timesFromNumber:';
from_number('/') -> 'divFromNumber:'.

-spec not_a_number(atom(), number(), term()) -> no_return().
not_a_number(Operator, Self, Other) ->
    Error = beamtalk_error:type_error(beamtalk_class:name_of(Self), Operator, "a Number", Other),
    beamtalk_error:raise(beamtalk_error:with_details(Error, #{reason => badarith})).

%% Answers `Value` if it is a number, and otherwise raises a type error that names `Selector`.
-spec argument(number(), atom(), term()) -> number().
argument(_Self, _Selector, Value) when is_number(Value) ->
    Value;
argument(Self, Selector, Value) ->
    beamtalk_error:wrong_type(beamtalk_class:name_of(Self), Selector, <<"a Number">>, Value).

%% It rounds the exact value, in integers: `float_to_binary/2` rounds twice, and refuses large ones.
-spec with_decimals(number(), term()) -> binary().
with_decimals(Self, Places) when is_integer(Places), Places >= 0, Places =< ?MOST_DECIMALS ->
    {Numerator, Denominator} = fraction(abs(Self)),
    Scale = beamtalk_integer:'**'(10, Places),
    Scaled = (2 * Numerator * Scale + Denominator) div (2 * Denominator),
    <<"1", Decimals/binary>> = integer_to_binary(Scale + Scaled rem Scale),
    Sign = [$- || Self < 0, Scaled > 0],
    iolist_to_binary([Sign, integer_to_binary(Scaled div Scale), [[$., Decimals] || Places > 0]]);
with_decimals(Self, Other) ->
    Expected = ["an Integer from 0 to ", integer_to_binary(?MOST_DECIMALS)],
    Class = beamtalk_class:name_of(Self),
    beamtalk_error:wrong_type(Class, 'printShowingDecimalPlaces:', Expected, Other).

fraction(Integer) when is_integer(Integer) ->
    {Integer, 1};
fraction(Float) ->
    case <<Float/float>> of
        <<_:1, 0:11, Mantissa:52>> -> {Mantissa, 1 bsl 1074};
        <<_:1, Exponent:11, Mantissa:52>> -> {((1 bsl 52) + Mantissa) bsl Exponent, 1 bsl 1075}
    end.
