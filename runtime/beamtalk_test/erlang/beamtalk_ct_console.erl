%% A group leader for Common Test that shows `ct:pal` and `ct:print`, and leaves its own progress
%% to the logs. It is never stopped, since a process that a test leaves behind may still print.
-module(beamtalk_ct_console).

-export([start/0]).

%% What `ct:pal` and `ct:print` start with.
-define(RULE, "----------").

-spec start() -> pid().
start() ->
    spawn(fun serve/0).

-spec serve() -> no_return().
serve() ->
    _ =
        receive
            {io_request, From, Tag, Request} = Message ->
                case is_progress(catch text(Request)) of
                    true -> From ! {io_reply, Tag, ok};
                    false -> group_leader() ! Message
                end;
            _Other ->
                ok
        end,
    serve().

is_progress(Text) ->
    is_binary(Text) andalso string:prefix(string:trim(Text, leading), ?RULE) =:= nomatch.

text({put_chars, Encoding, Characters}) ->
    unicode:characters_to_binary(Characters, Encoding);
text({put_chars, Encoding, Module, Function, Arguments}) ->
    unicode:characters_to_binary(apply(Module, Function, Arguments), Encoding);
text(_Request) ->
    none.
