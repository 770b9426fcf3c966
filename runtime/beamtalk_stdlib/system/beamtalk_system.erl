%% System: the environment, the machine and the VM.
-module(beamtalk_system).

-export([
    'class getEnv:'/2,
    'class getEnv:default:'/3,
    'class setEnv:value:'/3,
    'class unsetEnv:'/2,
    'class osPlatform'/1,
    'class osFamily'/1,
    'class architecture'/1,
    'class hostname'/1,
    'class erlangVersion'/1,
    'class pid'/1,
    'class uniqueId'/1,
    'class halt:'/2
]).

-spec 'class getEnv:'(term(), term()) -> binary() | nil.
'class getEnv:'(_Class, Name) ->
    lookup(variable('getEnv:', Name), nil).

-spec 'class getEnv:default:'(term(), term(), term()) -> binary().
'class getEnv:default:'(_Class, Name, Default) when is_binary(Default) ->
    lookup(variable('getEnv:default:', Name), Default);
'class getEnv:default:'(_Class, _Name, Default) ->
    beamtalk_error:wrong_type('System', 'getEnv:default:', <<"a String">>, Default).

-spec 'class setEnv:value:'(term(), term(), term()) -> true.
'class setEnv:value:'(_Class, Name, Value) ->
    os:putenv(variable('setEnv:value:', Name), characters('setEnv:value:', Value)).

-spec 'class unsetEnv:'(term(), term()) -> true.
'class unsetEnv:'(_Class, Name) ->
    os:unsetenv(variable('unsetEnv:', Name)).

-spec 'class osPlatform'(term()) -> binary().
'class osPlatform'(_Class) ->
    case os:type() of
        {win32, _} -> <<"win32">>;
        {unix, Name} -> atom_to_binary(Name)
    end.

-spec 'class osFamily'(term()) -> binary().
'class osFamily'(_Class) ->
    {Family, _} = os:type(),
    atom_to_binary(Family).

-spec 'class architecture'(term()) -> binary().
'class architecture'(_Class) ->
    list_to_binary(erlang:system_info(system_architecture)).

-spec 'class hostname'(term()) -> binary().
'class hostname'(_Class) ->
    {ok, Name} = inet:gethostname(),
    list_to_binary(Name).

-spec 'class erlangVersion'(term()) -> binary().
'class erlangVersion'(_Class) ->
    list_to_binary(erlang:system_info(otp_release)).

-spec 'class pid'(term()) -> integer().
'class pid'(_Class) ->
    list_to_integer(os:getpid()).

-spec 'class uniqueId'(term()) -> pos_integer().
'class uniqueId'(_Class) ->
    erlang:unique_integer([positive, monotonic]).

-spec 'class halt:'(term(), term()) -> no_return().
'class halt:'(_Class, Status) ->
    ok = beamtalk_program:check_status('System', 'halt:', Status),
    case beamtalk_launch:owns_vm() of
        true ->
            beamtalk_launch:halt(Status);
        false ->
            Message = <<"System halt: would stop a VM that other code shares">>,
            Hint = <<"Use `Program exit:` to end only this program.">>,
            beamtalk_error:raise(unsupported, 'System', 'halt:', Message, Hint)
    end.

lookup(Name, Default) ->
    case os:getenv(Name) of
        false -> Default;
        Value -> unicode:characters_to_binary(Value)
    end.

variable(Selector, Name) ->
    Characters = characters(Selector, Name),
    case Characters =:= [] orelse lists:member($=, Characters) of
        true -> invalid(Selector, ["\"", Name, "\" cannot name an environment variable"]);
        false -> Characters
    end.

characters(Selector, Text) when is_binary(Text) ->
    Characters = unicode:characters_to_list(Text),
    case is_list(Characters) andalso not lists:member(0, Characters) of
        true -> Characters;
        false -> invalid(Selector, <<"The environment holds only UTF-8 text with no zero byte">>)
    end;
characters(Selector, Other) ->
    beamtalk_error:wrong_type('System', Selector, <<"a String">>, Other).

-spec invalid(atom(), unicode:chardata()) -> no_return().
invalid(Selector, Message) ->
    beamtalk_error:raise(invalid_argument, 'System', Selector, Message).
