%% Program: the running program's name and its exit.
-module(beamtalk_program).

-export(['class commandName'/1, 'class version'/1, 'class exit:'/2]).
-export([run/1, check_status/3]).

%% In the dictionary of a process that has `run/1` on its stack: where an exit returns to.
-define(HOME, '$beamtalk_program_home').

-spec 'class commandName'(term()) -> binary().
'class commandName'(_Class) ->
    application:get_env(beamtalk_runtime, program_name, <<"beamtalk">>).

-spec 'class version'(term()) -> binary().
'class version'(_Class) ->
    case application:get_key(application:get_env(beamtalk_runtime, package, undefined), vsn) of
        {ok, Version} ->
            unicode:characters_to_binary(Version);
        undefined ->
            Hint = <<"Name the package: (Package named: \"shop\") version">>,
            beamtalk_error:raise(unsupported, 'Program', version, "No package was started", Hint)
    end.

-spec 'class exit:'(term(), term()) -> no_return().
'class exit:'(_Class, Status) ->
    ok = check_status('Program', 'exit:', Status),
    case {get(?HOME), beamtalk_launch:owns_vm()} of
        {Home, _} when Home =/= undefined ->
            beamtalk_block:return(Home, {exited, Status});
        {undefined, true} ->
            beamtalk_launch:stop(Status);
        {undefined, false} ->
            Message = ["Program exit: ", integer_to_list(Status), " has no program to end here"],
            Hint = <<"Only a program started by `beamtalk run` can exit.">>,
            beamtalk_error:raise(unsupported, 'Program', 'exit:', Message, Hint)
    end.

%% Runs `Program` so that `Program exit:` unwinds to here as a `^` does: through `ensure:` blocks,
%% and past every handler.
-spec run(fun(() -> Value)) -> {returned, Value} | {exited, beamtalk_launch:status()}.
run(Program) ->
    beamtalk_block:home(fun(Home) ->
        put(?HOME, Home),
        {returned, Program()}
    end).

-spec check_status(atom(), atom(), term()) -> ok.
check_status(_Class, _Selector, Status) when is_integer(Status), Status >= 0, Status =< 255 ->
    ok;
check_status(Class, Selector, Status) when is_integer(Status) ->
    Message = ["An exit status is from 0 to 255, not ", integer_to_list(Status)],
    beamtalk_error:raise(invalid_argument, Class, Selector, Message);
check_status(Class, Selector, Status) ->
    beamtalk_error:wrong_type(Class, Selector, <<"an Integer">>, Status).
