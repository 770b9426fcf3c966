%% Calls from Beamtalk to Erlang. `ok` and `error` results become Results, text becomes a String,
%% and errors become exceptions. Exits and throws pass through.
-module(beamtalk_erlang).

-include_lib("beamtalk_runtime/include/beamtalk.hrl").

-export([call/3, call/5, 'doesNotUnderstand:args:'/3, 'class doesNotUnderstand:args:'/3]).

-spec call(module(), atom(), [term()]) -> term().
call(Module, Function, Arguments) ->
    call(Module, Function, Arguments, {'ErlangModule', Function}, undeclared).

%% `Sender` is the class and selector that an error should name. `Declared` is what that method's
%% return type says of a list of integers.
-spec call(module(), atom(), [term()], {atom(), atom()}, text | list | undeclared) -> term().
call(Module, Function, Arguments, Sender, Declared) ->
    try apply(Module, Function, Arguments) of
        Value when is_list(Value); is_tuple(Value) ->
            converted(with_text(Value, source(Module, Function, Arguments, Declared), Arguments));
        Value ->
            converted(Value)
    catch
        error:Reason:Stack ->
            Plain = [plain(Argument) || Argument <- Arguments],
            Retries = may_retry(Module, Sender) andalso is_rejection(Reason, Module, Stack),
            case Retries andalso Plain =/= Arguments of
                true ->
                    Value = retry(Module, Function, Plain, {Reason, Stack, Sender}),
                    Source = source(Module, Function, Arguments, Declared),
                    converted(with_text(Value, Source, retried(Arguments)));
                false ->
                    fail(Reason, Stack, Sender)
            end
    end.

%% A class's own `native:` module is written for Beamtalk's values, so converting them cannot help.
may_retry(_Module, {'ErlangModule', _}) -> true;
may_retry(Module, _NativeMethod) -> is_otp(Module).

%% Much of OTP takes charlists, lists and pids, where Beamtalk has Strings, Arrays and actors. A
%% block that raised inside the call is no rejection of the arguments, and must not run twice.
is_rejection(Reason, Module, Stack) when Reason =:= badarg; Reason =:= function_clause ->
    not is_from_beamtalk(Reason, Stack) andalso (Reason =:= badarg orelse is_otp(Module));
is_rejection({Why, #{'$beamtalk_class' := 'Array'}}, Module, Stack) when
    Why =:= case_clause; Why =:= bad_generator
->
    is_rejection(function_clause, Module, Stack);
is_rejection({case_clause, Text}, Module, Stack) when is_binary(Text) ->
    is_rejection(function_clause, Module, Stack);
is_rejection(_Reason, _Module, _Stack) ->
    false.

%% Whether the error is an exception already, or came from Beamtalk code that the call ran.
is_from_beamtalk(Reason, _Stack) when is_map_key(error, Reason) ->
    true;
is_from_beamtalk(#beamtalk_error{}, _Stack) ->
    true;
is_from_beamtalk(_Reason, Stack) ->
    Inner = lists:takewhile(fun(Frame) -> element(1, Frame) =/= ?MODULE end, Stack),
    beamtalk_trace:frames(Inner) =/= [].

is_otp(Module) ->
    code:is_sticky(Module).

plain(#beamtalk_object{pid = Address} = Actor) when not is_atom(Address) ->
    beamtalk_actor:whereis(Actor);
plain({beamtalk_supervisor, _, _, Pid}) ->
    Pid;
plain(#{'$beamtalk_class' := 'Array'} = Array) ->
    beamtalk_dispatch:send0(Array, asList);
plain(Text) when is_binary(Text) ->
    case unicode:characters_to_list(Text) of
        Characters when is_list(Characters) -> Characters;
        _ -> Text
    end;
plain(Other) ->
    Other.

retry(Module, Function, Plain, {FirstReason, FirstStack, Sender}) ->
    try
        apply(Module, Function, Plain)
    catch
        error:Reason:Stack ->
            case is_from_beamtalk(Reason, Stack) of
                true -> fail(Reason, Stack, Sender);
                false -> fail(FirstReason, FirstStack, Sender)
            end
    end.

%% A function that wanted charlists answers its text as one too.
retried(Arguments) ->
    case lists:any(fun is_binary/1, Arguments) of
        true -> retried;
        false -> Arguments
    end.

source(Module, Function, Arguments, undeclared) -> {Module, Function, length(Arguments)};
source(_Module, _Function, _Arguments, Declared) -> Declared.

with_text(List, Source, Arguments) when is_list(List) ->
    beamtalk_charlist:converted(List, Source, Arguments);
with_text({ok, List}, Source, Arguments) when is_list(List) ->
    {ok, beamtalk_charlist:converted(List, Source, Arguments)};
with_text(Other, _Source, _Arguments) ->
    Other.

converted({Tag, _} = Tuple) when Tag =:= ok; Tag =:= error ->
    beamtalk_result:from_tagged_tuple(Tuple);
converted(Tag) when Tag =:= ok; Tag =:= error ->
    beamtalk_result:from_tagged_tuple(Tag);
converted(Value) ->
    Value.

-spec fail(term(), list(), {atom(), atom()}) -> no_return().
fail(Reason, Stack, Sender) ->
    #{error := Error} = Exception = beamtalk_exception:wrap(error, Reason, Stack),
    case is_from_beamtalk(Reason, Stack) of
        true ->
            beamtalk_exception:raise(Exception);
        false ->
            beamtalk_exception:raise(beamtalk_exception:wrap(error, sent(Error, Sender), Stack))
    end.

%% The language gives this kind to a call that fits none of an Erlang function's clauses.
sent(#beamtalk_error{kind = type_error, details = #{reason := function_clause}} = Error, Sender) ->
    sent(Error#beamtalk_error{kind = arity_mismatch}, Sender);
sent(Error, {Class, Selector}) ->
    Place = (beamtalk_error:new(Error#beamtalk_error.kind, Class, Selector))#beamtalk_error.message,
    Message =
        case Error of
            #beamtalk_error{kind = type_error, message = Own} -> <<Place/binary, ": ", Own/binary>>;
            #beamtalk_error{message = Own} -> Own
        end,
    Error#beamtalk_error{class = Class, selector = Selector, message = Message}.

-spec 'doesNotUnderstand:args:'(map(), atom(), [term()]) -> term().
'doesNotUnderstand:args:'(#{module := Module}, Selector, Arguments) ->
    [Function | _] = binary:split(atom_to_binary(Selector), <<":">>),
    call(Module, binary_to_atom(Function), Arguments);
'doesNotUnderstand:args:'(Gateway, Selector, Arguments) ->
    'class doesNotUnderstand:args:'(Gateway, Selector, Arguments).

-spec 'class doesNotUnderstand:args:'(term(), atom(), [term()]) -> map().
'class doesNotUnderstand:args:'(_Gateway, Module, []) ->
    #{'$beamtalk_class' => 'ErlangModule', module => Module};
'class doesNotUnderstand:args:'(_Gateway, Selector, _Arguments) ->
    Hint = <<"Name the module first, as in `Erlang lists reverse: items`">>,
    beamtalk_error:raise(beamtalk_error:new(does_not_understand, 'Erlang', Selector, Hint)).
