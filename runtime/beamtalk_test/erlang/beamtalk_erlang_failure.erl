%% Describes an error in an Erlang test. One from `assert.hrl`'s macros has an expected and an
%% actual value.
-module(beamtalk_erlang_failure).

-include_lib("beamtalk_runtime/include/beamtalk.hrl").

-export([caught/3, show/1]).

-spec caught(error | exit | throw, term(), list()) -> beamtalk_bunit_failure:failure().
caught(Class, #{error := #beamtalk_error{}} = Exception, Stack) ->
    beamtalk_bunit_failure:raised(beamtalk_exception:wrap(Class, Exception, Stack));
caught(Class, Reason, Stack) ->
    case assertion(Reason, Stack) of
        none ->
            Message = [atom_to_binary(Class), $:, show(Reason), call(Stack)],
            beamtalk_bunit_failure:new(Class, Message, beamtalk_trace:places(Stack));
        Failure ->
            Failure
    end.

%% The top frame holds the arguments when they are what was wrong.
call([{Module, Function, Arguments, _} | _]) when is_list(Arguments) ->
    Shown = lists:join(", ", [show(Argument, 200) || Argument <- Arguments]),
    [" in ", show(Module), $:, show(Function), $(, Shown, $)];
call(_Stack) ->
    [].

assertion({Macro, [{module, Module}, {line, Line} | _] = Facts}, Stack) when is_integer(Line) ->
    case comparison(Macro, maps:from_list([Fact || {_, _} = Fact <- Facts])) of
        {Expected, Actual} ->
            Message = text(["Expected ", Expected, ", got ", Actual]),
            Places = beamtalk_trace:places(at_line(Module, Line, Stack)),
            Failure = beamtalk_bunit_failure:new(assertion_failed, Message, Places),
            Comments = [{hint, comment(Comment)} || {comment, Comment} <- Facts],
            Compared = Failure#{expected => text(Expected), actual => text(Actual)},
            maps:merge(Compared, maps:from_list(Comments));
        none ->
            none
    end;
assertion(_Reason, _Stack) ->
    none.

%% A term on one line, in Erlang's syntax.
-spec show(term()) -> binary().
show(Term) ->
    show(Term, 100000).

show(Term, Length) ->
    text(io_lib:format("~0tp", [Term], [{chars_limit, Length}])).

comparison(assertNotEqual, #{value := Value}) ->
    {["anything but ", show(Value)], show(Value)};
comparison(assertNotMatch, #{pattern := Pattern, value := Value}) ->
    {["anything but ", Pattern], show(Value)};
comparison(assertMatch, #{pattern := Pattern, value := Value}) ->
    {Pattern, show(Value)};
comparison(assertException, #{pattern := Pattern, unexpected_success := Value}) ->
    {["the exception ", Pattern], ["the value ", show(Value)]};
comparison(assertException, #{pattern := Pattern, unexpected_exception := {Class, Reason, _}}) ->
    {["the exception ", Pattern], ["the exception ", show({Class, Reason})]};
comparison(assertNotException, #{pattern := Pattern, unexpected_exception := {Class, Reason, _}}) ->
    {["anything but the exception ", Pattern], ["the exception ", show({Class, Reason})]};
comparison(assert, #{expected := Expected, not_boolean := Value}) ->
    {show(Expected), show(Value)};
comparison(_Macro, #{expected := Expected, value := Value}) ->
    {show(Expected), show(Value)};
comparison(_Macro, _Facts) ->
    none.

%% The macro knows the line on which it starts.
at_line(Module, Line, [{Module, Function, Arity, [{file, File} | _]} | Outer]) ->
    [{Module, Function, Arity, [{file, File}, {line, Line}]} | Outer];
at_line(_Module, _Line, Stack) ->
    Stack.

comment(Comment) ->
    case is_binary(Comment) orelse io_lib:printable_unicode_list(Comment) of
        true -> text(Comment);
        false -> show(Comment)
    end.

text(Binary) when is_binary(Binary) -> Binary;
text(Chardata) -> unicode:characters_to_binary(Chardata).
