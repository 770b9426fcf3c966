%% Tail calls out of a method that has cells, or a `^` in a closure. Such a method runs inside a
%% `try`, which ends them. So it hands its last send back, to be made once the `try` is left. That
%% waits if the send could still reach one of the method's blocks.
-module(beamtalk_tail).

-export([call/3, finish/1]).

-define(TAG, '$beamtalk_tail').
%% Terms that are searched for a block. Beyond that, one is taken to be there.
-define(BUDGET, 20000).

%% `Keys` are the cells and the home. `Where` says where the method may have put its blocks.
-spec call([term()], nowhere | in_streams | anywhere, fun(() -> term())) -> term().
call(Keys, Where, Send) ->
    case holds(places(Where, Send), Keys, ?BUDGET) of
        true -> Send();
        false -> {?TAG, Send}
    end.

-spec finish(term()) -> term().
finish({?TAG, Send}) -> Send();
finish(Value) -> Value.

places(nowhere, _Send) ->
    [];
places(in_streams, Send) ->
    [Stream || #{'$beamtalk_class' := 'Stream'} = Stream <- captured(Send)];
places(anywhere, Send) ->
    [Send, beamtalk_state:all() | beamtalk_class_state:in_use(captured(Send))].

captured(Fun) ->
    {env, Values} = erlang:fun_info(Fun, env),
    Values.

holds([], _Keys, _Budget) ->
    false;
holds(_Terms, _Keys, Budget) when Budget < 0 ->
    true;
holds([Term | Rest], Keys, Budget) ->
    case Term of
        [Head | Tail] -> holds([Head, Tail | Rest], Keys, Budget - 1);
        {Pid, Run} when is_pid(Pid), is_reference(Run) ->
            lists:member(Term, Keys) orelse holds([Run | Rest], Keys, Budget - 1);
        _ when is_reference(Term) -> lists:member(Term, Keys) orelse holds(Rest, Keys, Budget - 1);
        _ when is_function(Term) -> holds([captured(Term) | Rest], Keys, Budget - 1);
        _ when tuple_size(Term) > Budget; map_size(Term) > Budget -> true;
        _ when is_tuple(Term) -> holds([tuple_to_list(Term) | Rest], Keys, Budget);
        _ when is_map(Term) -> holds([maps:values(Term) | Rest], Keys, Budget - 1);
        _ -> holds(Rest, Keys, Budget)
    end.
