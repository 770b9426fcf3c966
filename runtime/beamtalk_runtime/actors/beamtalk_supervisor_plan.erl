%% Reads a supervisor's settings, and turns them into OTP's flags and child specifications.
%% A setting is an instance method or a class method: whichever the nearest class defines.
-module(beamtalk_supervisor_plan).

-include_lib("beamtalk_runtime/include/beamtalk.hrl").

-export([class_settings/1, plan/2, is_class_side/2, is_dynamic/1]).
-export_type([t/0]).

-type t() :: {supervisor:sup_flags(), [supervisor:child_spec()]}.

%% The values of the settings that are class methods. They are read before the supervisor starts,
%% because the process that starts it may be holding the class's variables.
-spec class_settings(beamtalk_class:t()) -> map().
class_settings(Class) ->
    Settings =
        case is_dynamic(Class) of
            true -> [maxRestarts, restartWindow, childClass];
            false -> [maxRestarts, restartWindow, childSpecs, strategy]
        end,
    maps:from_list([
        {Setting, beamtalk_dispatch:send0(Class, class_selector(Setting))}
     || Setting <- Settings, is_class_side(Class, Setting)
    ]).

%% Where one class defines both, the class method counts.
-spec is_class_side(beamtalk_class:t(), atom()) -> boolean().
is_class_side(Class, Setting) ->
    Defines = fun(Owner, Selector) -> lists:member(Selector, beamtalk_class:selectors(Owner)) end,
    case beamtalk_class:meta(Class) of
        #{package := stdlib} ->
            false;
        #{} ->
            Defines(beamtalk_class:metaclass(Class), class_selector(Setting)) orelse
                (not Defines(Class, Setting) andalso
                    is_class_side(beamtalk_class:superclass(Class), Setting))
    end.

class_selector(childSpecs) -> children;
class_selector(initialize) -> 'initialize:';
class_selector(Setting) -> Setting.

-spec is_dynamic(beamtalk_class:t()) -> boolean().
is_dynamic(Class) ->
    beamtalk_class:inherits_from(Class, 'DynamicSupervisor').

-spec plan(beamtalk_supervisor:t(), map()) -> t().
plan(Self, ClassSettings) ->
    Read = fun
        (Setting) when is_map_key(Setting, ClassSettings) -> map_get(Setting, ClassSettings);
        (Setting) -> beamtalk_dispatch:send0(Self, Setting)
    end,
    Get = fun(Setting) -> checked(beamtalk_class:name_of(Self), Setting, Read(Setting)) end,
    Flags = #{intensity => Get(maxRestarts), period => Get(restartWindow)},
    case is_dynamic(beamtalk_class:of_value(Self)) of
        true ->
            Template = template(Read(childClass), Get(maxChildren), Get(childShutdown)),
            {Flags#{strategy => simple_one_for_one}, [Template]};
        false ->
            Children = beamtalk_object:argument_list(Read(childSpecs)),
            {Flags#{strategy => Get(strategy)}, [child_spec(Child) || Child <- Children]}
    end.

checked(_Owner, strategy, oneForOne) -> one_for_one;
checked(_Owner, strategy, oneForAll) -> one_for_all;
checked(_Owner, strategy, restForOne) -> rest_for_one;
checked(_Owner, restartWindow, Seconds) when is_integer(Seconds), Seconds > 0 -> Seconds;
checked(_Owner, maxChildren, infinity) -> infinity;
checked(_Owner, childShutdown, Word) when Word =:= nil; Word =:= infinity; Word =:= brutal_kill ->
    Word;
checked(_Owner, Setting, Count) when
    Setting =/= strategy, Setting =/= restartWindow, is_integer(Count), Count >= 0
->
    Count;
checked(Owner, Setting, Other) ->
    beamtalk_error:wrong_type(Owner, Setting, expected(Setting), Other).

expected(strategy) -> "#oneForOne, #oneForAll or #restForOne";
expected(maxRestarts) -> "an Integer of 0 or more";
expected(restartWindow) -> "an Integer of 1 or more";
expected(maxChildren) -> "an Integer of 0 or more, or #infinity";
expected(childShutdown) -> "milliseconds, #infinity, #brutal_kill or nil".

template(ChildClass, Limit, Shutdown) ->
    #{start := {Module, _, [Class | _]}} = Spec = child_spec(ChildClass),
    Template = Spec#{start := {Module, dynamic_child, [Class, Limit]}},
    case Shutdown of
        nil -> Template;
        _ -> Template#{shutdown => Shutdown}
    end.

child_spec(Child) ->
    Understands = fun(Selector) -> beamtalk_dispatch:responds_to(Child, Selector) end,
    case {Understands(childSpec), Understands(supervisionSpec)} of
        {true, _} ->
            otp_spec(Child);
        {false, true} ->
            otp_spec(beamtalk_dispatch:send0(Child, supervisionSpec));
        {false, false} ->
            Expected = <<"an actor class, a supervisor class or a SupervisionSpec">>,
            beamtalk_error:wrong_type('Supervisor', children, Expected, Child)
    end.

otp_spec(Spec) ->
    #{start := Start} = Described = beamtalk_dispatch:send0(Spec, childSpec),
    [#beamtalk_object{class_mod = Module} | _] = Arguments = beamtalk_object:argument_list(Start),
    Described#{start := {beamtalk_supervisor_start, child, Arguments}, modules => [Module]}.
