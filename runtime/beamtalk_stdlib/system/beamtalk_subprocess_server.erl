%% The process behind a Subprocess, which keeps lines until they are read, and behind a
%% ReactiveSubprocess, which passes them to its listener.
-module(beamtalk_subprocess_server).
-behaviour(gen_server).

-export([open/2, start_link/3]).
-export([init/1, handle_call/3, handle_cast/2, handle_info/2, terminate/2]).

-record(state, {
    self :: beamtalk_actor:t(),
    listener :: beamtalk_actor:t() | nil,
    child :: beamtalk_child:t() | ended,
    takes_input = true :: boolean(),
    exit_code = nil :: non_neg_integer() | nil,
    lines = #{stdout => queue:new(), stderr => queue:new()} :: #{atom() => queue:queue(binary())},
    %% Oldest first.
    readers = [] :: [{atom(), gen_server:from(), reference() | no_limit}]
}).

%% Spawns the actor. A command that cannot be run is an error Result of its own kind.
-spec open(beamtalk_class:t(), map()) -> beamtalk_result:t().
open(Class, Config) ->
    Spawn = fun() -> beamtalk_dispatch:send1(Class, 'spawnWith:', Config) end,
    case beamtalk_command:from_config(beamtalk_class:name(Class), Config) of
        {ok, _} -> beamtalk_result:from_tagged_tuple(beamtalk_exception:attempt(Spawn));
        {error, Error} -> beamtalk_result:error(Error)
    end.

-spec start_link(atom(), map(), beamtalk_actor:t() | nil) -> gen_server:start_ret().
start_link(Class, Config, Listener) ->
    case beamtalk_command:from_config(Class, Config) of
        {ok, Command} -> gen_server:start_link(?MODULE, {Class, Command, Listener}, []);
        Failed -> Failed
    end.

