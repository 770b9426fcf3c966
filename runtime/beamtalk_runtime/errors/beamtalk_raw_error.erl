%% Puts Erlang's own failures into Beamtalk's words. The original is kept as the `reason` detail.
-module(beamtalk_raw_error).

-export([explain/3]).

-spec explain(error | exit | throw, term(), list()) -> beamtalk_error:error().
explain(Class, Reason, Stack) ->
    {Kind, Message, Hint} = words(Class, Reason, Stack),
    {Owner, Selector} =
        case beamtalk_trace:frames(Stack) of
            [#{class := Name, selector := Method} | _] -> {Name, Method};
            [] -> {'Object', undefined}
        end,
    Error = beamtalk_error:with_message(beamtalk_error:new(Kind, Owner, Selector, Hint), Message),
    beamtalk_error:with_details(Error, #{reason => Reason}).

words(throw, {'$beamtalk_return', _, _}, _Stack) ->
    {block_cannot_return, "This block's ^ has no method to return from",
        "The method that made the block has already ended, or runs in another process"};
words(throw, Term, _Stack) ->
    {erlang_throw, ["Erlang code threw ", term(Term)], "Catch it with `on: ThrowError do:`"};
words(exit, Reason, _Stack) ->
    {erlang_exit, ["Exit with reason ", term(Reason)], "Catch it with `on: ExitError do:`"};
words(error, badarith, _Stack) ->
    {type_error, "bad arithmetic operation",
        "Check for a division by zero, an overflow, or an operand that is not a number"};
words(error, {badkey, Key}, _Stack) ->
    {key_error, ["key not found: ", beamtalk_print:brief(Key), " (badkey)"],
        "Test with `includesKey:`, or give a default with `at:ifAbsent:`"};
words(error, {badmap, Value}, _Stack) ->
    {type_error, ["expected a Dictionary, got ", beamtalk_print:brief(Value)], "Check the value"};
words(error, {badmatch, Value}, _Stack) ->
    {runtime_error, ["badmatch: the pattern does not fit ", beamtalk_print:brief(Value)],
        "Use `match:` where a value may have more than one shape"};
words(error, {badfun, Value}, _Stack) ->
    {type_error, ["expected a Block, got ", beamtalk_print:brief(Value)], "Write it in [brackets]"};
words(error, {badarity, {Block, Arguments}}, _Stack) ->
    Counts = [beamtalk_block:arity(Block), length(Arguments)],
    {arity_mismatch, io_lib:format("This block takes ~b argument(s), but was given ~b", Counts),
        "Give the block one parameter for each argument"};
words(error, undef, [{Module, Function, Arguments, _} | _]) when is_list(Arguments) ->
    Name = io_lib:format("~ts:~ts/~b", [Module, Function, length(Arguments)]),
    case code:is_loaded(Module) of
        false -> {does_not_understand, ["No Erlang module for ", Name], "Check the module's name"};
        _ -> {does_not_understand, ["No Erlang function ", Name], "Check its name and arity"}
    end;
words(error, Reason, [{Module, Function, Arguments, _} | _]) when
    Reason =:= badarg; Reason =:= function_clause
->
    Given = [
        [" (", lists:join(", ", [beamtalk_print:brief(Each) || Each <- Arguments]), ")"]
     || is_list(Arguments)
    ],
    Callee = [io_lib:format(" to ~ts:~ts", [Module, Function]) || not is_internal(Module)],
    {type_error, ["invalid argument", Callee, Given],
        "Check the class and the range of each argument"};
words(error, Reason, _Stack) ->
    {runtime_error, term(Reason), "This error comes from Erlang code"}.

%% The user wrote no call to the runtime's modules, or to the one that a class compiles to.
is_internal(Module) ->
    erlang:function_exported(Module, '$meta', 0) orelse
        lists:member(application:get_application(Module), [
            {ok, beamtalk_runtime}, {ok, beamtalk_stdlib}
        ]).

term(Term) ->
    io_lib:format("~0tP", [Term, 30], [{chars_limit, 500}]).
