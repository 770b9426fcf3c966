%% Object's own methods, for Erlang code that answers messages itself and passes on the rest.
-module(beamtalk_object_ops).

-export([has_method/1, dispatch/4]).

-spec has_method(atom()) -> boolean().
has_method(Selector) ->
    is_map_key(Selector, beamtalk_methods:of_class(object())).

%% Ignores the receiver's overrides, which may be what is calling. `State` is only handed back.
-spec dispatch(atom(), [term()], term(), State) ->
    {reply, term(), State} | {error, beamtalk_error:error(), State}.
dispatch(Selector, Arguments, Self, State) ->
    case beamtalk_methods:of_class(object()) of
        #{Selector := Method} when is_function(Method, length(Arguments) + 1) ->
            case beamtalk_exception:attempt(fun() -> apply(Method, [Self | Arguments]) end) of
                {ok, Value} -> {reply, Value, State};
                {error, #{error := Error}} -> {error, Error, State}
            end;
        #{} ->
            {error, beamtalk_not_understood:new(Self, Selector), State}
    end.

object() ->
    beamtalk_class:resolve('Object').
