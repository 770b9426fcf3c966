%% Runs a module's EUnit tests. EUnit's own runner has no filter, and when one test hangs or its
%% process dies it cancels those that follow; here each fails alone.
%%
%% As in EUnit, tests that follow one another share a process, called the host.
-module(beamtalk_eunit).

-export([run/2]).

-record(scope, {
    function :: mfa(),
    %% Innermost first. The last is the function's name.
    titles :: [binary()],
    line = 0 :: non_neg_integer(),
    order = inorder :: inorder | {inparallel, non_neg_integer()},
    own_limit :: undefined | non_neg_integer(),
    %% Inside a fixture that a chosen test is known to need.
    is_needed = false :: boolean(),
    %% Counts the uses of each name.
    names :: ets:tid(),
    keeper :: beamtalk_eunit_output:keeper(),
    options :: beamtalk_erlang_test:options()
}).

-spec run(module(), beamtalk_erlang_test:options()) -> ok.
run(Module, Options) ->
    Names = ets:new(?MODULE, [public]),
    Keeper = beamtalk_eunit_output:keeper_for(Module),
    Scope = fun(Name) ->
        #scope{
            function = {Module, Name, 0},
            titles = [atom_to_binary(Name)],
            names = Names,
            keeper = Keeper,
            options = Options
        }
    end,
    Run = fun({Name, Set}, Host) -> set(Set, Host, Scope(Name)) end,
    in_new_host(fun(Host) ->
        case step(fun() -> beamtalk_eunit_set:functions(Module) end, Host, Scope(on_load)) of
            {{ok, Functions}, _} -> lists:foldl(Run, Host, Functions);
            {Stopped, Next} -> report(Stopped, Scope(on_load)), Next
        end
    end),
    ets:delete(Names),
    ok.

in_new_host(Work) ->
    beamtalk_bunit_sandbox:stop(Work(beamtalk_bunit_sandbox:start())).

