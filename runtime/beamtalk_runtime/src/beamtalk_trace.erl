%% Turns an Erlang stack trace into the user's own `.bt` frames.
-module(beamtalk_trace).

-export([frames/1, describe/1, stack_frame/1]).
-export_type([frame/0]).

-type frame() :: #{
    class := atom(),
    selector := atom(),
    file := binary(),
    line := pos_integer(),
    module := module(),
    arity := arity()
}.

%% Innermost first.
-spec frames(list()) -> [frame()].
frames(Stack) ->
    without_repeats([
        frame(Module, Function, File, Line)
     || {Module, Function, _, [{file, File}, {line, Line} | _]} <- Stack,
        erlang:function_exported(Module, '$meta', 0),
        map_get(package, Module:'$meta'()) =/= stdlib
    ]).

%% A block that runs on the line that sent it is one place to the reader.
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
method_name(<<"-", First, Rest/binary>>) ->
    <<First, (hd(binary:split(Rest, <<"/">>)))/binary>>;
method_name(Name) ->
    Name.

arity(<<First, _/binary>>) when First < $A; First =:= $\\ -> 1;
arity(Selector) -> length(binary:matches(Selector, <<":">>)).

-spec describe(frame()) -> iodata().
describe(#{class := Class, selector := Selector, file := File, line := Line}) ->
    Method = [atom_to_binary(Class), ">>", atom_to_binary(Selector)],
    [Method, " (", File, $:, integer_to_binary(Line), $)].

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
