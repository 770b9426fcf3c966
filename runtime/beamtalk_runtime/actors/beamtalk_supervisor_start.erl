%% Starting a supervisor and its children. This is the callback module of every supervisor.
-module(beamtalk_supervisor_start).
-behaviour(supervisor).

-include_lib("beamtalk_runtime/include/beamtalk.hrl").

-export([root/1, unlinked/3, add_child/3, identity/1, handle/2]).
-export([init/1, child/3, dynamic_child/5]).

%% In a supervisor's process: `{Handle, Args}`.
-define(IDENTITY, '$beamtalk_supervisor').
%% In a DynamicSupervisor with a `maxChildren`: its children, some of which may have ended.
-define(ADMITTED, '$beamtalk_admitted').

-record(start, {
    class :: beamtalk_class:t(),
    args = nil :: term(),
    name = nil :: atom(),
    role :: root | unlinked | nested
}).

-type started() :: {ok, pid()} | {error, term()}.

%% An application's supervisor.
-spec root(beamtalk_class:t()) -> started().
root(#beamtalk_object{class_mod = Module} = Class) ->
    start(#start{class = Class, name = Module, role = root}).

-spec unlinked(beamtalk_class:t(), term(), atom()) -> started().
unlinked(Class, Args, Name) ->
    start(#start{class = Class, args = Args, name = Name, role = unlinked}).

start(#start{class = Class, role = Role} = Start) ->
    case beamtalk_exception:attempt(fun() -> beamtalk_supervisor_plan:class_settings(Class) end) of
        {ok, Settings} ->
            Context = beamtalk_callers:context(),
            StartLink = fun() -> start_link(Start, Settings, Context) end,
            case Role of
                unlinked -> initialize(Start, beamtalk_native_actor:detached(StartLink));
                _ -> initialize(Start, StartLink())
            end;
        Failed ->
            Failed
    end.

start_link(#start{name = Name} = Start, Settings, Context) ->
    Tag = make_ref(),
    Init = {Start, Settings, Context, {self(), Tag}},
    Started =
        case Name of
            nil -> supervisor:start_link(?MODULE, Init);
            _ -> supervisor:start_link({local, Name}, ?MODULE, Init)
        end,
    case Started of
        ignore -> receive {Tag, Failed} -> Failed end;
        _ -> Started
    end.

%% An error in a setting goes to the starter in a message, since OTP would log one that was raised.
-spec init({#start{}, map(), map(), {pid(), reference()}}) ->
    {ok, beamtalk_supervisor_plan:t()} | ignore.
init({#start{class = Class, args = Args}, Settings, Context, {Starter, Tag}}) ->
    Self = handle(Class, self()),
    put(?IDENTITY, {Self, Args}),
    beamtalk_callers:adopt(Context, nil),
    case beamtalk_exception:attempt(fun() -> beamtalk_supervisor_plan:plan(Self, Settings) end) of
        {ok, Plan} ->
            {ok, Plan};
        Failed ->
            Starter ! {Tag, Failed},
            ignore
    end.

%% The hook runs once the children are up, so that it can connect them.
initialize(#start{class = Class, role = Role}, {ok, Pid}) ->
    forget_callers(Pid),
    Self = handle(Class, Pid),
    Hook = fun() ->
        case beamtalk_supervisor_plan:is_class_side(Class, initialize) of
            true -> beamtalk_dispatch:send1(Class, 'initialize:', Self);
            false -> Role =:= nested orelse beamtalk_dispatch:send0(Self, initialize)
        end
    end,
    case beamtalk_exception:attempt(Hook) of
        {ok, _} ->
            {ok, Pid};
        Failed ->
            _ = catch gen_server:stop(Pid),
            Failed
    end;
initialize(_Start, {error, Reason}) ->
    {error, Reason}.

%% Whoever waited for it to start does not wait for its restarts.
forget_callers(Pid) ->
    Forget = fun(State) ->
        beamtalk_callers:adopt(#{}, nil),
        State
    end,
    _ = catch sys:replace_state(Pid, Forget, infinity),
    ok.

%% The handle and the `args` of a running supervisor. For any other process, nothing.
-spec identity(pid()) -> [{beamtalk_supervisor:t(), term()}].
identity(Pid) when Pid =:= self() ->
    [Identity || {_, _} = Identity <- [get(?IDENTITY)]];
identity(Pid) ->
    case rpc:call(node(Pid), erlang, process_info, [Pid, dictionary]) of
        {dictionary, Entries} -> [Identity || {?IDENTITY, Identity} <- Entries];
        _ -> []
    end.

-spec handle(beamtalk_class:t(), pid()) -> beamtalk_supervisor:t() | beamtalk_actor:t().
handle(#beamtalk_object{class_mod = Module} = Class, Pid) ->
    case beamtalk_dispatch:send0(Class, isSupervisor) of
        true -> {beamtalk_supervisor, beamtalk_class:name(Class), Module, Pid};
        false -> Class#beamtalk_object{class = beamtalk_class:name(Class), pid = Pid}
    end.

%%% Children

%% Runs in the supervisor, which the child must end up linked to.
-spec child(beamtalk_class:t(), atom(), [term()]) -> started().
child(Class, classMethod, [Selector, Arguments]) ->
    child(Class, Selector, beamtalk_object:argument_list(Arguments));
child(Class, Selector, Arguments) ->
    case beamtalk_dispatch:send0(Class, isSupervisor) of
        true ->
            nested(#start{class = Class, role = nested}, Selector, Arguments);
        false ->
            Spawn = fun() -> linked(beamtalk_dispatch:send(Class, Selector, Arguments)) end,
            beamtalk_actor_lifecycle:supervising(fun() -> beamtalk_exception:attempt(Spawn) end)
    end.

nested(Start, 'spawnWith:', [Args]) ->
    start(Start#start{args = Args});
nested(Start, 'spawnAs:', [Name]) ->
    start(Start#start{name = Name});
nested(Start, 'spawnWith:as:', [Args, Name]) ->
    start(Start#start{args = Args, name = Name});
nested(#start{class = #beamtalk_object{class_mod = Module} = Class} = Start, Selector, _) ->
    IsClassSide = fun(Setting) -> beamtalk_supervisor_plan:is_class_side(Class, Setting) end,
    case lists:any(IsClassSide, [childSpecs, childClass]) of
        %% It is its class's own tree, which `current` finds.
        true -> start(Start#start{name = Module});
        false when Selector =:= spawn -> start(Start);
        false -> {error, <<"a nested supervisor cannot have a classMethod; use withArgs:">>}
    end.

linked(#{'$beamtalk_class' := 'Result'} = Result) ->
    linked(beamtalk_dispatch:send0(Result, unwrap));
linked(Actor) ->
    Pid = beamtalk_actor_lifecycle:pid(Actor),
    link(Pid),
    Pid.

%% Asks a DynamicSupervisor of this node for a child. OTP restarts a child with the same arguments,
%% so a flag among them tells a restart from the first start.
-spec add_child(pid(), atom(), [term()]) -> supervisor:startchild_ret().
add_child(Pid, Selector, Arguments) ->
    supervisor:start_child(Pid, [atomics:new(1, []), Selector, Arguments]).

%% The supervisor checks the limit, so senders cannot pass it together. No restart is refused.
-spec dynamic_child(beamtalk_class:t(), timeout(), atomics:atomics_ref(), atom(), [term()]) ->
    {ok, pid(), beamtalk_class:t()} | {error, term()}.
dynamic_child(Class, Limit, HasStarted, Selector, Arguments) ->
    IsRestart = atomics:exchange(HasStarted, 1, 1) =:= 1,
    Admitted = admitted(Limit),
    case (IsRestart orelse map_size(Admitted) < Limit) andalso child(Class, Selector, Arguments) of
        false ->
            {error, {max_children, Limit}};
        {ok, Pid} ->
            _ = Limit =:= infinity orelse put(?ADMITTED, Admitted#{Pid => []}),
            {ok, Pid, Class};
        Failed ->
            Failed
    end.

%% Children that have ended are looked for only when they could be taking the last place.
admitted(Limit) ->
    case get(?ADMITTED) of
        undefined -> #{};
        Admitted when map_size(Admitted) < Limit -> Admitted;
        Admitted -> maps:filter(fun(Pid, _) -> is_running(Pid) end, Admitted)
    end.

is_running(Pid) ->
    rpc:call(node(Pid), erlang, is_process_alive, [Pid]) =:= true.
