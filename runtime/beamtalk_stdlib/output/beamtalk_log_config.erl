%% What gets logged, and in which format. Nothing is changed until a program logs or asks.
-module(beamtalk_log_config).

-include_lib("beamtalk_runtime/include/beamtalk.hrl").

-export([allows/1, prepare/0, level/0, set_level/1, format/0, set_format/1]).
-export([subsystems/0, debug_targets/0, enable_debug/1, disable_debug/1]).

-define(LEVELS, [all, debug, info, notice, warning, error, critical, alert, emergency, none]).
-define(PROGRESS_FILTER, beamtalk_progress_reports).

%%% Levels

%% Whether Logger should pass on a message from the calling process.
-spec allows(logger:level()) -> boolean().
allows(Level) ->
    rank(Level, ?LEVELS) >= rank(level(), ?LEVELS) orelse
        lists:any(fun covers_caller/1, debug_targets()).

rank(Level, [Level | _]) -> 0;
rank(Level, [_ | Higher]) -> 1 + rank(Level, Higher).

%% Erlang's default of `notice` would hide `Logger info:`.
-spec level() -> atom().
level() ->
    case {logger:get_primary_config(), setting(level, default)} of
        {#{level := notice}, Chosen} when Chosen =/= notice -> info;
        {#{level := Level}, _} -> Level
    end.

-spec set_level(term()) -> ok.
set_level(Level) ->
    ok = one_of('logLevel:', Level, ?LEVELS),
    ok = prepare(),
    ok = filter_progress_reports(),
    ok = logger:set_primary_config(level, Level),
    set(level, Level).

%% Otherwise every supervisor would announce each child from `info` down.
filter_progress_reports() ->
    _ =
        case lists:member(supervisor, debug_targets()) of
            true ->
                logger:remove_primary_filter(?PROGRESS_FILTER);
            false ->
                logger:add_primary_filter(?PROGRESS_FILTER, {fun logger_filters:progress/2, stop})
        end,
    ok.

%%% Formats

%% Leaves Logger's level to `allows/1`, and takes over the default handler unless it is the user's.
-spec prepare() -> ok.
prepare() ->
    case setting(prepared, false) of
        true ->
            ok;
        false ->
            ok = logger:set_module_level(beamtalk_logger, all),
            case logger:get_handler_config(default) of
                {ok, #{formatter := {logger_formatter, #{legacy_header := true}}}} -> install(text);
                _ -> ok
            end,
            set(prepared, true)
    end.

-spec format() -> text | json.
format() ->
    case logger:get_handler_config(default) of
        {ok, #{formatter := {beamtalk_log_format, #{format := Format}}}} -> Format;
        _ -> text
    end.

-spec set_format(term()) -> ok.
set_format(Format) ->
    ok = one_of('logFormat:', Format, [text, json]),
    ok = prepare(),
    install(Format).

%% With its burst limit, the handler would drop all but 500 messages a second.
install(Format) ->
    _ = logger:set_handler_config(default, formatter, {beamtalk_log_format, #{format => Format}}),
    _ = logger:update_handler_config(default, config, #{burst_limit_enable => false}),
    ok.

%%% Debug targets

-spec subsystems() -> [atom()].
subsystems() ->
    [supervisor, user].

-spec debug_targets() -> [term()].
debug_targets() ->
    setting(targets, []).

-spec enable_debug(term()) -> ok.
enable_debug(Target) ->
    ok = check_target('enableDebug:', Target),
    change_targets(fun(Targets) -> lists:uniq(Targets ++ [Target]) end).

-spec disable_debug(term()) -> ok.
disable_debug(Target) ->
    ok = check_target('disableDebug:', Target),
    change_targets(fun(Targets) -> Targets -- [Target] end).

change_targets(Change) ->
    Update = fun() ->
        ok = set(targets, Change(debug_targets())),
        ok = filter_progress_reports(),
        case lists:member(supervisor, debug_targets()) of
            true -> logger:set_module_level(supervisor, debug);
            false -> logger:unset_module_level(supervisor)
        end
    end,
    ok = prepare(),
    ok = global:trans({?MODULE, self()}, Update, [node()]).

check_target(_Selector, #beamtalk_object{}) ->
    ok;
check_target(Selector, Name) when is_atom(Name) ->
    one_of(Selector, Name, subsystems());
check_target(Selector, Other) ->
    beamtalk_error:wrong_type('BeamtalkInterface', Selector, "a Symbol, class or actor", Other).

covers_caller(Subsystem) when is_atom(Subsystem) ->
    Subsystem =:= user;
covers_caller(#beamtalk_object{pid = class, class_mod = Module}) ->
    {current_stacktrace, Stack} = process_info(self(), current_stacktrace),
    case {get('$beamtalk_actor'), beamtalk_trace:frames(Stack)} of
        {#beamtalk_object{class_mod = Module}, _} -> true;
        {_, [#{module := Module} | _]} -> true;
        _ -> false
    end;
covers_caller(Actor) ->
    beamtalk_actor:is_current(Actor).

%%% Settings

one_of(Selector, Given, Choices) ->
    case lists:member(Given, Choices) of
        true ->
            ok;
        false ->
            Unknown = beamtalk_print:brief(Given),
            Message = [$', atom_to_binary(Selector), "' does not know ", Unknown],
            Hint = ["Use one of " | lists:join(", ", [[$#, atom_to_binary(C)] || C <- Choices])],
            beamtalk_error:raise(argument_error, 'BeamtalkInterface', Selector, Message, Hint)
    end.

setting(Name, Default) ->
    persistent_term:get({?MODULE, Name}, Default).

set(Name, Value) ->
    persistent_term:put({?MODULE, Name}, Value).
