%% TranscriptStream: the process behind each stream, and the class-side methods.
-module(beamtalk_transcript_stream).
-behaviour(gen_server).

-export(['class current'/1, 'class current:'/2, stdout/0]).
-export([start_link/1, init/1, handle_call/3, handle_cast/2, handle_info/2]).

-define(REMEMBERED, 1000).
-define(STDOUT, beamtalk_stdout_transcript).

-record(state, {
    echo :: boolean(),
    recent = queue:new() :: queue:queue(binary()),
    count = 0 :: non_neg_integer(),
    subscribers = #{} :: #{pid() => reference()}
}).

-spec 'class current'(term()) -> tuple() | nil.
'class current'(_Class) ->
    beamtalk_transcript:current().

-spec 'class current:'(term(), term()) -> tuple() | nil.
'class current:'(_Class, Stream) ->
    case Stream =:= nil orelse beamtalk_class:is_kind_of(Stream, 'TranscriptStream') of
        true ->
            ok = beamtalk_transcript:set_current(Stream),
            Stream;
        false ->
            Wanted = <<"a TranscriptStream or nil">>,
            beamtalk_error:wrong_type('TranscriptStream', 'current:', Wanted, Stream)
    end.

%% The stream that echoes to standard output. It starts on first use.
-spec stdout() -> tuple().
stdout() ->
    {beamtalk_object, _, Module, class} = beamtalk_class:named('TranscriptStream'),
    {beamtalk_object, 'TranscriptStream', Module, stdout_process(whereis(?STDOUT))}.

stdout_process(undefined) ->
    case gen_server:start({local, ?STDOUT}, ?MODULE, stdout, []) of
        {ok, Pid} -> Pid;
        {error, {already_started, Pid}} -> Pid
    end;
stdout_process(Pid) ->
    Pid.

-spec start_link(map()) -> gen_server:start_ret().
start_link(_Configuration) ->
    gen_server:start_link(?MODULE, silent, []).

-spec init(stdout | silent) -> {ok, #state{}}.
init(Destination) ->
    {ok, #state{echo = Destination =:= stdout}}.

-spec handle_call(tuple(), gen_server:from(), #state{}) -> {reply, {ok | error, term()}, #state{}}.
handle_call({Selector, Arguments, _Context}, {Caller, _}, State) ->
    {Reply, Next} = handle(Selector, Arguments, Caller, State),
    {reply, Reply, Next}.

-spec handle_cast(tuple(), #state{}) -> {noreply, #state{}}.
handle_cast({cast, Selector, Arguments}, State) ->
    {_Unheard, Next} = handle(Selector, Arguments, nobody, State),
    {noreply, Next}.

handle(Selector, Arguments, Caller, State) ->
    case beamtalk_exception:attempt(fun() -> perform(Selector, Arguments, Caller, State) end) of
        {ok, {Answer, Next}} -> {{ok, Answer}, Next};
        {error, #{error := Error}} -> {{error, Error}, State}
    end.

-spec handle_info(term(), #state{}) -> {noreply, #state{}}.
handle_info({'DOWN', _, process, Pid, _}, State) ->
    {noreply, unsubscribe(Pid, State)};
handle_info(_Other, State) ->
    {noreply, State}.

perform('show:', [Value], _Caller, State) ->
    {nil, write([beamtalk_console:text(Value)], State)};
perform('showCr:', [Value], _Caller, State) ->
    {nil, write([beamtalk_console:text(Value), <<"\n">>], State)};
perform(cr, [], _Caller, State) ->
    {nil, write([<<"\n">>], State)};
perform(subscribe, [], Caller, State) ->
    {nil, subscribe(Caller, State)};
perform(unsubscribe, [], Caller, State) ->
    {nil, unsubscribe(Caller, State)};
perform(recent, [], _Caller, State) ->
    {queue:to_list(State#state.recent), State};
perform(clear, [], _Caller, State) ->
    {nil, State#state{recent = queue:new(), count = 0}}.

write(Texts, #state{echo = true} = State) ->
    ok = beamtalk_console:write(standard_io, Texts),
    lists:foldl(fun publish/2, State, Texts);
write(Texts, State) ->
    lists:foldl(fun publish/2, State, Texts).

publish(Text, #state{subscribers = Subscribers} = State) ->
    maps:foreach(fun(Pid, _Monitor) -> Pid ! {transcript_output, Text} end, Subscribers),
    remember(Text, State).

remember(Text, #state{recent = Recent, count = ?REMEMBERED} = State) ->
    State#state{recent = queue:in(Text, queue:drop(Recent))};
remember(Text, #state{recent = Recent, count = Count} = State) ->
    State#state{recent = queue:in(Text, Recent), count = Count + 1}.

subscribe(Pid, #state{subscribers = Subscribers} = State) when
    is_pid(Pid), not is_map_key(Pid, Subscribers)
->
    State#state{subscribers = Subscribers#{Pid => monitor(process, Pid)}};
subscribe(_KnownOrNobody, State) ->
    State.

unsubscribe(Pid, #state{subscribers = Subscribers} = State) ->
    case maps:take(Pid, Subscribers) of
        {Monitor, Others} ->
            demonitor(Monitor, [flush]),
            State#state{subscribers = Others};
        error ->
            State
    end.