%% Answers the host for what follows, which is a new one if this one has died.
set(Set, Host, Scope) ->
    case beamtalk_eunit_set:read(Set) of
        {test, Test} ->
            test(Test, Host, Scope);
        {list, Sets} when Scope#scope.order =:= inorder ->
            lists:foldl(fun(Each, Current) -> set(Each, Current, Scope) end, Host, Sets);
        {list, Sets} ->
            side_by_side(Sets, #{}, Scope),
            Host;
        {generator, Generator} ->
            generate(Generator, Host, Scope);
        {titled, Title, Inner} ->
            set(Inner, Host, Scope#scope{titles = [Title | Scope#scope.titles]});
        {line, Line, Inner} ->
            set(Inner, Host, Scope#scope{line = Line});
        {timeout, Milliseconds, Inner} ->
            set(Inner, Host, Scope#scope{own_limit = Milliseconds});
        {order, Order, Inner} ->
            set(Inner, Host, Scope#scope{order = Order});
        {spawn, Inner} ->
            in_new_host(fun(Own) -> set(Inner, Own, Scope) end),
            Host;
        {fixture, Place, Setup, Cleanup, Body} ->
            fixture({Place, Setup, Cleanup, Body}, Host, Scope);
        {bad, Term} ->
            Message = ["This is not an EUnit test: ", beamtalk_erlang_failure:show(Term)],
            report({failed, beamtalk_bunit_failure:new(bad_test, Message, [])}, Scope),
            Host
    end.

side_by_side([Set | Waiting], Running, #scope{order = {inparallel, Most}} = Scope) when
    Most =:= 0; map_size(Running) < Most
->
    Work = fun() -> in_new_host(fun(Host) -> set(Set, Host, Scope) end) end,
    {_, Monitor} = spawn_opt(Work, [link, monitor]),
    side_by_side(Waiting, Running#{Monitor => true}, Scope);
side_by_side([], Running, _Scope) when map_size(Running) =:= 0 ->
    ok;
side_by_side(Waiting, Running, Scope) ->
    receive
        {'DOWN', Monitor, process, _, _} when is_map_key(Monitor, Running) ->
            side_by_side(Waiting, maps:remove(Monitor, Running), Scope)
    end.

test(Test, Host, #scope{options = #{observer := Observer}} = Scope) ->
    case chooses(name(Scope), Scope) of
        true ->
            observe(fun() -> capturing(Test, Host, Scope) end, Scope);
        false ->
            Observer({filtered_out, 1}),
            Host
    end.

capturing(Test, Host, Scope) ->
    Capturer = beamtalk_eunit_output:start(Scope#scope.keeper),
    Step = fun() ->
        Leader = group_leader(),
        group_leader(Capturer, self()),
        try Test() of
            _ -> passed
        after
            group_leader(Leader, self())
        end
    end,
    Stepped = step(Step, Host, Scope),
    beamtalk_eunit_output:print(Capturer),
    Stepped.

generate(Generator, Host, Scope) ->
    case step(Generator, Host, Scope) of
        {{ok, Set}, Next} ->
            set(Set, Next, Scope);
        {Stopped, Next} ->
            report(Stopped, Scope),
            Next
    end.

fixture({_Place, _Setup, _Cleanup, Body} = Fixture, Host, Scope) ->
    case has_chosen_test(Body, Scope) of
        no -> set(Body, Host, Scope);
        Holds -> set_up(Fixture, Host, Scope#scope{is_needed = Holds =:= yes})
    end.

set_up({Place, Setup, Cleanup, Body}, Host, Scope) ->
    case step(Setup, Host, Scope) of
        {{ok, Value}, Prepared} ->
            Set = instantiated(Body, Value),
            Used = set(if Place =:= spawn -> {spawn, Set}; true -> Set end, Prepared, Scope),
            case step(fun() -> Cleanup(Value), ok end, Used, Scope) of
                {{ok, _}, Next} -> Next;
                {Stopped, Next} -> report_hook(cleanup, Stopped, Scope), Next
            end;
        {Stopped, Next} ->
            report_hook(setup, Stopped, Scope),
            Next
    end.

instantiated(Body, Value) when is_function(Body, 1) -> {generator, fun() -> Body(Value) end};
instantiated(Body, _Value) -> Body.

%% Whether the filter chooses a test of this set: `unknown` if only running its generators could
%% tell.
has_chosen_test(Set, #scope{titles = Titles} = Scope) ->
    case beamtalk_eunit_set:read(Set) of
        {test, _} -> case chooses(name(Scope), Scope) of true -> yes; false -> no end;
        {list, Sets} -> lists:max([no | [has_chosen_test(Each, Scope) || Each <- Sets]]);
        {titled, Title, Inner} -> has_chosen_test(Inner, Scope#scope{titles = [Title | Titles]});
        {line, Line, Inner} -> has_chosen_test(Inner, Scope#scope{line = Line});
        {_TimeoutOrOrder, _, Inner} -> has_chosen_test(Inner, Scope);
        {fixture, _, _, _, Body} -> has_chosen_test(Body, Scope);
        _ -> unknown
    end.

%% Answers the step's result, and a live host.
step(Step, Host, #scope{own_limit = Own, options = #{time_limit := Usual}}) ->
    Limit = if Own =:= undefined -> Usual; true -> Own end,
    Live =
        case is_process_alive(Host) of
            true -> Host;
            false -> beamtalk_bunit_sandbox:start()
        end,
    Result =
        case beamtalk_bunit_sandbox:run(Live, fun() -> attempt(Step) end, Limit) of
            {ok, Attempted} -> Attempted;
            Stopped when Own =:= undefined -> Stopped;
            Stopped -> beamtalk_erlang_test:with_own_limit(Stopped)
        end,
    {Result, Live}.

attempt(Step) ->
    try
        {ok, Step()}
    catch
        throw:{'$beamtalk_return', _, _} = ProgramExit -> throw(ProgramExit);
        Class:Reason:Stack -> {failed, beamtalk_erlang_failure:caught(Class, Reason, Stack)}
    end.

%% A hook that fails is an outcome of its own.
report_hook(Hook, Verdict, #scope{titles = Titles} = Scope) ->
    report(Verdict, Scope#scope{titles = [atom_to_binary(Hook) | Titles], line = 0}).

%% Reports a failure outside any test, unless the filter seems to be about other tests.
report(Verdict, #scope{titles = Titles, options = #{filter := Filter}} = Scope) ->
    IsNamed = binary:match(Filter, lists:last(Titles)) =/= nomatch,
    _ =
        (IsNamed orelse Scope#scope.is_needed orelse chooses(name(Scope), Scope)) andalso
            observe(fun() -> {Verdict, none} end, Scope),
    ok.

observe(Run, #scope{function = {Module, _, _} = Function, options = Options} = Scope) ->
    Name = unique(name(Scope), Scope),
    Start = beamtalk_erlang_test:started(Module, Name, Options),
    {Result, Host} = Run(),
    Verdict = beamtalk_erlang_test:placed(verdict(Result), Function, Scope#scope.line),
    beamtalk_erlang_test:ended(Module, Name, Start, Verdict, Options),
    Host.

verdict({ok, _}) -> passed;
verdict(Stopped) -> Stopped.

chooses(Name, #scope{function = {Module, _, _}, options = #{chooses := Chooses}}) ->
    Chooses(Module, Name).

%% `parse_test_/empty input`, or `parse_test_/line 12` for a test that has no title.
name(#scope{titles = [Function], line = Line} = Scope) when Line > 0 ->
    name(Scope#scope{titles = [<<"line ", (integer_to_binary(Line))/binary>>, Function]});
name(#scope{titles = Titles}) ->
    iolist_to_binary(lists:join($/, lists:reverse(Titles))).

%% Tells repeats apart in a report. The filter does not see the number.
unique(Name, #scope{names = Names}) ->
    case ets:update_counter(Names, Name, 1, {Name, 0}) of
        1 -> Name;
        Count -> <<Name/binary, " #", (integer_to_binary(Count))/binary>>
    end.
