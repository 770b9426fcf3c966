%% Calls from Beamtalk to Erlang. `ok` and `error` results become Results, and errors become
%% exceptions. Exits and throws pass through.
-module(beamtalk_erlang).

-include_lib("beamtalk_runtime/include/beamtalk.hrl").

-export([call/3, call/4, 'doesNotUnderstand:args:'/3, 'class doesNotUnderstand:args:'/3]).

-spec call(module(), atom(), [term()]) -> term().
call(Module, Function, Arguments) ->
    call(Module, Function, Arguments, {'ErlangModule', Function}).

%% The last argument is the class and selector that an error should name.
-spec call(module(), atom(), [term()], {atom(), atom()}) -> term().
call(Module, Function, Arguments, Sender) ->
    try apply(Module, Function, Arguments) of
        Value -> converted(Value)
    catch
        error:Reason:Stack ->
            Plain = [plain(Argument) || Argument <- Arguments],
            Retries = may_retry(Module, Sender) andalso is_rejection(Reason, Module, Stack),
            case Retries andalso Plain =/= Arguments of
                true -> retry(Module, Function, Arguments, Plain, {Reason, Stack, Sender});
                false -> fail(Reason, Stack, Sender)
            end
    end.

%% A class's own module is written for Beamtalk's values, so a second call would only repeat work.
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

%% A function that wanted charlists answers its text as one too.
retry(Module, Function, Given, Plain, {FirstReason, FirstStack, Sender}) ->
    try apply(Module, Function, Plain) of
        Value ->
            TookText = lists:any(fun is_binary/1, Given),
            case TookText andalso is_list(Value) andalso io_lib:printable_unicode_list(Value) of
                true -> unicode:characters_to_binary(Value);
                false -> converted(Value)
            end
    catch
        error:Reason:Stack ->
            case is_from_beamtalk(Reason, Stack) of
                true -> fail(Reason, Stack, Sender);
                false -> fail(FirstReason, FirstStack, Sender)
            end
    end.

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
