%% Script mode: sends one class-side message, and answers the exit status.
-module(beamtalk_launch_script).

-export([run/1]).

-spec run(map()) -> beamtalk_launch:status().
run(#{application := Package, class := Name, selector := Selector, arguments := Arguments}) ->
    beamtalk_launch_apps:with_dependencies(Package, [], fun() ->
        case beamtalk_class:named(Name) of
            nil -> unknown_class();
            Class -> send(Class, Selector, Arguments)
        end
    end).

send(Class, Selector, Arguments) ->
    try beamtalk_program:run(fun() -> beamtalk_dispatch:send(Class, Selector, Arguments) end) of
        {returned, _} -> 0;
        {exited, Status} -> Status
    catch
        Kind:Reason:Stack -> failed(Class, Selector, beamtalk_exception:wrap(Kind, Reason, Stack))
    end.

%% The selector is checked only after a failure. That keeps start-up short, and lets a class answer
%% through `doesNotUnderstand:args:`.
failed(Class, Selector, Exception) ->
    NeverRan =
        beamtalk_exception:kind(Exception) =/= class_not_found andalso
            beamtalk_exception:frames(Exception) =:= [],
    case NeverRan andalso not beamtalk_dispatch:responds_to(Class, Selector) of
        true -> unknown_selector(Class);
        false -> beamtalk_launch_io:report(Exception)
    end,
    1.

unknown_class() ->
    Known = [beamtalk_class:name(Class) || Class <- beamtalk_class:all()],
    beamtalk_launch_channel:send({unknown_class, Known}),
    1.

unknown_selector(Class) ->
    ClassSide = beamtalk_class:selectors(beamtalk_class:of_value(Class)),
    beamtalk_launch_channel:send({unknown_selector, ClassSide, beamtalk_class:selectors(Class)}).
