%% Primitives of Stream. A stream holds a generator: a fun that gives the next element and the
%% generator of the rest, or `done`.
-module(beamtalk_stream).

-export([from_list/1, from_generator/2, from_generator/3]).
-export(['class from:'/2, 'class from:by:'/3, 'class on:'/2]).
-export(['select:'/2, 'reject:'/2, 'collect:'/2, 'drop:'/2]).
-export(['take:'/2, 'do:'/2, 'inject:into:'/3, asList/1]).
-export(['detect:ifNone:'/3, 'anySatisfy:'/2, 'allSatisfy:'/2, printString/1]).
-export_type([stream/0, generator/0]).

-type generator() :: fun(() -> {term(), generator()} | done).
-type stream() :: #{
    '$beamtalk_class' := 'Stream',
    generator := generator(),
    description := binary(),
    finalizer := fun(() -> term())
}.

%%% Sources

-spec from_list(list()) -> stream().
from_list(List) -> from_generator(listed(List), <<"Stream(on: [...])">>).

%% `Description` is the stream's printString.
-spec from_generator(generator(), iodata()) -> stream().
from_generator(Generator, Description) -> from_generator(Generator, Description, fun() -> ok end).

%% `Finalizer` runs whenever an operation that reads the stream ends, however it ends.
-spec from_generator(generator(), iodata(), fun(() -> term())) -> stream().
from_generator(Generator, Description, Finalizer) ->
    #{
        '$beamtalk_class' => 'Stream',
        generator => Generator,
        description => iolist_to_binary(Description),
        finalizer => Finalizer
    }.

-spec 'class from:'(term(), term()) -> stream().
'class from:'(_Class, Start) when is_number(Start) ->
    Description = ["Stream(from: ", beamtalk_print:print_string(Start), ")"],
    from_generator(fun() -> iterate(Start, fun(N) -> N + 1 end) end, Description);
'class from:'(_Class, Other) ->
    beamtalk_error:wrong_type('Stream', 'from:', <<"a Number">>, Other).

-spec 'class from:by:'(term(), term(), term()) -> stream().
'class from:by:'(_Class, Start, Block) ->
    Step = block(Block, 1, 'from:by:'),
    Description = ["Stream(from: ", beamtalk_print:print_string(Start), " by: [...])"],
    from_generator(fun() -> iterate(Start, Step) end, Description).

