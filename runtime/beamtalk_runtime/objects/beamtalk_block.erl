%% Blocks: their methods, `^` from inside them, and what inlined control flow calls when it fails.
-module(beamtalk_block).

-export([home/1, return/2, evaluate/3, cull/2]).
-export([not_inlinable/2, not_a_condition/2, not_a_list/2, check_bounds/3, in_range/3]).
-export([value/1, 'value:'/2, 'value:value:'/3, 'value:value:value:'/4, 'valueWithArguments:'/2]).
-export([arity/1, 'on:do:'/3, 'ensure:'/2]).

%% One run of a method. The reference is a key of its process's dictionary until it ends.
-type home() :: {pid(), reference()}.

%% Runs a method that has a `^` in a real closure.
-spec home(fun((home()) -> term())) -> term().
home(Method) ->
    Run = make_ref(),
    put(Run, running),
    try
        Method({self(), Run})
    catch
        throw:{'$beamtalk_return', {_, Run}, Value} -> Value
    after
        erase(Run)
    end.

%% No handler catches a `^`, so one whose method has ended is raised as an error, not thrown.
-spec return(home(), term()) -> no_return().
return(Home, Value) ->
    Return = {'$beamtalk_return', Home, Value},
    case is_reachable(Home) of
        true -> throw(Return);
        false -> beamtalk_error:raise(beamtalk_raw_error:explain(throw, Return, []))
    end.

is_reachable({Pid, Run}) when Pid =:= self() -> get(Run) =:= running;
is_reachable({Pid, _Run}) -> beamtalk_actor:is_waiting(Pid).

-spec evaluate(term(), atom(), [term()]) -> term().
evaluate(Block, _Selector, Arguments) when is_function(Block, length(Arguments)) ->
    apply(Block, Arguments);
evaluate(Block, Selector, Arguments) when is_function(Block) ->
    [Takes, Given] = [integer_to_binary(Count) || Count <- [arity(Block), length(Arguments)]],
    Message = ["This block takes ", Takes, " argument(s), but was given ", Given],
    beamtalk_error:raise(arity_mismatch, 'Block', Selector, Message);
evaluate(Other, Selector, _Arguments) ->
    beamtalk_error:wrong_type('Block', Selector, <<"a Block">>, Other).

%% Evaluates a block that may ignore its one argument.
-spec cull(term(), term()) -> term().
cull(Block, _Argument) when is_function(Block, 0) -> Block();
cull(Block, Argument) -> evaluate(Block, 'value:', [Argument]).

-spec value(fun()) -> term().
value(Block) ->
    evaluate(Block, value, []).

-spec 'value:'(fun(), term()) -> term().
'value:'(Block, A) ->
    evaluate(Block, 'value:', [A]).

-spec 'value:value:'(fun(), term(), term()) -> term().
'value:value:'(Block, A, B) ->
    evaluate(Block, 'value:value:', [A, B]).

-spec 'value:value:value:'(fun(), term(), term(), term()) -> term().
'value:value:value:'(Block, A, B, C) ->
    evaluate(Block, 'value:value:value:', [A, B, C]).

-spec 'valueWithArguments:'(fun(), term()) -> term().
'valueWithArguments:'(Block, Arguments) ->
    evaluate(Block, 'valueWithArguments:', beamtalk_object:argument_list(Arguments)).

-spec arity(fun()) -> arity().
arity(Block) ->
    {arity, Arity} = erlang:fun_info(Block, arity),
    Arity.

-spec 'on:do:'(fun(), term(), fun()) -> term().
'on:do:'(Block, Class, Handler) ->
    case Class =:= nil orelse beamtalk_class:is_class(Class) of
        true -> ok;
        false -> beamtalk_error:wrong_type('Block', 'on:do:', <<"an exception class">>, Class)
    end,
    try
        value(Block)
    catch
        throw:{'$beamtalk_return', _, _} = Return ->
            throw(Return);
        Kind:Reason:Stack ->
            Exception = beamtalk_exception:wrap(Kind, Reason, Stack),
            case Class =:= nil orelse beamtalk_object:'isKindOf:'(Exception, Class) of
                true -> cull(Handler, Exception);
                false -> erlang:raise(Kind, Reason, Stack)
            end
    end.

-spec 'ensure:'(fun(), fun()) -> term().
'ensure:'(Block, Cleanup) ->
    try
        value(Block)
    after
        value(Cleanup)
    end.

%% The exception for an inlined send whose receiver is of another class.
-spec not_inlinable(term(), atom()) -> beamtalk_exception:t().
not_inlinable(Receiver, Selector) ->
    Methods = beamtalk_methods:of_value(Receiver),
    case is_map_key(Selector, Methods) orelse beamtalk_dispatch:forwards_unknown(Methods) of
        false ->
            beamtalk_exception:from_error(beamtalk_not_understood:new(Receiver, Selector));
        true ->
            Class = beamtalk_class:name_of(Receiver),
            Message = ["This code was compiled for the built-in '", atom_to_binary(Selector), $'],
            Hint = ["Define ", atom_to_binary(Class), " under src/, where the compiler sees it"],
            Error = beamtalk_error:new(type_error, Class, Selector, Hint),
            beamtalk_exception:from_error(beamtalk_error:with_message(Error, Message))
    end.

-spec not_a_condition(term(), atom()) -> beamtalk_exception:t().
not_a_condition(Value, Selector) ->
    Error = beamtalk_error:type_error('Block', Selector, <<"a Boolean condition">>, Value),
    beamtalk_exception:from_error(Error).

-spec not_a_list(term(), atom()) -> beamtalk_exception:t().
not_a_list(Tail, Selector) ->
    Error = beamtalk_error:type_error('List', Selector, <<"a List as its tail">>, Tail),
    beamtalk_exception:from_error(Error).

-spec check_bounds(atom(), term(), term()) -> ok.
check_bounds(_Selector, Limit, Step) when is_number(Limit), is_number(Step) ->
    ok;
check_bounds(Selector, Limit, Step) ->
    Wrong = hd([Bound || Bound <- [Limit, Step], not is_number(Bound)]),
    beamtalk_error:wrong_type('Integer', Selector, <<"a number">>, Wrong).

-spec in_range(number(), number(), number()) -> boolean().
in_range(Counter, Limit, Step) ->
    Step > 0 andalso Counter =< Limit orelse Step < 0 andalso Counter >= Limit.
