%% The primitives of Integer.
-module(beamtalk_integer).

-compile({no_auto_import, [abs/1]}).

-export([
    '+'/2, '-'/2, '*'/2, '/'/2, 'div:'/2, '%'/2, '**'/2, 'raisedTo:'/2, abs/1, factorial/1,
    'gcd:'/2, 'lcm:'/2, sqrt/1, log/1, ln/1, log2/1, log10/1, exp/1, '<'/2, '>'/2, '<='/2, '>='/2,
    'bitAnd:'/2, 'bitOr:'/2, 'bitXor:'/2, 'bitShift:'/2, bitNot/1, 'timesRepeat:'/2, 'to:do:'/3,
    'to:by:do:'/4, 'to:'/2, 'to:by:'/3, asFloat/1, asString/1, printString/1, isLetter/1, isDigit/1,
    isUppercase/1, isLowercase/1, isWhitespace/1,
    'printShowingDecimalPlaces:'/2
]).

%%% Arithmetic

-spec '+'(integer(), term()) -> term().
'+'(Self, Other) -> beamtalk_number:calculate('+', Self, Other).

-spec '-'(integer(), term()) -> term().
'-'(Self, Other) -> beamtalk_number:calculate('-', Self, Other).

-spec '*'(integer(), term()) -> term().
'*'(Self, Other) -> beamtalk_number:calculate('*', Self, Other).

-spec '/'(integer(), term()) -> term().
'/'(Self, Other) -> beamtalk_number:calculate('/', Self, Other).

-spec 'div:'(integer(), term()) -> integer().
'div:'(Self, Divisor) -> Self div integer('div:', Divisor).

-spec '%'(integer(), term()) -> integer().
'%'(Self, Divisor) -> Self rem integer('%', Divisor).

-spec '**'(integer(), term()) -> number().
'**'(Self, Exponent) -> power(Self, beamtalk_number:argument(Self, '**', Exponent)).

-spec 'raisedTo:'(integer(), term()) -> number().
'raisedTo:'(Self, Exponent) -> power(Self, beamtalk_number:argument(Self, 'raisedTo:', Exponent)).

power(Base, Exponent) when is_float(Exponent); Exponent < 0 -> math:pow(Base, Exponent);
power(_Base, 0) -> 1;
power(Base, 1) -> Base;
power(Base, Exponent) when Exponent band 1 =:= 0 -> power(Base * Base, Exponent bsr 1);
power(Base, Exponent) -> Base * power(Base * Base, Exponent bsr 1).

-spec abs(integer()) -> non_neg_integer().
abs(Self) -> erlang:abs(Self).

-spec factorial(integer()) -> pos_integer().
factorial(Self) when Self >= 0 ->
    factorial(Self, 1);
factorial(Self) ->
    Message = ["factorial needs an Integer of 0 or more, not ", integer_to_binary(Self)],
    beamtalk_error:raise(user_error, 'Integer', factorial, Message).

factorial(0, Product) -> Product;
factorial(N, Product) -> factorial(N - 1, N * Product).

-spec 'gcd:'(integer(), term()) -> non_neg_integer().
'gcd:'(Self, Other) -> gcd(Self, integer('gcd:', Other)).

-spec 'lcm:'(integer(), term()) -> non_neg_integer().
'lcm:'(_Self, 0) -> 0;
'lcm:'(Self, Other) -> abs(Self div gcd(Self, integer('lcm:', Other)) * Other).

gcd(A, 0) -> abs(A);
gcd(A, B) -> gcd(B, A rem B).

-spec sqrt(integer()) -> float().
sqrt(Self) -> math:sqrt(Self).

-spec log(integer()) -> float().
log(Self) -> math:log(Self).

-spec ln(integer()) -> float().
ln(Self) -> math:log(Self).

-spec log2(integer()) -> float().
log2(Self) -> math:log2(Self).

-spec log10(integer()) -> float().
log10(Self) -> math:log10(Self).

-spec exp(integer()) -> float().
exp(Self) -> math:exp(Self).

%%% Comparison

-spec '<'(integer(), term()) -> boolean().
'<'(Self, Other) -> Self < Other.

-spec '>'(integer(), term()) -> boolean().
'>'(Self, Other) -> Self > Other.

