%% Turns the reasons that Common Test gives into verdicts.
-module(beamtalk_ct_verdict).

-export([failed/2, skipped/1]).

%% `Locations` is where Common Test last saw the case.
-spec failed(term(), term()) -> beamtalk_bunit:verdict().
failed(Reason, Locations) ->
    Stack = [
        {Module, Function, 1, [{file, atom_to_list(Module) ++ ".erl"}, {line, Line}]}
     || is_list(Locations), {Module, Function, Line} <- Locations, is_integer(Line)
    ],
    {failed, failure(Reason, Stack)}.

%% A case that was skipped because something broke counts as failed, as it does in BUnit.
-spec skipped(term()) -> beamtalk_bunit:verdict().
skipped({failed, {_Suite, Hook, Reason}}) when is_atom(Hook) ->
    {failed, beamtalk_bunit_failure:in_hook(Hook, failure(Reason, []))};
skipped({failed, {_Suite, Case}}) when is_atom(Case) ->
    {skipped, <<(atom_to_binary(Case))/binary, " failed earlier in the sequence">>};
skipped({Problem, _} = Reason) when
    Problem =:= failed;
    Problem =:= require_failed;
    Problem =:= require_failed_in_suite0;
    Problem =:= suite0_failed;
    Problem =:= group0_failed;
    Problem =:= testcase0_failed;
    Problem =:= invalid_time_format;
    Problem =:= timetrap_error
->
    {failed, beamtalk_bunit_failure:new(common_test, words(Reason), [])};
skipped(Reason) ->
    {skipped, words(Reason)}.

failure({Wrapper, Reason}, Stack) when Wrapper =:= 'EXIT'; Wrapper =:= failed; Wrapper =:= error ->
    failure(Reason, Stack);
failure({timetrap_timeout, Milliseconds}, Stack) when is_number(Milliseconds) ->
    beamtalk_bunit_failure:timed_out(round(Milliseconds), Stack);
failure(testcase_aborted_or_killed, _Stack) ->
    beamtalk_bunit_failure:died(killed);
failure({thrown, {Term, [{_, _, _, _} | _] = Stack}}, _Stack) ->
    beamtalk_erlang_failure:caught(throw, Term, Stack);
failure({Reason, [{_, _, _, _} | _] = Stack}, _Stack) ->
    beamtalk_erlang_failure:caught(error, Reason, Stack);
failure({test_case_failed, Reason}, Stack) ->
    beamtalk_bunit_failure:new(assertion_failed, words(Reason), beamtalk_trace:places(Stack));
failure(Reason, Stack) ->
    beamtalk_bunit_failure:new(common_test, words(Reason), beamtalk_trace:places(Stack)).

words(Text) when is_binary(Text) ->
    Text;
words(Name) when is_atom(Name) ->
    atom_to_binary(Name);
words(Term) ->
    case io_lib:deep_char_list(Term) of
        true -> unicode:characters_to_binary(Term);
        false -> beamtalk_erlang_failure:show(Term)
    end.