-spec init({atom(), beamtalk_command:t(), beamtalk_actor:t() | nil}) ->
    {ok, #state{}} | {stop, beamtalk_error:error()}.
init({Class, Command, Listener}) ->
    process_flag(trap_exit, true),
    {beamtalk_object, _, Module, class} = beamtalk_class:named(Class, stdlib),
    Self = {beamtalk_object, Class, Module, self()},
    try
        {ok, #state{self = Self, listener = Listener, child = beamtalk_child:start(Command)}}
    catch
        error:Reason ->
            Message = io_lib:format("Cannot start a shell with its pipes (~0tp)", [Reason]),
            Hint = "Check that `File tempDirectory` is writable, and the limits on processes",
            Error = beamtalk_error:new(io_error, Class, open, Hint),
            {stop, beamtalk_error:with_message(Error, Message)}
    end.

-spec handle_call(tuple(), gen_server:from(), #state{}) ->
    {reply, {ok | error, term()}, #state{}} | {noreply, #state{}}.
handle_call({read, [Stream, Limit], _Context}, From, #state{readers = Readers} = State) ->
    Timer =
        case Limit of
            infinity -> no_limit;
            _ -> erlang:start_timer(Limit, self(), read)
        end,
    {noreply, serve(State#state{readers = Readers ++ [{Stream, From, Timer}]})};
handle_call({Selector, Arguments, _Context}, _From, State) ->
    {Reply, Next} = perform(Selector, Arguments, State),
    {reply, Reply, Next}.

-spec handle_cast(tuple(), #state{}) -> {noreply, #state{}}.
handle_cast({cast, Selector, Arguments}, State) ->
    {Reply, Next} = perform(Selector, Arguments, State),
    _ = [
        logger:error("~ts", [beamtalk_exception:report(beamtalk_exception:from_error(Error))])
     || {error, Error} <- [Reply]
    ],
    {noreply, Next}.

-spec handle_info(term(), #state{}) -> {noreply, #state{}} | {stop, term(), #state{}}.
handle_info({timeout, Timer, read}, #state{readers = Readers} = State) ->
    _ = [gen_server:reply(From, {ok, nil}) || {_, From, Own} <- Readers, Own =:= Timer],
    {noreply, State#state{readers = lists:keydelete(Timer, 3, Readers)}};
handle_info({'EXIT', Linked, Reason}, State) when is_pid(Linked), Reason =/= normal ->
    {stop, Reason, State};
handle_info(_Message, #state{child = ended} = State) ->
    {noreply, State};
handle_info(Message, #state{child = Child} = State) ->
    {noreply, advance(beamtalk_child:handle(Message, Child), State)}.

-spec terminate(term(), #state{}) -> #state{}.
terminate(_Reason, #state{child = ended} = State) -> State;
terminate(_Reason, #state{child = Child} = State) -> advance(beamtalk_child:finish(Child), State).

perform('writeLine:', [Line], State) when not is_binary(Line) ->
    {{error, beamtalk_error:type_error(class(State), 'writeLine:', "a String", Line)}, State};
perform('writeLine:', _Arguments, #state{child = ended} = State) ->
    cannot_write("Cannot write to a program that has ended", "Check `exitCode` first", State);
perform('writeLine:', _Arguments, #state{takes_input = false} = State) ->
    Hint = "Send `closeInput` after the last line",
    cannot_write("Cannot write to a program whose input is closed", Hint, State);
perform('writeLine:', [Line], #state{child = Child} = State) ->
    ok = beamtalk_child:write(Child, [Line, $\n]),
    {{ok, nil}, State};
perform(closeInput, [], #state{child = Child} = State) ->
    _ = Child =:= ended orelse beamtalk_child:close_input(Child),
    {{ok, nil}, State#state{takes_input = false}};
perform(exitCode, [], State) ->
    {{ok, State#state.exit_code}, State};
perform(close, [], #state{child = ended} = State) ->
    {{ok, nil}, State};
perform(close, [], #state{child = Child} = State) ->
    {{ok, nil}, advance(beamtalk_child:kill(Child), State)};
perform(Selector, _Arguments, State) ->
    {{error, beamtalk_error:new(does_not_understand, class(State), Selector)}, State}.

cannot_write(Message, Hint, State) ->
    Error = beamtalk_error:new(port_closed, class(State), 'writeLine:', Hint),
    {{error, beamtalk_error:with_message(Error, Message)}, State}.

class(#state{self = Self}) ->
    beamtalk_class:name_of(Self).

advance({Events, Child}, State) ->
    serve(lists:foldl(fun record/2, State#state{child = Child}, Events)).

record({exited, Code}, State) ->
    notify('subprocessExit:from:', Code, State#state{exit_code = Code});
record({Stream, Line}, #state{listener = nil, lines = Lines} = State) ->
    State#state{lines = Lines#{Stream := queue:in(Line, map_get(Stream, Lines))}};
record({stdout, Line}, State) ->
    notify('subprocessLine:from:', Line, State);
record({stderr, Line}, State) ->
    notify('subprocessStderrLine:from:', Line, State).

notify(_Selector, _Value, #state{listener = nil} = State) ->
    State;
notify(Selector, Value, #state{listener = Listener, self = Self} = State) ->
    nil = beamtalk_actor:cast_send(Listener, Selector, [Value, Self]),
    State.

serve(#state{readers = Readers} = State) ->
    lists:foldl(fun serve/2, State#state{readers = []}, Readers).

%% A reader that has died must not take a line with it.
serve({Stream, {Pid, _}, _} = Reader, #state{lines = Lines} = State) ->
    case node(Pid) =/= node() orelse is_process_alive(Pid) of
        true ->
            case queue:out(map_get(Stream, Lines)) of
                {{value, Line}, Rest} ->
                    answer(Reader, Line, State#state{lines = Lines#{Stream := Rest}});
                {empty, _} when State#state.child =:= ended ->
                    answer(Reader, nil, State);
                {empty, _} ->
                    State#state{readers = State#state.readers ++ [Reader]}
            end;
        false ->
            State
    end.

answer({_Stream, From, Timer}, Line, State) ->
    _ = is_reference(Timer) andalso erlang:cancel_timer(Timer),
    gen_server:reply(From, {ok, Line}),
    State.