-spec '<='(integer(), term()) -> boolean().
'<='(Self, Other) -> Self =< Other.

-spec '>='(integer(), term()) -> boolean().
'>='(Self, Other) -> Self >= Other.

%%% Bits

-spec 'bitAnd:'(integer(), term()) -> integer().
'bitAnd:'(Self, Other) -> Self band integer('bitAnd:', Other).

-spec 'bitOr:'(integer(), term()) -> integer().
'bitOr:'(Self, Other) -> Self bor integer('bitOr:', Other).

-spec 'bitXor:'(integer(), term()) -> integer().
'bitXor:'(Self, Other) -> Self bxor integer('bitXor:', Other).

-spec 'bitShift:'(integer(), term()) -> integer().
'bitShift:'(Self, Places) -> Self bsl integer('bitShift:', Places).

-spec bitNot(integer()) -> integer().
bitNot(Self) -> bnot Self.

%%% Loops and intervals

-spec 'timesRepeat:'(integer(), fun(() -> term())) -> nil.
'timesRepeat:'(Self, Block) when Self > 0 ->
    Block(),
    'timesRepeat:'(Self - 1, Block);
'timesRepeat:'(_Self, _Block) ->
    nil.

-spec 'to:do:'(integer(), term(), fun((number()) -> term())) -> nil.
'to:do:'(Self, Stop, Block) ->
    count(Self, beamtalk_number:argument(Self, 'to:do:', Stop), 1, Block).

-spec 'to:by:do:'(integer(), term(), term(), fun((number()) -> term())) -> nil.
'to:by:do:'(Self, Stop, Step, Block) ->
    Last = beamtalk_number:argument(Self, 'to:by:do:', Stop),
    count(Self, Last, beamtalk_number:argument(Self, 'to:by:do:', Step), Block).

count(Index, Stop, Step, Block) when Step > 0, Index =< Stop; Step < 0, Index >= Stop ->
    Block(Index),
    count(Index + Step, Stop, Step, Block);
count(_Index, _Stop, _Step, _Block) ->
    nil.

-spec 'to:'(integer(), term()) -> map().
'to:'(Self, Stop) -> interval('to:', Self, Stop, 1).

-spec 'to:by:'(integer(), term(), term()) -> map().
'to:by:'(_Self, _Stop, Step) when Step == 0 ->
    Hint = "Use a positive step to count up, or a negative one to count down.",
    beamtalk_error:raise(user_error, 'Integer', 'to:by:', "The step must not be zero", Hint);
'to:by:'(Self, Stop, Step) ->
    interval('to:by:', Self, Stop, Step).

interval(Selector, From, To, Step) ->
    #{
        '$beamtalk_class' => 'Interval',
        from => From,
        to => beamtalk_number:argument(From, Selector, To),
        step => beamtalk_number:argument(From, Selector, Step)
    }.

%%% Conversion

-spec asFloat(integer()) -> float().
asFloat(Self) -> float(Self).

-spec asString(integer()) -> binary().
asString(Self) -> integer_to_binary(Self).

-spec 'printShowingDecimalPlaces:'(integer(), term()) -> binary().
'printShowingDecimalPlaces:'(Self, Places) -> beamtalk_number:with_decimals(Self, Places).

-spec printString(integer()) -> binary().
printString(Self) -> integer_to_binary(Self).

%%% The receiver as a code point

-spec isLetter(integer()) -> boolean().
isLetter(Self) -> beamtalk_character:isLetter(Self).

-spec isDigit(integer()) -> boolean().
isDigit(Self) -> beamtalk_character:isDigit(Self).

-spec isUppercase(integer()) -> boolean().
isUppercase(Self) -> beamtalk_character:isUppercase(Self).

-spec isLowercase(integer()) -> boolean().
isLowercase(Self) -> beamtalk_character:isLowercase(Self).

-spec isWhitespace(integer()) -> boolean().
isWhitespace(Self) -> beamtalk_character:isWhitespace(Self).

integer(_Selector, Value) when is_integer(Value) -> Value;
integer(Selector, Value) -> beamtalk_error:wrong_type('Integer', Selector, <<"an Integer">>, Value).
