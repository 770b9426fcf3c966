%% The subscriptions of all announcers, and the primitives of Subscription. Senders use the table
%% directly. Its process starts with the first subscription, and only clears up after subscribers.
-module(beamtalk_subscriptions).
-behaviour(gen_server).

-export([add/3, of_announcer/1, take/1, unsubscribe/1, isActive/1]).
-export([init/1, handle_call/3, handle_cast/2, handle_info/2]).
-export_type([subscription/0]).

-type key() :: {Announcer :: reference(), Age :: integer()}.
-type subscription() :: #{'$beamtalk_class' := 'Subscription', key := key()}.
-type watched() :: #{pid() => reference()}.

%% Rows of `{Key, Subscriber, Handler}`, where the order of keys keeps an announcer's together.
-define(TABLE, ?MODULE).
%% Rows of `{{Subscriber, Key}}`, to find a dead subscriber's subscriptions without a scan.
-define(INDEX, beamtalk_subscribers).

-spec add(reference(), pid(), term()) -> subscription().
add(Announcer, Subscriber, Handler) ->
    Key = {Announcer, erlang:unique_integer([monotonic])},
    ok = gen_server:call(server(whereis(?MODULE)), {add, {Key, Subscriber, Handler}}, infinity),
    #{'$beamtalk_class' => 'Subscription', key => Key}.

server(undefined) ->
    case gen_server:start({local, ?MODULE}, ?MODULE, [], []) of
        {ok, Pid} -> Pid;
        {error, {already_started, Pid}} -> Pid
    end;
server(Pid) ->
    Pid.

%% Oldest first.
-spec of_announcer(reference()) -> [{key(), pid(), term()}].
of_announcer(Announcer) ->
    case ets:whereis(?TABLE) of
        undefined -> [];
        Table -> lists:filter(fun is_live/1, ets:match_object(Table, {{Announcer, '_'}, '_', '_'}))
    end.

%% Removes a subscription. Of several processes that try at once, one is answered `true`.
-spec take(key()) -> boolean().
take(Key) ->
    case ets:take(?TABLE, Key) of
        [{_, Subscriber, _}] -> ets:delete(?INDEX, {Subscriber, Key});
        [] -> false
    end.

-spec unsubscribe(subscription()) -> nil.
unsubscribe(#{key := Key}) ->
    _ = take(Key),
    nil.

-spec isActive(subscription()) -> boolean().
isActive(#{key := Key}) ->
    lists:any(fun is_live/1, ets:lookup(?TABLE, Key)).

%% A dead subscriber's rows are removed a moment after it dies.
is_live({_Key, Subscriber, _Handler}) ->
    node(Subscriber) =/= node() orelse is_process_alive(Subscriber).

-spec init([]) -> {ok, watched()}.
init([]) ->
    %% An application that stops kills the processes in its group, and may have subscribed first.
    group_leader(whereis(init), self()),
    _ = [ets:new(Name, [ordered_set, named_table, public]) || Name <- [?INDEX, ?TABLE]],
    {ok, #{}}.

-spec handle_call({add, tuple()}, gen_server:from(), watched()) -> {reply, ok, watched()}.
handle_call({add, {Key, Subscriber, _} = Row}, _From, Watched) ->
    ets:insert(?INDEX, {{Subscriber, Key}}),
    ets:insert(?TABLE, Row),
    case Watched of
        #{Subscriber := _} -> {reply, ok, Watched};
        #{} -> {reply, ok, Watched#{Subscriber => monitor(process, Subscriber)}}
    end.

-spec handle_cast(term(), watched()) -> {noreply, watched()}.
handle_cast(_Message, Watched) ->
    {noreply, Watched}.

-spec handle_info(term(), watched()) -> {noreply, watched()}.
handle_info({'DOWN', _, process, Subscriber, _}, Watched) ->
    _ = [take(Key) || [Key] <- ets:match(?INDEX, {{Subscriber, '$1'}})],
    {noreply, maps:remove(Subscriber, Watched)};
handle_info(_Other, Watched) ->
    {noreply, Watched}.
