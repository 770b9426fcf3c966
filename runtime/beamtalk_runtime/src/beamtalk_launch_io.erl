%% Sets up a launched VM's standard streams: UTF-8 whatever the locale, and logs on stderr.
-module(beamtalk_launch_io).

-export([configure/0, use_utf8/0, report/1, flush_logs/0, drop_routine_reports/2]).

-spec configure() -> ok.
configure() ->
    use_utf8(),
    ok = logger:add_primary_filter(?MODULE, {fun ?MODULE:drop_routine_reports/2, []}),
    case logger:get_handler_config(default) of
        {ok, #{module := logger_std_h, config := #{type := standard_io} = Own} = Handler} ->
            %% A handler's destination cannot change while it runs.
            ok = logger:remove_handler(default),
            ToStderr = Handler#{config := Own#{type := standard_error}},
            ok = logger:add_handler(default, logger_std_h, ToStderr);
        _ChosenByTheUser ->
            ok
    end.

-spec use_utf8() -> ok.
use_utf8() ->
    _ = io:setopts(standard_io, [{encoding, unicode}]),
    _ = io:setopts(standard_error, [{encoding, unicode}]),
    ok.

%% Prints an exception that nothing handled, after the logs that led up to it.
-spec report(map()) -> ok.
report(Exception) ->
    flush_logs(),
    Text = string:trim(beamtalk_exception:report(Exception), trailing),
    beamtalk_console:write(standard_error, [Text, $\n]).

-spec flush_logs() -> ok.
flush_logs() ->
    lists:foreach(fun flush_handler/1, logger:get_handler_config()).

flush_handler(#{id := Id, module := Module}) when
    Module =:= logger_std_h; Module =:= logger_disk_log_h
->
    try
        Module:filesync(Id)
    catch
        exit:_HandlerIsGone -> ok
    end;
flush_handler(_) ->
    ok.

%% A logger filter. The tool words an application's end itself, and a reader that closes the
%% pipe, as `head` does, is no fault.
-spec drop_routine_reports(logger:log_event(), []) -> stop | ignore.
drop_routine_reports(#{msg := {report, #{label := {application_controller, exit}} = Report}}, []) ->
    drop_if(lists:member({exited, stopped}, maps:get(report, Report, [])));
drop_routine_reports(#{msg := {report, #{label := _} = Report}}, []) ->
    drop_if(is_closed_pipe(Report));
%% As OTP 26 and later word it.
drop_routine_reports(#{msg := {"Writer crashed (~p)", [epipe]}}, []) ->
    stop;
drop_routine_reports(_Event, []) ->
    ignore.

is_closed_pipe(#{label := {gen_server, terminate}, state := {state, user_sup, _, _, _}}) ->
    true;
is_closed_pipe(#{label := {supervisor, _}, report := Items}) when is_list(Items) ->
    lists:member({reason, epipe}, Items);
is_closed_pipe(#{label := {proc_lib, crash}, report := [Items | _]}) when is_list(Items) ->
    lists:member({initial_call, {supervisor_bridge, user_sup, ['Argument__1']}}, Items);
is_closed_pipe(_) ->
    false.

drop_if(true) -> stop;
drop_if(false) -> ignore.
