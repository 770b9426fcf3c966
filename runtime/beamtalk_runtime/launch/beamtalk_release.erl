%% What a release's `bin/NAME` runs. Each command's arguments come after `-extra`.
-module(beamtalk_release).

-export([enter/0, eval/0, stop/0, rpc/0, pid/0, evaluate/1]).

-define(STOP_MS, 60000).

%% Sends a target's entry. The node goes on afterwards, unless that fails.
-dialyzer({no_return, enter/0}).
-spec enter() -> pid().
enter() ->
    [Class, Selector | Words] = init:get_plain_arguments(),
    Arguments = [[unicode:characters_to_binary(W) || W <- Words] || lists:last(Selector) =:= $:],
    Send = fun() ->
        Receiver = beamtalk_class:resolve(list_to_atom(Class)),
        beamtalk_dispatch:send(Receiver, list_to_atom(Selector), Arguments)
    end,
    spawn(fun() ->
        case status_of(Send) of
            returned -> ok;
            Status -> init:stop(beamtalk_launch:final_status(Status))
        end
    end).

-spec eval() -> no_return().
eval() ->
    beamtalk_launch_io:configure(),
    [Expression] = init:get_plain_arguments(),
    finish(status_of(fun() -> evaluate(Expression) end)).

-spec rpc() -> no_return().
rpc() ->
    {Node, [Expression]} = connect(),
    finish(status_of(fun() -> erpc:call(Node, ?MODULE, evaluate, [Expression]) end)).

-spec pid() -> no_return().
pid() ->
    {Node, []} = connect(),
    io:format("~s~n", [erpc:call(Node, os, getpid, [])]),
    finish(0).

-spec stop() -> no_return().
stop() ->
    {Node, []} = connect(),
    monitor_node(Node, true),
    erpc:cast(Node, init, stop, []),
    receive
        {nodedown, Node} -> finish(0)
    after ?STOP_MS -> fail([atom_to_list(Node), " has not stopped after a minute"])
    end.

-spec evaluate(string()) -> term().
evaluate(Text) ->
    Parsed =
        case erl_scan:string(string:trim(Text, trailing, ". \t\n") ++ "\n.") of
            {ok, Tokens, _} -> erl_parse:parse_exprs(Tokens);
            {error, Fault, _} -> {error, Fault}
        end,
    case Parsed of
        {ok, Expressions} ->
            element(2, erl_eval:exprs(Expressions, erl_eval:new_bindings()));
        {error, {_, Module, Why}} ->
            Hint = "Give an Erlang expression, such as 'io:format(\"hi~n\")'",
            beamtalk_error:raise(syntax_error, 'Program', eval, Module:format_error(Why), Hint)
    end.

status_of(Body) ->
    try beamtalk_program:run(Body) of
        {returned, _} -> returned;
        {exited, Status} -> Status
    catch
        Kind:Reason:Stack ->
            beamtalk_launch_io:report(beamtalk_exception:wrap(Kind, Reason, Stack)),
            1
    end.

connect() ->
    beamtalk_stdio:install(),
    [Name | Words] = init:get_plain_arguments(),
    [_, Host] = string:split(atom_to_list(node()), "@"),
    Node = list_to_atom(Name ++ hd([[$@ | Host] || not lists:member($@, Name)] ++ [""])),
    case net_kernel:connect_node(Node) of
        true -> {Node, Words};
        _ -> fail([atom_to_list(Node), " is not running, or has another cookie"])
    end.

-spec fail(iodata()) -> no_return().
fail(Message) ->
    beamtalk_console:write(standard_error, ["error: ", Message, $\n]),
    finish(1).

-spec finish(returned | beamtalk_launch:status()) -> no_return().
finish(returned) ->
    finish(0);
finish(Status) ->
    beamtalk_launch_apps:stop_all(),
    beamtalk_launch:halt(Status).
