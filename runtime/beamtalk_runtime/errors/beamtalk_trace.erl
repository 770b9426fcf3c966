%% Turns an Erlang stack trace into the user's own frames.
-module(beamtalk_trace).

-export([frames/1, places/1, describe/1, stack_frame/1]).
-export_type([frame/0, place/0]).

-type frame() :: #{
    class := atom(),
    selector := atom(),
    file := binary(),
    line := pos_integer(),
    module := module(),
    arity := arity()
}.

%% A frame of Beamtalk or of Erlang, as a report shows it. An Erlang file has no folder.
-type place() :: #{name := binary(), file := binary(), line := pos_integer()}.

%% The `.bt` frames, innermost first.
-spec frames(list()) -> [frame()].
frames(Stack) ->
    without_repeats([
        frame(Module, Function, File, Line)
     || {Module, Function, _, [{file, File}, {line, Line} | _]} <- Stack,
        erlang:function_exported(Module, '$meta', 0),
        map_get(package, Module:'$meta'()) =/= stdlib
    ]).

%% As `frames/1`, with those in a package's own Erlang.
-spec places(list()) -> [place()].
places(Stack) ->
    without_repeats(lists:flatmap(fun place/1, Stack)).

place({Module, Function, Arguments, [{file, File}, {line, Line} | _]} = Entry) ->
    Place = #{file => unicode:characters_to_binary(File), line => Line},
    case frames([Entry]) of
        [#{class := Class, selector := Selector}] ->
            [Place#{name => text("~ts>>~ts", [Class, Selector])}];
        [] ->
            Name = text("~tw:~ts", [Module, function_name(atom_to_binary(Function), Arguments)]),
            [Place#{name => Name} || is_users_erlang(Module)]
    end;
place(_WithNoLine) ->
    [].

is_users_erlang(Module) ->
    case application:get_application(Module) of
        {ok, Application} when Application =/= beamtalk_runtime, Application =/= beamtalk_stdlib ->
            lists:member(Module, application:get_env(Application, native_modules, []));
        _ ->
            false
    end.

%% A fun is shown under the name of the function that it is written in.
function_name(Name, Arguments) when is_list(Arguments) ->
    function_name(Name, length(Arguments));
function_name(Name, Arity) ->
    case re:run(Name, "^-(.+?/[0-9]+)-", [{capture, all_but_first, binary}]) of
        {match, [Enclosing]} -> Enclosing;
        nomatch -> [Name, $/, integer_to_binary(Arity)]
    end.

text(Format, Arguments) ->
    unicode:characters_to_binary(io_lib:format(Format, Arguments)).

%% A block and the send that runs it are often on one line, which is shown once.
without_repeats([Frame, Frame | Rest]) -> without_repeats([Frame | Rest]);
without_repeats([Frame | Rest]) -> [Frame | without_repeats(Rest)];
without_repeats([]) -> [].

frame(Module, Function, File, Line) ->
    Own = atom_to_binary(maps:get(name, Module:'$meta'(), nil)),
    {Class, Selector} =
        case method_name(atom_to_binary(Function)) of
            <<"$default ", Field/binary>> -> {Own, Field};
            <<"class ", Name/binary>> -> {<<Own/binary, " class">>, Name};
            Name -> extension_or_own(binary:split(Name, <<">>">>), Own, Name)
        end,
    #{
        class => binary_to_atom(Class),
        selector => binary_to_atom(Selector),
        file => unicode:characters_to_binary(File),
        line => Line,
        module => Module,
        arity => arity(Selector)
    }.

extension_or_own([Target, Selector], _Own, _Name) when Target =/= <<>> -> {Target, Selector};
extension_or_own(_Parts, Own, Name) -> {Own, Name}.

%% Blocks and loops are functions named like `-method/2-fun-0-`.
method_name(<<"-$exact ", Rest/binary>>) ->
    method_name(<<"-", Rest/binary>>);
method_name(<<"-", First, Rest/binary>>) ->
    <<First, (hd(binary:split(Rest, <<"/">>)))/binary>>;
method_name(<<"$exact ", Name/binary>>) ->
    Name;
method_name(Name) ->
    Name.

arity(<<First, _/binary>>) when First < $A; First =:= $\\ -> 1;
arity(Selector) -> length(binary:matches(Selector, <<":">>)).

-spec describe(place()) -> iodata().
describe(#{name := Name, file := File, line := Line}) ->
    [Name, " (", File, $:, integer_to_binary(Line), $)].

%% The frame as a StackFrame.
-spec stack_frame(frame()) -> map().
stack_frame(#{class := Class, selector := Selector, module := Module, arity := Arity} = Frame) ->
    (maps:with([file, line], Frame))#{
        '$beamtalk_class' => 'StackFrame',
        method => Selector,
        receiverClass => maps:get(class, Module:'$meta'(), beamtalk_class:resolve('Object')),
        className => Class,
        arguments => Arity,
        moduleName => Module
    }.