-spec 'class on:'(term(), term()) -> stream().
'class on:'(_Class, #{'$beamtalk_class' := 'Stream'} = Stream) -> Stream;
'class on:'(_Class, Items) -> from_list(beamtalk_collection:elements(Items, 'Stream', 'on:')).

iterate(Value, Step) -> {Value, fun() -> iterate(Step(Value), Step) end}.

listed([Element | Rest]) -> fun() -> {Element, listed(Rest)} end;
listed([]) -> fun() -> done end.

%%% Lazy operations

-spec 'select:'(stream(), term()) -> stream().
'select:'(#{generator := Next} = Stream, Block) ->
    stage(Stream, filtered(Next, block(Block, 1, 'select:'), true, 'select:'), "select: [...]").

-spec 'reject:'(stream(), term()) -> stream().
'reject:'(#{generator := Next} = Stream, Block) ->
    stage(Stream, filtered(Next, block(Block, 1, 'reject:'), false, 'reject:'), "reject: [...]").

-spec 'collect:'(stream(), term()) -> stream().
'collect:'(#{generator := Next} = Stream, Block) ->
    stage(Stream, mapped(Next, block(Block, 1, 'collect:')), "collect: [...]").

-spec 'drop:'(stream(), term()) -> stream().
'drop:'(#{generator := Next} = Stream, Count) ->
    Skipped = beamtalk_collection:check_count(Count, 'Stream', 'drop:'),
    stage(Stream, fun() -> skip(Next(), Skipped) end, ["drop: ", integer_to_binary(Skipped)]).

stage(#{description := Source} = Stream, Generator, Label) ->
    Stream#{generator := Generator, description := iolist_to_binary([Source, " | ", Label])}.

filtered(Next, Block, Keep, Selector) ->
    fun() ->
        case seek(Next(), Block, Keep, Selector) of
            {Element, Rest} -> {Element, filtered(Rest, Block, Keep, Selector)};
            done -> done
        end
    end.

mapped(Next, Block) ->
    fun() ->
        case Next() of
            {Element, Rest} -> {Block(Element), mapped(Rest, Block)};
            done -> done
        end
    end.

skip({_, Rest}, Count) when Count > 0 -> skip(Rest(), Count - 1);
skip(Step, _Count) -> Step.

%% Advances to the first element for which the block answers `Wanted`.
seek({Element, Rest} = Step, Block, Wanted, Selector) ->
    case Block(Element) of
        Wanted -> Step;
        Answer when is_boolean(Answer) -> seek(Rest(), Block, Wanted, Selector);
        Other -> beamtalk_collection:not_boolean('Stream', Selector, Other)
    end;
seek(done, _Block, _Wanted, _Selector) ->
    done.

%%% Operations that read the stream

-spec 'take:'(stream(), term()) -> list().
'take:'(Stream, Count) ->
    Wanted = beamtalk_collection:check_count(Count, 'Stream', 'take:'),
    read(Stream, fun(Next) -> take(Next, Wanted) end).

take(_Next, 0) ->
    [];
take(Next, Count) ->
    case Next() of
        {Element, Rest} -> [Element | take(Rest, Count - 1)];
        done -> []
    end.

-spec 'do:'(stream(), term()) -> nil.
'do:'(Stream, Block) ->
    Visit = block(Block, 1, 'do:'),
    _ = 'inject:into:'(Stream, nil, fun(_, Element) -> Visit(Element) end),
    nil.

-spec 'inject:into:'(stream(), term(), term()) -> term().
'inject:into:'(Stream, Initial, Block) ->
    Combine = block(Block, 2, 'inject:into:'),
    read(Stream, fun(Next) -> fold(Next(), Initial, Combine) end).

fold({Element, Rest}, Acc, Block) ->
    %% Bound first, so that the block has run before the next element is pulled.
    Combined = Block(Acc, Element),
    fold(Rest(), Combined, Block);
fold(done, Acc, _Block) ->
    Acc.

-spec asList(stream()) -> list().
asList(Stream) ->
    lists:reverse('inject:into:'(Stream, [], fun(Seen, Element) -> [Element | Seen] end)).

-spec 'detect:ifNone:'(stream(), term(), term()) -> term().
'detect:ifNone:'(Stream, Block, IfNone) ->
    case find(Stream, Block, true, 'detect:ifNone:') of
        {Element, _} -> Element;
        done -> (block(IfNone, 0, 'detect:ifNone:'))()
    end.

-spec 'anySatisfy:'(stream(), term()) -> boolean().
'anySatisfy:'(Stream, Block) -> find(Stream, Block, true, 'anySatisfy:') =/= done.

-spec 'allSatisfy:'(stream(), term()) -> boolean().
'allSatisfy:'(Stream, Block) -> find(Stream, Block, false, 'allSatisfy:') =:= done.

find(Stream, Block, Wanted, Selector) ->
    Test = block(Block, 1, Selector),
    read(Stream, fun(Next) -> seek(Next(), Test, Wanted, Selector) end).

read(#{generator := Next, finalizer := Finalizer}, Reader) ->
    try
        Reader(Next)
    after
        Finalizer()
    end.

-spec printString(stream()) -> binary().
printString(#{description := Description}) -> Description.

block(Block, Arity, _Selector) when is_function(Block, Arity) -> Block;
block(Other, Arity, Selector) -> beamtalk_collection:bad_block('Stream', Selector, Arity, Other).
