%% Primitives of BeamtalkInterface.
-module(beamtalk_interface).

-export(['class new'/1, 'class current'/1, 'class current:'/2, allClasses/1, 'classNamed:'/2]).
-export(['help:'/2, 'help:selector:'/3, 'erlangHelp:'/2, 'erlangHelp:selector:'/3]).
-export([logLevel/1, 'logLevel:'/2, logFormat/1, 'logFormat:'/2, loggerInfo/1]).
-export([debugTargets/1, 'enableDebug:'/2, 'disableDebug:'/2, activeDebugTargets/1]).

-define(CLASS, 'BeamtalkInterface').
-define(CURRENT, {?MODULE, current}).

-spec 'class new'(beamtalk_class:t()) -> map().
'class new'(Class) ->
    beamtalk_value:defaults(Class, '$fields').

-spec 'class current'(term()) -> map().
'class current'(_Class) ->
    persistent_term:get(?CURRENT, #{'$beamtalk_class' => ?CLASS}).

-spec 'class current:'(term(), term()) -> map().
'class current:'(Class, nil) ->
    _ = persistent_term:erase(?CURRENT),
    'class current'(Class);
'class current:'(Class, Instance) ->
    case beamtalk_class:is_kind_of(Instance, ?CLASS) of
        true -> persistent_term:put(?CURRENT, Instance);
        false -> beamtalk_error:wrong_type(?CLASS, 'current:', "a BeamtalkInterface", Instance)
    end,
    'class current'(Class).

%%% Classes

-spec allClasses(map()) -> [beamtalk_class:t()].
allClasses(_Self) ->
    beamtalk_class:all().

-spec 'classNamed:'(map(), term()) -> beamtalk_class:t() | nil.
'classNamed:'(_Self, Name) when is_atom(Name) ->
    beamtalk_class:named(Name);
'classNamed:'(_Self, Name) when is_binary(Name) ->
    %% The name of every loaded class is an atom already, so no new atom is needed.
    try binary_to_existing_atom(Name) of
        Symbol -> beamtalk_class:named(Symbol)
    catch
        error:_ -> nil
    end;
'classNamed:'(_Self, Other) ->
    beamtalk_error:wrong_type(?CLASS, 'classNamed:', "a Symbol or String", Other).

-spec 'help:'(map(), term()) -> binary().
'help:'(_Self, Subject) ->
    beamtalk_help:class(Subject).

-spec 'help:selector:'(map(), term(), term()) -> binary().
'help:selector:'(_Self, Subject, Selector) ->
    beamtalk_help:method(Subject, Selector).

-spec 'erlangHelp:'(map(), term()) -> binary().
'erlangHelp:'(_Self, Module) ->
    beamtalk_help:erlang_module(Module).

-spec 'erlangHelp:selector:'(map(), term(), term()) -> binary().
'erlangHelp:selector:'(_Self, Module, Function) ->
    beamtalk_help:erlang_function(Module, Function).

%%% Logging

-spec logLevel(map()) -> atom().
logLevel(_Self) ->
    beamtalk_log_config:level().

-spec 'logLevel:'(map(), term()) -> nil.
'logLevel:'(_Self, Level) ->
    ok = beamtalk_log_config:set_level(Level),
    nil.

-spec logFormat(map()) -> atom().
logFormat(_Self) ->
    beamtalk_log_config:format().

-spec 'logFormat:'(map(), term()) -> nil.
'logFormat:'(_Self, Format) ->
    ok = beamtalk_log_config:set_format(Format),
    nil.

-spec debugTargets(map()) -> [atom()].
debugTargets(_Self) ->
    beamtalk_log_config:subsystems().

-spec 'enableDebug:'(map(), term()) -> nil.
'enableDebug:'(_Self, Target) ->
    ok = beamtalk_log_config:enable_debug(Target),
    nil.

-spec 'disableDebug:'(map(), term()) -> nil.
'disableDebug:'(_Self, Target) ->
    ok = beamtalk_log_config:disable_debug(Target),
    nil.

-spec activeDebugTargets(map()) -> [term()].
activeDebugTargets(_Self) ->
    beamtalk_log_config:debug_targets().

-spec loggerInfo(map()) -> binary().
loggerInfo(Self) ->
    Handlers = [atom_to_binary(Id) || Id <- logger:get_handler_ids()],
    Targets = lists:map(fun beamtalk_print:brief/1, activeDebugTargets(Self)),
    iolist_to_binary([
        ["Log level: ", atom_to_binary(logLevel(Self))],
        ["\nFormat: ", atom_to_binary(logFormat(Self))],
        ["\nHandlers: ", listed(Handlers)],
        ["\nActive debug targets: ", listed(Targets)]
    ]).

listed([]) -> "none";
listed(Names) -> lists:join(", ", Names).
