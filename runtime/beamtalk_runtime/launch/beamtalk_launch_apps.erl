%% Starts and stops the OTP applications of a launched program.
-module(beamtalk_launch_apps).

-export([with_dependencies/3, serve/1, await_start/0, stop_all/0]).
-export([is_starting/0, find_exception/1]).

%% These have nothing to clean up, so they are not stopped before the VM halts.
-define(PLATFORM, [kernel, stdlib, beamtalk_runtime, beamtalk_stdlib]).
%% How long an application that is starting may delay a stop.
-define(START_GRACE_MS, 5000).

%% Runs `Job` once the package's dependencies and `Others` have started. Its own supervisor stays
%% down: a script may be the client of a service that is already running, and a test starts its own.
-spec with_dependencies(atom(), [atom()], fun(() -> beamtalk_launch:status())) ->
    beamtalk_launch:status().
with_dependencies(Package, Others, Job) ->
    case application:load(Package) of
        ok -> with_started(needed_by(Package) ++ Others, Job);
        {error, {already_loaded, _}} -> with_started(needed_by(Package) ++ Others, Job);
        {error, Reason} -> failed_to_start(Package, Reason)
    end.

%% Starts the package's application, and returns only if it fails.
-spec serve(map()) -> beamtalk_launch:status().
serve(#{application := Package}) ->
    with_started([Package], fun() ->
        Master = monitor(process, application_controller:get_master(Package)),
        beamtalk_launch_channel:send(serving),
        receive
            {'DOWN', Master, process, _, _} -> service_ended()
        end
    end).

%% OTP cannot stop an application until it has started, so its actors would miss `terminate:`.
-spec await_start() -> ok.
await_start() ->
    Starter = monitor(process, ?MODULE),
    receive
        {'DOWN', Starter, process, _, _} -> ok
    after ?START_GRACE_MS -> ok
    end.

-spec is_starting() -> boolean().
is_starting() ->
    whereis(?MODULE) =/= undefined.

%% Stops the applications in the reverse of the order in which they started.
-spec stop_all() -> ok.
stop_all() ->
    persistent_term:put({?MODULE, stopping}, true),
    Running = [Name || {Name, _, _} <- application:which_applications(infinity)],
    lists:foreach(fun application:stop/1, Running -- ?PLATFORM).

service_ended() ->
    case persistent_term:get({?MODULE, stopping}, false) orelse init_is_stopping() of
        true ->
            timer:sleep(infinity);
        false ->
            beamtalk_launch_channel:send(service_stopped),
            1
    end.

init_is_stopping() ->
    element(1, init:get_status()) =:= stopping.

needed_by(Package) ->
    case application:get_key(Package, mod) of
        {ok, {_Callback, _Arguments}} ->
            {ok, Dependencies} = application:get_key(Package, applications),
            Dependencies;
        _ ->
            [Package]
    end.

-dialyzer({no_return, with_started/2}).
with_started([], Job) ->
    Job();
with_started([Application | Rest], Job) ->
    {_, Starter} = spawn_monitor(fun() -> start(Application) end),
    receive
        {'DOWN', Starter, process, _, {ok, _}} -> with_started(Rest, Job);
        {'DOWN', Starter, process, _, {error, {Culprit, Why}}} -> failed_to_start(Culprit, Why);
        {'DOWN', Starter, process, _, Crash} -> failed_to_start(Application, Crash)
    end.

-spec start(atom()) -> no_return().
start(Application) ->
    register(?MODULE, self()),
    exit(application:ensure_all_started(Application)).

failed_to_start(Application, Reason) ->
    Text = unicode:characters_to_binary(describe(Reason)),
    beamtalk_launch_channel:send({failed_to_start, Application, Text}),
    1.

describe(Reason) ->
    case find_exception(Reason) of
        {ok, Exception} -> beamtalk_exception:report(Exception);
        none -> io_lib:format("~tP", [Reason, 30])
    end.

%% OTP nests the cause in a tuple for each supervisor that it passed through.
-spec find_exception(term()) -> {ok, beamtalk_exception:t()} | none.
find_exception(#{'$beamtalk_class' := _, error := _, stacktrace := _} = Exception) ->
    {ok, Exception};
find_exception(Error) when element(1, Error) =:= beamtalk_error ->
    {ok, beamtalk_exception:from_error(Error)};
find_exception(Tuple) when is_tuple(Tuple) ->
    find_exception(tuple_to_list(Tuple));
find_exception([Head | Tail]) ->
    case find_exception(Head) of
        none -> find_exception(Tail);
        Found -> Found
    end;
find_exception(_) ->
    none.
