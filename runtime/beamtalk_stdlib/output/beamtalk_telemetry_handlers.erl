%% Telemetry's handlers, in a program without Hex's `telemetry`. Emitters read the table directly.
%% Its owner makes every change, and starts with the first handler.
-module(beamtalk_telemetry_handlers).
-behaviour(gen_server).

-export([attach_many/4, detach/1, execute/3]).
-export([init/1, handle_call/3, handle_cast/2]).

%% The events of each handler, by its id.
-type attached() :: #{term() => [[atom()]]}.

-spec attach_many(term(), [[atom()]], fun(), term()) -> ok | {error, already_exists}.
attach_many(Id, Events, Function, Config) ->
    call({attach, Id, Events, {Function, Config}}).

-spec detach(term()) -> ok | {error, not_found}.
detach(Id) ->
    call({detach, Id}).

-spec execute([atom()], map(), map()) -> ok.
execute(Event, Measurements, Metadata) ->
    _ = [
        Function(Event, Measurements, Metadata, Config)
     || ets:whereis(?MODULE) =/= undefined,
        {_, _, {Function, Config}} <- ets:lookup(?MODULE, Event)
    ],
    ok.

call(Request) ->
    _ = whereis(?MODULE) =:= undefined andalso gen_server:start({local, ?MODULE}, ?MODULE, [], []),
    gen_server:call(?MODULE, Request, infinity).

-spec init([]) -> {ok, attached()}.
init([]) ->
    %% Otherwise it would end with the application that attached first.
    group_leader(whereis(init), self()),
    _ = ets:new(?MODULE, [duplicate_bag, named_table, {read_concurrency, true}]),
    {ok, #{}}.

-spec handle_call(tuple(), gen_server:from(), attached()) ->
    {reply, ok | {error, atom()}, attached()}.
handle_call({attach, Id, _Events, _Handler}, _From, Attached) when is_map_key(Id, Attached) ->
    {reply, {error, already_exists}, Attached};
handle_call({attach, Id, Events, Handler}, _From, Attached) ->
    ets:insert(?MODULE, [{Event, Id, Handler} || Event <- Events]),
    {reply, ok, Attached#{Id => Events}};
handle_call({detach, Id}, _From, Attached) ->
    case maps:take(Id, Attached) of
        {Events, Others} ->
            Rows = [Row || Event <- Events, Row <- ets:lookup(?MODULE, Event)],
            _ = [ets:delete_object(?MODULE, Row) || {_, Own, _} = Row <- Rows, Own =:= Id],
            {reply, ok, Others};
        error ->
            {reply, {error, not_found}, Attached}
    end.

-spec handle_cast(term(), attached()) -> {noreply, attached()}.
handle_cast(_Message, Attached) ->
    {noreply, Attached}.
