%% The group leader of one EUnit test, which holds its output until it ends. EUnit's own keeps
%% lists, at many times the text's size, so it serves only tests that ask for `?capturedOutput`.
-module(beamtalk_eunit_output).

-export([keeper_for/1, start/1, print/1]).
-export_type([keeper/0]).

-type keeper() :: eunit | binary.

%% The macro works only if the group leader is running `eunit_proc`. A helper module may use it.
-spec keeper_for(module()) -> keeper().
keeper_for(Module) ->
    Helpers = [Callee || Callee <- callees(Module), not code:is_sticky(Callee), Callee =/= eunit],
    case lists:any(fun(Each) -> lists:member(eunit_proc, callees(Each)) end, [Module | Helpers]) of
        true -> eunit;
        false -> binary
    end.

callees(Module) ->
    Path = code:which(Module),
    case is_list(Path) andalso beam_lib:chunks(Path, [imports]) of
        {ok, {_, [{imports, Imports}]}} -> lists:usort([Callee || {Callee, _, _} <- Imports]);
        _ -> []
    end.

%% It is never stopped, since a process that the test started may still print.
-spec start(keeper()) -> pid().
start(eunit) -> spawn(eunit_proc, group_leader_process, [self()]);
start(binary) -> spawn(fun() -> keep(<<>>) end).

-spec print(pid()) -> ok.
print(Leader) ->
    Monitor = monitor(process, Leader),
    Leader ! {get_output, self()},
    receive
        {output, Output} -> _ = catch io:put_chars(Output);
        {'DOWN', Monitor, process, _, _} -> ok
    end,
    demonitor(Monitor, [flush]),
    ok.

-spec keep(binary()) -> no_return().
keep(Text) ->
    receive
        {io_request, From, Tag, Request} ->
            {Reply, More} = beamtalk_output_only:answer(Request),
            From ! {io_reply, Tag, Reply},
            keep(<<Text/binary, More/binary>>);
        {get_output, From} ->
            From ! {output, Text},
            garbage_collect(),
            pass_through();
        _Other ->
            keep(Text)
    end.

-spec pass_through() -> no_return().
pass_through() ->
    receive
        Message -> group_leader() ! Message
    end,
    pass_through().
