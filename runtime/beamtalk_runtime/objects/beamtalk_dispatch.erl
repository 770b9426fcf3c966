%% Sends whose method is looked up at run time. `send/3` is also how Erlang talks to Beamtalk.
-module(beamtalk_dispatch).

-include_lib("beamtalk_runtime/include/beamtalk.hrl").

-export([send/3, send0/2, send1/3, send2/4, send3/5, cast/3]).
-export([send_super/5, send_character/3, responds_to/2, forwards_unknown/1]).

-spec send(term(), atom(), [term()]) -> term().
send(Receiver, Selector, Arguments) ->
    send(beamtalk_methods:of_value(Receiver), Receiver, Selector, Arguments).

%% Compiled code calls these four, so that it need not build a list of arguments.
-spec send0(term(), atom()) -> term().
send0(Receiver, Selector) ->
    case beamtalk_methods:of_value(Receiver) of
        #{Selector := Method} when is_function(Method) -> Method(Receiver);
        Methods -> send(Methods, Receiver, Selector, [])
    end.

-spec send1(term(), atom(), term()) -> term().
send1(Receiver, Selector, A) ->
    case beamtalk_methods:of_value(Receiver) of
        #{Selector := Method} when is_function(Method) -> Method(Receiver, A);
        Methods -> send(Methods, Receiver, Selector, [A])
    end.

-spec send2(term(), atom(), term(), term()) -> term().
send2(Receiver, Selector, A, B) ->
    case beamtalk_methods:of_value(Receiver) of
        #{Selector := Method} when is_function(Method) -> Method(Receiver, A, B);
        Methods -> send(Methods, Receiver, Selector, [A, B])
    end.

-spec send3(term(), atom(), term(), term(), term()) -> term().
send3(Receiver, Selector, A, B, C) ->
    case beamtalk_methods:of_value(Receiver) of
        #{Selector := Method} when is_function(Method) -> Method(Receiver, A, B, C);
        Methods -> send(Methods, Receiver, Selector, [A, B, C])
    end.

send(Methods, Receiver, Selector, Arguments) ->
    case Methods of
        #{Selector := Method} when is_function(Method, length(Arguments) + 1) ->
            apply(Method, [Receiver | Arguments]);
        #{Selector := {actor, Method}} when is_function(Method, length(Arguments) + 1) ->
            case beamtalk_actor:is_current(Receiver) of
                true -> apply(Method, [Receiver | Arguments]);
                false -> beamtalk_actor:sync_send(Receiver, Selector, Arguments)
            end;
        #{Selector := _} ->
            Count = integer_to_binary(length(Arguments)),
            Message = [$', atom_to_binary(Selector), "' cannot take ", Count, " argument(s)"],
            Class = beamtalk_class:name_of(Receiver),
            beamtalk_error:raise(arity_mismatch, Class, Selector, Message);
        #{} ->
            case not forwards_unknown(Methods) andalso beamtalk_registry:refresh() of
                true -> send(Receiver, Selector, Arguments);
                false -> send(Methods, Receiver, 'doesNotUnderstand:args:', [Selector, Arguments])
            end
    end.

%% Whether a class has a `doesNotUnderstand:args:` of its own.
-spec forwards_unknown(beamtalk_methods:table()) -> boolean().
forwards_unknown(#{'doesNotUnderstand:args:' := Method}) ->
    Method =/= fun beamtalk_object:'doesNotUnderstand:args:'/3.

%% `receiver message!`. Only an actor has a mailbox; anything else runs the method at once.
-spec cast(term(), atom(), [term()]) -> nil.
cast(#beamtalk_object{pid = Address} = Actor, Selector, Arguments) when not is_atom(Address) ->
    beamtalk_actor:cast_send(Actor, Selector, Arguments);
cast(Receiver, Selector, Arguments) ->
    _ = send(Receiver, Selector, Arguments),
    nil.

-spec send_super(beamtalk_class:t(), boolean(), term(), atom(), [term()]) -> term().
send_super(Class, true, Receiver, Selector, Arguments) ->
    send_super(beamtalk_class:metaclass(Class), false, Receiver, Selector, Arguments);
send_super(Class, false, Receiver, Selector, Arguments) ->
    case beamtalk_methods:of_class(beamtalk_class:superclass(Class)) of
        #{Selector := {actor, Method}} ->
            Body = fun() -> apply(Method, [Receiver | Arguments]) end,
            beamtalk_actor:run(Receiver, Selector, Body);
        #{Selector := Method} ->
            apply(Method, [Receiver | Arguments]);
        #{} ->
            send(Receiver, 'doesNotUnderstand:args:', [Selector, Arguments])
    end.

%% A send to an integer that the compiler knows to be a Character. Object's reflective methods
%% would see only the integer, so they are answered here.
-spec send_character(char(), atom(), [term()]) -> term().
send_character(Character, Selector, Arguments) ->
    Class = beamtalk_class:resolve('Character'),
    Methods = beamtalk_methods:of_class(Class),
    case {Selector, Arguments} of
        {class, []} -> Class;
        {displayString, []} -> send_character(Character, asString, []);
        {'isKindOf:', [Other]} -> lists:member(Other, beamtalk_class:lineage(Class));
        {'respondsTo:', [Asked]} -> is_map_key(Asked, Methods);
        {'perform:', [Asked]} -> send_character(Character, Asked, []);
        {'perform:withArguments:', [Asked, Given]} -> send_character(Character, Asked, Given);
        _ when is_map_key(Selector, Methods) -> send(Methods, Character, Selector, Arguments);
        _ ->
            Error = beamtalk_not_understood:new(Character, Selector, Class),
            case forwards_unknown(Methods) orelse beamtalk_registry:refresh() of
                true -> send(beamtalk_methods:of_class(Class), Character, Selector, Arguments);
                false -> beamtalk_error:raise(Error)
            end
    end.

-spec responds_to(term(), atom()) -> boolean().
responds_to(Receiver, Selector) ->
    is_map_key(Selector, beamtalk_methods:of_value(Receiver)).
