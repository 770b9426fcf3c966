%% Sets up a launched VM's standard streams: UTF-8 whatever the locale, and logs on stderr.
-module(beamtalk_launch_io).

-export([configure/0, report/1, flush_logs/0, drop_routine_reports/2]).

-spec configure() -> ok.
configure() ->
    beamtalk_stdio:install(),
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

%% A logger filter. The tool itself reports that an application has stopped, and the exception that
%% kept one from starting, which OTP would log three times as raw terms.
-spec drop_routine_reports(logger:log_event(), []) -> stop | ignore.
drop_routine_reports(#{msg := {report, #{label := Label, report := Report}}}, []) when
    is_list(Report)
->
    case is_reported_by_tool(Label, Report) of
        true -> stop;
        false -> ignore
    end;
drop_routine_reports(_Event, []) ->
    ignore.

is_reported_by_tool({application_controller, exit}, Report) ->
    lists:member({exited, stopped}, Report) orelse has_exception(exited, Report);
is_reported_by_tool({supervisor, start_error}, Report) ->
    beamtalk_launch_apps:is_starting() andalso has_exception(reason, Report);
%% An actor that an error ends has logged that error itself.
is_reported_by_tool({supervisor, child_terminated}, Report) ->
    has_exception(reason, Report);
is_reported_by_tool({proc_lib, crash}, [Process | _Neighbours]) when is_list(Process) ->
    case proplists:get_value(initial_call, Process) of
        {application_master, init, _} -> has_exception(error_info, Process);
        _ -> false
    end;
is_reported_by_tool(_Label, _Report) ->
    false.

has_exception(Key, Report) ->
    beamtalk_launch_apps:find_exception(proplists:get_value(Key, Report)) =/= none.
