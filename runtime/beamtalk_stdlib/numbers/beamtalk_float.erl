%% The primitives of Float. A result outside a function's domain raises Erlang's own badarith.
-module(beamtalk_float).

-compile({no_auto_import, [abs/1, floor/1]}).

-export([
    '+'/2, '-'/2, '*'/2, '/'/2, abs/1, 'raisedTo:'/2, sqrt/1, log/1, ln/1, log2/1, log10/1, exp/1,
    sin/1, cos/1, tan/1, sinh/1, cosh/1, tanh/1, asin/1, acos/1, atan/1, 'atan2:'/2, '<'/2, '>'/2,
    '<='/2, '>='/2, rounded/1, ceiling/1, floor/1, truncated/1, printString/1,
    'printShowingDecimalPlaces:'/2
]).

%%% Arithmetic

-spec '+'(float(), term()) -> term().
'+'(Self, Other) -> beamtalk_number:calculate('+', Self, Other).

-spec '-'(float(), term()) -> term().
'-'(Self, Other) -> beamtalk_number:calculate('-', Self, Other).

-spec '*'(float(), term()) -> term().
'*'(Self, Other) -> beamtalk_number:calculate('*', Self, Other).

-spec '/'(float(), term()) -> term().
'/'(Self, Other) -> beamtalk_number:calculate('/', Self, Other).

-spec abs(float()) -> float().
abs(Self) -> erlang:abs(Self).

-spec 'raisedTo:'(float(), term()) -> float().
'raisedTo:'(Self, Exponent) ->
    math:pow(Self, beamtalk_number:argument(Self, 'raisedTo:', Exponent)).

-spec sqrt(float()) -> float().
sqrt(Self) -> math:sqrt(Self).

-spec log(float()) -> float().
log(Self) -> math:log(Self).

-spec ln(float()) -> float().
ln(Self) -> math:log(Self).

-spec log2(float()) -> float().
log2(Self) -> math:log2(Self).

-spec log10(float()) -> float().
log10(Self) -> math:log10(Self).

-spec exp(float()) -> float().
exp(Self) -> math:exp(Self).

%%% Trigonometry

-spec sin(float()) -> float().
sin(Self) -> math:sin(Self).

-spec cos(float()) -> float().
cos(Self) -> math:cos(Self).

-spec tan(float()) -> float().
tan(Self) -> math:tan(Self).

-spec sinh(float()) -> float().
sinh(Self) -> math:sinh(Self).

-spec cosh(float()) -> float().
cosh(Self) -> math:cosh(Self).

-spec tanh(float()) -> float().
tanh(Self) -> math:tanh(Self).

-spec asin(float()) -> float().
asin(Self) -> math:asin(Self).

-spec acos(float()) -> float().
acos(Self) -> math:acos(Self).

-spec atan(float()) -> float().
atan(Self) -> math:atan(Self).

-spec 'atan2:'(float(), term()) -> float().
'atan2:'(Self, X) -> math:atan2(Self, beamtalk_number:argument(Self, 'atan2:', X)).

%%% Comparison

-spec '<'(float(), term()) -> boolean().
'<'(Self, Other) -> Self < Other.

-spec '>'(float(), term()) -> boolean().
'>'(Self, Other) -> Self > Other.

-spec '<='(float(), term()) -> boolean().
'<='(Self, Other) -> Self =< Other.

-spec '>='(float(), term()) -> boolean().
'>='(Self, Other) -> Self >= Other.

%%% Conversion

-spec rounded(float()) -> integer().
rounded(Self) -> round(Self).

-spec ceiling(float()) -> integer().
ceiling(Self) -> ceil(Self).

-spec floor(float()) -> integer().
floor(Self) -> erlang:floor(Self).

-spec truncated(float()) -> integer().
truncated(Self) -> trunc(Self).

-spec 'printShowingDecimalPlaces:'(float(), term()) -> binary().
'printShowingDecimalPlaces:'(Self, Places) -> beamtalk_number:with_decimals(Self, Places).

-spec printString(float()) -> binary().
printString(Self) -> float_to_binary(Self, [short]).
