%% The primitives of ProtoObject and Object.
-module(beamtalk_object).

-include_lib("beamtalk_runtime/include/beamtalk.hrl").

-export([equal/2, field/2, argument_list/1]).
-export(['=='/2, '/='/2, '=:='/2, '=/='/2, class/1, 'doesNotUnderstand:args:'/3]).
-export(['perform:'/2, 'perform:withArguments:'/3, 'perform:withArguments:timeout:'/4]).
-export(['class new'/1, printString/1, hash/1, 'equals:'/2, 'respondsTo:'/2, 'isKindOf:'/2]).
-export([fieldNames/1, 'fieldAt:'/2, 'fieldAt:put:'/3, 'error:'/2, inspect/1]).
-export(['ifNotNil:'/2, 'then:'/2, await/1, 'await:'/2]).
-export(['hasField:'/2, 'clearField:'/2]).

-define(IS_ACTOR(Value),
    (is_record(Value, beamtalk_object) andalso not is_atom(Value#beamtalk_object.pid))
).

%% Identical values are always equal, so `equals:` is sent only to those that differ.
-spec equal(term(), term()) -> boolean().
equal(Same, Same) -> true;
equal(#{'$beamtalk_class' := _} = Left, Right) -> ask_equal(Left, Right);
equal(Left, Right) when ?IS_ACTOR(Left) -> ask_equal(Left, Right);
equal(_Left, _Right) -> false.

ask_equal(Left, Right) ->
    beamtalk_dispatch:responds_to(Left, 'equals:') andalso
        beamtalk_dispatch:send1(Left, 'equals:', Right) =:= true.

%% `other.name`
-spec field(term(), atom()) -> term().
field(#{'$beamtalk_class' := _} = Value, Name) when is_map_key(Name, Value) ->
    map_get(Name, Value);
field(Other, Name) ->
    Class = beamtalk_class:name_of(Other),
    Message = [atom_to_binary(Class), " has no readable field '", atom_to_binary(Name), $'],
    Hint = <<"Send it a message instead; to end a statement, put a space after the period">>,
    beamtalk_error:raise(does_not_understand, Class, Name, Message, Hint).

-spec argument_list(term()) -> [term()].
argument_list(List) when is_list(List) ->
    List;
argument_list(Other) ->
    case not is_binary(Other) andalso beamtalk_class:is_kind_of(Other, 'Collection') of
        true -> beamtalk_dispatch:send0(Other, asList);
        false -> beamtalk_error:wrong_type('Object', 'withArguments:', <<"a List">>, Other)
    end.

-spec '=='(term(), term()) -> boolean().
'=='(Left, Right) ->
    Left == Right.

-spec '/='(term(), term()) -> boolean().
'/='(Left, Right) ->
    Left /= Right.

-spec '=:='(term(), term()) -> boolean().
'=:='(Left, Right) ->
    Left =:= Right.

-spec '=/='(term(), term()) -> boolean().
'=/='(Left, Right) ->
    Left =/= Right.

%% A metaclass answers itself as its class.
-spec class(term()) -> beamtalk_class:t().
class(#beamtalk_object{pid = metaclass} = Metaclass) -> Metaclass;
class(Value) -> beamtalk_class:of_value(Value).

%% Plain Erlang data, such as a Tuple, has no ordering methods but still compares in term order.
-spec 'doesNotUnderstand:args:'(term(), atom(), [term()]) -> boolean().
'doesNotUnderstand:args:'(Receiver, Selector, Arguments) ->
    case {has_term_order(Receiver), Selector, Arguments} of
        {true, '<', [Other]} -> Receiver < Other;
        {true, '>', [Other]} -> Receiver > Other;
        {true, '<=', [Other]} -> Receiver =< Other;
        {true, '>=', [Other]} -> Receiver >= Other;
        _ -> beamtalk_error:raise(beamtalk_not_understood:new(Receiver, Selector))
    end.

has_term_order(#{'$beamtalk_class' := _}) -> false;
has_term_order({Tag, _, _, _}) when Tag =:= beamtalk_object; Tag =:= beamtalk_supervisor -> false;
has_term_order(Value) -> Value =/= nil.

-spec 'perform:'(term(), atom()) -> term().
'perform:'(Receiver, Selector) ->
    'perform:withArguments:'(Receiver, Selector, []).

-spec 'perform:withArguments:'(term(), term(), term()) -> term().
'perform:withArguments:'(Receiver, Selector, Arguments) when is_atom(Selector) ->
    beamtalk_dispatch:send(Receiver, Selector, argument_list(Arguments));
'perform:withArguments:'(Receiver, Other, _Arguments) ->
    beamtalk_error:wrong_type(beamtalk_class:name_of(Receiver), 'perform:', <<"a Symbol">>, Other).

-spec 'perform:withArguments:timeout:'(term(), atom(), term(), term()) -> term().
'perform:withArguments:timeout:'(Receiver, Selector, Arguments, Timeout) ->
    case ?IS_ACTOR(Receiver) of
        true ->
            Send = fun() -> 'perform:withArguments:'(Receiver, Selector, Arguments) end,
            beamtalk_actor:with_timeout(Timeout, Send);
        false ->
            'perform:withArguments:'(Receiver, Selector, Arguments)
    end.

-spec 'class new'(beamtalk_class:t()) -> map().
'class new'(Class) ->
    beamtalk_value:instantiate(Class, #{}).

-spec printString(term()) -> binary().
printString(Value) ->
    atom_to_binary(beamtalk_class:name_of(Value)).

-spec hash(term()) -> non_neg_integer().
hash(Value) ->
    erlang:phash2(Value).

-spec 'equals:'(term(), term()) -> boolean().
'equals:'(Left, Right) ->
    Left =:= Right.

-spec 'respondsTo:'(term(), term()) -> boolean().
'respondsTo:'(Receiver, Selector) ->
    is_atom(Selector) andalso beamtalk_dispatch:responds_to(Receiver, Selector).

-spec 'isKindOf:'(term(), term()) -> boolean().
'isKindOf:'(Value, Class) ->
    case beamtalk_class:is_class(Class) of
        true -> descends(beamtalk_class:of_value(Value), Class);
        false -> beamtalk_error:wrong_type('Object', 'isKindOf:', <<"a class">>, Class)
    end.

descends(nil, _Wanted) -> false;
descends(Wanted, Wanted) -> true;
descends(Class, Wanted) -> descends(beamtalk_class:superclass(Class), Wanted).

-spec 'ifNotNil:'(term(), fun()) -> term().
'ifNotNil:'(Value, Block) ->
    beamtalk_block:cull(Block, Value).

-spec fieldNames(term()) -> [atom()].
fieldNames(Value) ->
    beamtalk_value:field_names(beamtalk_class:of_value(Value), fields).

-spec 'fieldAt:'(term(), atom()) -> term().
'fieldAt:'(#{'$beamtalk_class' := _} = Value, Name) ->
    maps:get(Name, Value, nil);
'fieldAt:'(Actor, Name) when ?IS_ACTOR(Actor) ->
    beamtalk_actor:run(Actor, 'fieldAt:', fun() -> beamtalk_state:read_or_nil(Name) end);
'fieldAt:'(Other, _Name) ->
    immutable(Other, 'fieldAt:', " has no fields", "Only Values and actors have fields").

-spec 'fieldAt:put:'(term(), atom(), Value) -> Value.
'fieldAt:put:'(Actor, Name, Value) when ?IS_ACTOR(Actor) ->
    Write = fun() -> is_map(beamtalk_state:write(Name, Value)) end,
    _ = beamtalk_actor:run(Actor, 'fieldAt:put:', Write),
    Value;
'fieldAt:put:'(Other, _Name, _Value) ->
    Hint = "Make a changed copy with a with...: message",
    immutable(Other, 'fieldAt:put:', " is immutable", Hint).

-spec 'hasField:'(term(), term()) -> boolean().
'hasField:'(#{'$beamtalk_class' := _} = Value, Name) ->
    is_map_key(Name, Value);
'hasField:'(Actor, Name) when ?IS_ACTOR(Actor) ->
    beamtalk_actor:run(Actor, 'hasField:', fun() -> is_map_key(Name, beamtalk_state:all()) end);
'hasField:'(_Other, _Name) ->
    false.

-spec 'clearField:'(Actor, term()) -> Actor.
'clearField:'(Actor, Name) when ?IS_ACTOR(Actor) ->
    ok = beamtalk_actor:run(Actor, 'clearField:', fun() -> beamtalk_state:clear(Name) end),
    Actor;
'clearField:'(Other, _Name) ->
    immutable(Other, 'clearField:', " is immutable", "Only an actor has late fields").

-spec immutable(term(), atom(), string(), string()) -> no_return().
immutable(Value, Selector, Complaint, Hint) ->
    Class = beamtalk_class:name_of(Value),
    Message = [atom_to_binary(Class), Complaint],
    beamtalk_error:raise(immutable_value, Class, Selector, Message, Hint).

-spec 'error:'(term(), term()) -> no_return().
'error:'(Receiver, Message) ->
    Text = beamtalk_print:display_string(Message),
    beamtalk_error:raise(user_error, beamtalk_class:name_of(Receiver), undefined, Text).

-spec inspect(term()) -> map().
inspect(Value) ->
    beamtalk_inspector:on(Value).

-spec 'then:'(term(), term()) -> term().
'then:'(Value, Block) ->
    beamtalk_block:evaluate(Block, 'then:', [Value]).

-spec await(Value) -> Value.
await(Value) ->
    Value.

-spec 'await:'(Value, term()) -> Value.
'await:'(Value, _Limit) ->
    Value.
