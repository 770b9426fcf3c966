%% Primitives of Queue: an OTP queue, with its size beside it because queue:len/1 counts.
-module(beamtalk_queue).

-export(['class new'/1, 'enqueue:'/2, dequeue/1, peek/1, size/1, printString/1]).

-compile({no_auto_import, [size/1]}).

-type queue() :: #{
    '$beamtalk_class' := 'Queue', queue := queue:queue(), size := non_neg_integer()
}.

-spec 'class new'(term()) -> queue().
'class new'(_Class) -> #{'$beamtalk_class' => 'Queue', queue => queue:new(), size => 0}.

-spec 'enqueue:'(queue(), term()) -> queue().
'enqueue:'(#{queue := Queue, size := Size} = Self, Element) ->
    Self#{queue := queue:in(Element, Queue), size := Size + 1}.

-spec dequeue(queue()) -> {term(), queue()}.
dequeue(#{queue := Queue, size := Size} = Self) ->
    case queue:out(Queue) of
        {{value, Front}, Rest} -> {Front, Self#{queue := Rest, size := Size - 1}};
        {empty, _} -> raise_empty(dequeue)
    end.

-spec peek(queue()) -> term().
peek(#{size := 0}) -> raise_empty(peek);
peek(#{queue := Queue}) -> queue:get(Queue).

-spec size(queue()) -> non_neg_integer().
size(#{size := Size}) -> Size.

-spec printString(queue()) -> binary().
printString(#{queue := Queue}) -> beamtalk_collection:print("Queue(", queue:to_list(Queue), ")").

-spec raise_empty(atom()) -> no_return().
raise_empty(Selector) ->
    Message = ["Queue>>", atom_to_binary(Selector), " failed: the Queue is empty"],
    beamtalk_error:raise(empty_queue, 'Queue', Selector, Message, <<"Check isEmpty first.">>).
