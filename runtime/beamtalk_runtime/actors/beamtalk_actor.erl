%% Talking to an actor. A message is `{Selector, Arguments, Context}`, and the reply is
%% `{ok, Value}` or `{error, Reason}`, whether the actor is compiled or hand-written Erlang.
-module(beamtalk_actor).

-include_lib("beamtalk_runtime/include/beamtalk.hrl").

-compile({no_auto_import, [whereis/1]}).

-export([sync_send/3, cast_send/3, run/3, with_timeout/2, time_limit/1, time_limit/2]).
-export([context/0, restore_propagated_ctx/1, is_waiting/1, is_blocked/1, check_not_waiting/3]).
-export([is_current/1, whereis/1, pid/2]).
-export_type([t/0, actor_ref/0]).

-type t() :: #beamtalk_object{}.
-type actor_ref() :: t().

-define(DEFAULT_TIMEOUT_MS, 5000).
-define(TIMEOUT, '$beamtalk_timeout').

-spec sync_send(t() | pid(), atom(), [term()]) -> term().
sync_send(Pid, Selector, Arguments) when is_pid(Pid) ->
    sync_send(anonymous(Pid), Selector, Arguments);
sync_send(Actor, Selector, Arguments) ->
    call(Actor, Selector, {Selector, Arguments, context()}).

anonymous(Pid) ->
    #beamtalk_object{class = 'Actor', class_mod = nil, pid = Pid}.

%% `Selector` is what an error names.
call(Actor, Selector, Message) ->
    Pid = pid(Actor, Selector),
    check_not_waiting(Actor, Pid, Selector),
    Timeout = timeout(Actor),
    try gen_server:call(Pid, Message, Timeout) of
        {ok, Value} -> Value;
        {error, Reason} -> raise(Reason, Actor, Selector);
        {'$beamtalk_return', {_, _} = Home, Value} -> beamtalk_block:return(Home, Value);
        {'$beamtalk_return', _, _} = TestSkip -> throw(TestSkip);
        Value -> Value
    catch
        exit:{timeout, {gen_server, call, _}} ->
            What = [" did not answer in ", integer_to_list(Timeout), " ms"],
            fail(timeout, Actor, Selector, What);
        exit:{{Reason, [{_, _, _, _} | _] = Stack}, {gen_server, call, _}} ->
            crashed(beamtalk_exception:wrap(error, Reason, Stack), Actor, Selector);
        exit:{_, {gen_server, call, _}} ->
            fail(actor_dead, Actor, Selector, " has stopped")
    end.

