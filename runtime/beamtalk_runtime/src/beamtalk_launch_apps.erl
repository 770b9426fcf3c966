%% Starts and stops the OTP applications of a launched program.
-module(beamtalk_launch_apps).

-export([with_dependencies/2, serve/1, stop_all/0]).

%% Stopping these does nothing that halting does not.
-define(PLATFORM, [kernel, stdlib, beamtalk_runtime, beamtalk_stdlib]).

%% Runs `Job` once the package's dependencies have started. Its own supervisor stays down: a
%% script may be the client of a service that is already running, and a test starts its own.
-spec with_dependencies(atom(), fun(() -> beamtalk_launch:status())) -> beamtalk_launch:status().
with_dependencies(Package, Job) ->
    case application:load(Package) of
        ok -> with_started(needed_by(Package), Job);
        {error, {already_loaded, _}} -> with_started(needed_by(Package), Job);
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

with_started([], Job) ->
    Job();
with_started([Application | Rest], Job) ->
    case application:ensure_all_started(Application) of
        {ok, _} -> with_started(Rest, Job);
        {error, {Culprit, Reason}} -> failed_to_start(Culprit, Reason)
    end.

failed_to_start(Application, Reason) ->
    Text = unicode:characters_to_binary(describe(Reason)),
    beamtalk_launch_channel:send({failed_to_start, Application, Text}),
    1.

%% OTP nests the cause in a tuple for each supervisor that it passed through.
describe(Reason) ->
    case find_exception(Reason) of
        {ok, Exception} -> beamtalk_exception:report(Exception);
        none -> io_lib:format("~tP", [Reason, 30])
    end.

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
