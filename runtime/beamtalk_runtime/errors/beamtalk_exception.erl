%% Exceptions: making one from anything that was raised, raising it, and Exception's methods.
-module(beamtalk_exception).

-include_lib("beamtalk_runtime/include/beamtalk.hrl").

-export([wrap/3, from_error/1, attempt/1, raise/1, frames/1, places/1, report/1]).
-export(['class new'/1, 'class signalKind:class:selector:hint:'/5]).
-export([message/1, hint/1, kind/1, selector/1, errorClass/1, details/1, stackTrace/1]).
-export([reason/1, signal/1, 'signal:'/2, 'signal:reason:'/3, pass/1]).
-export_type([t/0]).

-type t() :: #{'$beamtalk_class' := atom(), error := #beamtalk_error{}, atom() => term()}.

%% An exception keeps the stack of the place where it was first raised. One that stands for
%% a plain Erlang failure notes its class as `caught_as`, for `pass`, until it is raised again.
-spec wrap(error | exit | throw, term(), list()) -> t().
wrap(_Kind, #{error := #beamtalk_error{}, stacktrace := [_ | _]} = Exception, _Stack) ->
    maps:remove(caught_as, Exception);
wrap(_Kind, #{'$beamtalk_class' := _, error := #beamtalk_error{}} = Exception, Stack) ->
    Exception#{stacktrace => Stack};
wrap(_Kind, #beamtalk_error{} = Error, Stack) ->
    (from_error(Error))#{stacktrace := Stack};
wrap(Kind, Reason, Stack) ->
    (wrap(error, beamtalk_raw_error:explain(Kind, Reason, Stack), Stack))#{caught_as => Kind}.

-spec from_error(beamtalk_error:error()) -> t().
from_error(#beamtalk_error{kind = Kind} = Error) ->
    Complete = beamtalk_error:complete(Error),
    (tags(Kind))#{error => Complete, stacktrace => []}.

%% A package may have its own class of a name that came after the first release.
tags(uninitialized_state_error) ->
    #{'$beamtalk_class' => 'UninitializedStateError', '$beamtalk_package' => stdlib};
tags(Kind) ->
    #{'$beamtalk_class' => class_for(Kind)}.

class_for(type_error) -> 'TypeError';
class_for(instantiation_error) -> 'InstantiationError';
class_for(erlang_exit) -> 'ExitError';
class_for(erlang_throw) -> 'ThrowError';
class_for(signal) -> 'Error';
class_for(_) -> 'RuntimeError'.

-spec attempt(fun(() -> Value)) -> {ok, Value} | {error, t()}.
attempt(Body) ->
    try
        {ok, Body()}
    catch
        throw:{'$beamtalk_return', _, _} = Return -> throw(Return);
        Kind:Reason:Stack -> {error, wrap(Kind, Reason, Stack)}
    end.

-spec raise(t()) -> no_return().
raise(Exception) ->
    erlang:error(Exception).

-spec frames(t()) -> [beamtalk_trace:frame()].
frames(Exception) ->
    beamtalk_trace:frames(maps:get(stacktrace, Exception, [])).

-spec places(t()) -> [beamtalk_trace:place()].
places(Exception) ->
    beamtalk_trace:places(maps:get(stacktrace, Exception, [])).

-spec report(t()) -> binary().
report(#{'$beamtalk_class' := Class} = Exception) ->
    Hint = [["\n  hint: ", Text] || Text <- [hint(Exception)], Text =/= nil],
    Trace = [["\n  at ", beamtalk_trace:describe(Place)] || Place <- places(Exception)],
    iolist_to_binary([atom_to_binary(Class), ": ", message(Exception), why(Exception), Hint, Trace]).

%% A reason from `signal:reason:`, unless the message already tells it.
why(#{error := #beamtalk_error{kind = signal, message = Message, details = #{reason := Reason}}}) ->
    Text = beamtalk_print:brief(Reason),
    [["\n  reason: ", Text] || string:find(Message, Text) =:= nomatch];
why(_Exception) ->
    [].

-spec 'class new'(beamtalk_class:t()) -> t().
'class new'(Class) ->
    Name = beamtalk_class:name(Class),
    Error = #beamtalk_error{kind = signal, class = Name, message = atom_to_binary(Name)},
    (beamtalk_value:defaults(Class, '$fields'))#{error => Error, stacktrace => []}.

-spec 'class signalKind:class:selector:hint:'(term(), term(), term(), term(), term()) ->
    no_return().
'class signalKind:class:selector:hint:'(_Self, Kind, Class, Selector, Hint) ->
    Name =
        case beamtalk_class:is_class(Class) of
            true -> beamtalk_class:name(Class);
            false -> Class
        end,
    _ = [bad_signal(<<"a Symbol">>, Part) || Part <- [Kind, Name, Selector], not is_atom(Part)],
    case Hint of
        nil -> beamtalk_error:raise(beamtalk_error:new(Kind, Name, Selector));
        <<_/binary>> -> beamtalk_error:raise(beamtalk_error:new(Kind, Name, Selector, Hint));
        _ -> bad_signal(<<"a String or nil as the hint">>, Hint)
    end.

-spec bad_signal(binary(), term()) -> no_return().
bad_signal(Expected, Got) ->
    beamtalk_error:wrong_type('Exception', 'signalKind:class:selector:hint:', Expected, Got).

-spec message(t()) -> binary().
message(#{error := Error}) ->
    Error#beamtalk_error.message.

-spec hint(t()) -> binary() | nil.
hint(#{error := Error}) ->
    or_nil(beamtalk_not_understood:hint(Error)).

-spec kind(t()) -> atom().
kind(#{error := Error}) ->
    Error#beamtalk_error.kind.

-spec selector(t()) -> atom().
selector(#{error := Error}) ->
    or_nil(Error#beamtalk_error.selector).

-spec errorClass(t()) -> atom().
errorClass(#{error := Error}) ->
    or_nil(Error#beamtalk_error.class).

-spec details(t()) -> map().
details(#{error := Error}) ->
    Error#beamtalk_error.details.

-spec reason(t()) -> term().
reason(Exception) ->
    maps:get(reason, details(Exception), nil).

or_nil(undefined) -> nil;
or_nil(Value) -> Value.

-spec stackTrace(t()) -> [map()].
stackTrace(Exception) ->
    [beamtalk_trace:stack_frame(Frame) || Frame <- frames(Exception)].

-spec signal(t()) -> no_return().
signal(Exception) ->
    raise(Exception).

-spec 'signal:'(t(), term()) -> no_return().
'signal:'(#{error := Error} = Exception, Message) ->
    Text = beamtalk_print:display_string(Message),
    Worded = Exception#{error := beamtalk_error:with_message(Error, Text), stacktrace => []},
    raise(maps:remove(caught_as, Worded)).

-spec 'signal:reason:'(t(), term(), term()) -> no_return().
'signal:reason:'(#{error := Error} = Exception, Message, Reason) ->
    Detailed = beamtalk_error:with_details(Error, (details(Exception))#{reason => Reason}),
    'signal:'(Exception#{error := Detailed}, Message).

-spec pass(t()) -> no_return().
pass(#{caught_as := Kind, stacktrace := Stack} = Exception) ->
    erlang:raise(Kind, reason(Exception), Stack);
pass(#{stacktrace := [_ | _] = Stack} = Exception) ->
    erlang:raise(error, Exception, Stack);
pass(NeverRaised) ->
    raise(NeverRaised).