%% A hand-written server crashes on an uncaught error, which the sender gets as `actor_dead`.
-spec crashed(beamtalk_exception:t(), t(), atom()) -> no_return().
crashed(#{error := Why, stacktrace := Stack} = Cause, Actor, Selector) ->
    Error = failure(actor_dead, Actor, Selector, [" crashed: ", Why#beamtalk_error.message]),
    Details = (Why#beamtalk_error.details)#{cause => Cause},
    Exception = beamtalk_exception:from_error(beamtalk_error:with_details(Error, Details)),
    raise(Exception#{stacktrace := Stack}, Actor, Selector).

%% The proxy has a limit of its own for the send that it forwards.
timeout(#beamtalk_object{class = 'TimeoutProxy'}) ->
    infinity;
timeout(_Actor) ->
    case get(?TIMEOUT) of
        undefined -> ?DEFAULT_TIMEOUT_MS;
        Timeout -> Timeout
    end.

-spec with_timeout(term(), fun(() -> Value)) -> Value.
with_timeout(Timeout, Body) ->
    Outer = put(?TIMEOUT, time_limit(Timeout)),
    try
        Body()
    after
        put(?TIMEOUT, Outer)
    end.

-spec time_limit(term()) -> timeout().
time_limit(Limit) ->
    time_limit(Limit, 'withTimeout:').

-spec time_limit(term(), atom()) -> timeout().
time_limit(Limit, _Selector) when Limit =:= infinity; is_integer(Limit), Limit >= 0 ->
    Limit;
time_limit(#{'$beamtalk_class' := 'Duration'} = Duration, Selector) ->
    time_limit(beamtalk_dispatch:send0(Duration, asMilliseconds), Selector);
time_limit(Other, Selector) ->
    beamtalk_error:wrong_type('Actor', Selector, <<"milliseconds or #infinity">>, Other).

-spec raise(term(), t(), atom()) -> no_return().
raise(#{error := #beamtalk_error{}} = Exception, _Actor, _Selector) ->
    {current_stacktrace, Here} = process_info(self(), current_stacktrace),
    beamtalk_exception:raise(Exception#{stacktrace => maps:get(stacktrace, Exception, []) ++ Here});
raise(#beamtalk_error{} = Error, _Actor, _Selector) ->
    beamtalk_error:raise(Error);
raise(Reason, #beamtalk_object{class = Class}, Selector) ->
    Error = beamtalk_error:new(runtime_error, Class, Selector),
    Message = [Error#beamtalk_error.message, ": ", beamtalk_print:brief(Reason)],
    Described = beamtalk_error:with_message(Error, Message),
    beamtalk_error:raise(beamtalk_error:with_details(Described, #{reason => Reason})).

-spec fail(atom(), t(), atom(), iodata()) -> no_return().
fail(Kind, Actor, Selector, What) ->
    beamtalk_error:raise(failure(Kind, Actor, Selector, What)).

failure(Kind, #beamtalk_object{class = Class}, Selector, What) ->
    Message = ["Cannot send '", atom_to_binary(Selector), "': ", atom_to_binary(Class), What],
    beamtalk_error:with_message(beamtalk_error:new(Kind, Class, Selector, hint(Kind)), Message).

hint(deadlock_detected) -> "Make one send in the cycle a cast, by ending it with !";
hint(timeout) -> "Allow it longer with `withTimeout:`";
hint(actor_dead) -> "Check `isAlive`, or put it under a supervisor and look it up by name";
hint(no_such_process) -> "Register an actor under that name first".

-spec cast_send(t() | pid(), atom(), [term()]) -> nil.
cast_send(Pid, Selector, Arguments) when is_pid(Pid) ->
    cast_send(anonymous(Pid), Selector, Arguments);
cast_send(Actor, Selector, Arguments) ->
    case whereis(Actor) of
        undefined -> ok;
        Pid -> gen_server:cast(Pid, cast_message(Actor, Pid, Selector, Arguments))
    end,
    nil.

%% A hand-written server expects a cast without the context.
cast_message(Actor, Pid, Selector, Arguments) ->
    Trace = beamtalk_tracing:current(),
    case map_size(Trace) > 0 andalso is_compiled(Actor, Pid) of
        true -> {cast, Selector, Arguments, #{trace => Trace}};
        false -> {cast, Selector, Arguments}
    end.

is_compiled(#beamtalk_object{class_mod = nil}, Pid) ->
    case node(Pid) =:= node() andalso process_info(Pid, dictionary) of
        {dictionary, Entries} -> lists:keymember('$beamtalk_actor', 1, Entries);
        _ -> false
    end;
is_compiled(Actor, _Pid) ->
    beamtalk_actor_lifecycle:runs_methods(beamtalk_class:lineage(beamtalk_class:of_value(Actor))).

%% Runs `Body` in the actor's process, as one message on behalf of `Selector`.
-spec run(t(), atom(), fun(() -> Value)) -> Value.
run(Actor, Selector, Body) ->
    case is_current(Actor) of
        true -> Body();
        false -> call(Actor, Selector, {'$run', [Body], context()})
    end.

%% The context that goes with a call: the processes that are waiting, and the trace context.
-spec context() -> map().
context() ->
    case beamtalk_tracing:current() of
        Trace when map_size(Trace) =:= 0 -> beamtalk_callers:context();
        Trace -> (beamtalk_callers:context())#{trace => Trace}
    end.

%% Whether `Pid` waits for this process's reply, so that a `^` can reach it.
-spec is_waiting(pid()) -> boolean().
is_waiting(Pid) ->
    Pid =:= self() orelse beamtalk_callers:can_return_to(Pid).

%% Whether `Pid` cannot go on until this process has answered, or has finished its block.
-spec is_blocked(pid()) -> boolean().
is_blocked(Pid) ->
    Pid =:= self() orelse beamtalk_callers:includes(Pid).

-spec check_not_waiting(t(), pid(), atom()) -> ok.
check_not_waiting(Actor, Pid, Selector) ->
    case is_blocked(Pid) of
        true -> fail(deadlock_detected, Actor, Selector, " is itself waiting for this send to end");
        false -> ok
    end.

%% A hand-written actor calls this with each message's context, so that a cycle through it is found
%% and the trace context goes on.
-spec restore_propagated_ctx(map()) -> ok.
restore_propagated_ctx(Context) ->
    beamtalk_tracing:adopt(maps:get(trace, Context, #{})),
    beamtalk_callers:adopt_until_reply(Context).

-spec is_current(term()) -> boolean().
is_current(#beamtalk_object{pid = Pid}) when is_pid(Pid) -> Pid =:= self();
is_current(#beamtalk_object{pid = {registered, Name}}) -> erlang:whereis(Name) =:= self();
is_current(_Other) -> false.

-spec whereis(t()) -> pid() | undefined.
whereis(#beamtalk_object{pid = Pid}) when is_pid(Pid) ->
    Pid;
whereis(#beamtalk_object{pid = {registered, Name}}) ->
    case erlang:whereis(Name) of
        Pid when is_pid(Pid) -> Pid;
        _ -> undefined
    end.

%% `Selector` is what the error names, if the actor's name is no longer registered.
-spec pid(t(), atom()) -> pid().
pid(Actor, Selector) ->
    case whereis(Actor) of
        undefined -> fail(no_such_process, Actor, Selector, "'s name is no longer registered");
        Pid -> Pid
    end.
