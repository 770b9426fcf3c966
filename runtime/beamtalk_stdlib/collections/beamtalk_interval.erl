%% Primitives of Interval, which computes its elements from its bounds and step.
-module(beamtalk_interval).

-export([size/1, 'at:'/2, 'includes:'/2, 'do:'/2, 'inject:into:'/3, asList/1]).

-compile({no_auto_import, [size/1]}).

-type interval() :: #{'$beamtalk_class' := 'Interval', from := _, to := _, step := _}.

-spec size(interval()) -> non_neg_integer().
size(#{from := From, to := To, step := Step}) when
    is_number(From), is_number(To), is_number(Step), Step /= 0
->
    case To - From of
        Span when Span * Step < 0 -> 0;
        Span when is_integer(Span), is_integer(Step) -> Span div Step + 1;
        Span -> floor(Span / Step) + 1
    end;
size(Interval) ->
    Expected = <<"numbers as bounds and a step other than 0">>,
    beamtalk_error:wrong_type('Interval', size, Expected, Interval).

-spec 'at:'(interval(), term()) -> number().
'at:'(#{from := From, step := Step} = Interval, Index) ->
    case size(Interval) of
        Size when is_integer(Index), Index >= 1, Index =< Size -> From + (Index - 1) * Step;
        Size -> beamtalk_collection:bad_index('Interval', 'at:', Index, Size)
    end.

-spec 'includes:'(interval(), term()) -> boolean().
'includes:'(#{from := From, step := Step} = Interval, Wanted) when
    is_integer(From), is_integer(Step), is_integer(Wanted)
->
    Size = size(Interval),
    Steps = (Wanted - From) div Step,
    Steps >= 0 andalso Steps < Size andalso From + Steps * Step =:= Wanted;
'includes:'(#{from := From, step := Step}, _Wanted) when is_integer(From), is_integer(Step) ->
    false;
'includes:'(Interval, Wanted) ->
    lists:member(Wanted, asList(Interval)).

%% The loops multiply rather than add up steps, so that a Float step gathers no error.
-spec 'do:'(interval(), term()) -> nil.
'do:'(#{from := From, step := Step} = Interval, Block) when is_function(Block, 1) ->
    each(0, size(Interval), From, Step, Block);
'do:'(_Interval, Other) ->
    beamtalk_collection:bad_block('Interval', 'do:', 1, Other).

each(Size, Size, _From, _Step, _Block) ->
    nil;
each(Done, Size, From, Step, Block) ->
    _ = Block(From + Done * Step),
    each(Done + 1, Size, From, Step, Block).

-spec 'inject:into:'(interval(), term(), term()) -> term().
'inject:into:'(#{from := From, step := Step} = Interval, Acc, Block) when is_function(Block, 2) ->
    fold(0, size(Interval), From, Step, Block, Acc);
'inject:into:'(_Interval, _Acc, Other) ->
    beamtalk_collection:bad_block('Interval', 'inject:into:', 2, Other).

fold(Size, Size, _From, _Step, _Block, Acc) ->
    Acc;
fold(Done, Size, From, Step, Block, Acc) ->
    fold(Done + 1, Size, From, Step, Block, Block(Acc, From + Done * Step)).

-spec asList(interval()) -> [number()].
asList(#{from := From, step := Step} = Interval) -> to_list(size(Interval) - 1, From, Step, []).

to_list(-1, _From, _Step, List) -> List;
to_list(Steps, From, Step, List) -> to_list(Steps - 1, From, Step, [From + Steps * Step | List]).
