%% Documentation as text, for BeamtalkInterface's `help:` and `erlangHelp:`.
-module(beamtalk_help).

-export([class/1, method/2, erlang_module/1, erlang_function/2]).

-define(CLASS, 'BeamtalkInterface').

%%% Beamtalk

-spec class(term()) -> binary().
class(Subject) ->
    Class = as_class(Subject),
    Parent = [[" < ", name(Super)] || Super <- [beamtalk_class:superclass(Class)], Super =/= nil],
    iolist_to_binary([
        ["== ", name(Class), Parent, " =="],
        on_new_line(beamtalk_behaviour:doc(Class)),
        section("Class methods", beamtalk_class:metaclass(Class)),
        section("Instance methods", Class)
    ]).

section(Title, Side) ->
    Lines = [
        ["\n  ", atom_to_binary(Selector), summary(Doc)]
     || Selector <- beamtalk_behaviour:methods(Side),
        Doc <- [beamtalk_behaviour:'docForMethod:'(Side, Selector)]
    ],
    [["\n\n", Title, $:, Lines] || Lines =/= []].

%% The first sentence.
summary(nil) -> [];
summary(Doc) -> [" - ", string:replace(hd(re:split(Doc, "(?<=\\.)\\s|\\n\\n")), "\n", " ", all)].

-spec method(term(), term()) -> binary().
method(Subject, Selector) when is_atom(Selector) ->
    Class = as_class(Subject),
    Sides = lists:flatmap(fun beamtalk_class:lineage/1, [Class, beamtalk_class:metaclass(Class)]),
    case [Side || Side <- Sides, lists:member(Selector, beamtalk_class:selectors(Side))] of
        [Owner | _] ->
            Doc = beamtalk_behaviour:'docForMethod:'(Owner, Selector),
            iolist_to_binary([name(Owner), " >> ", atom_to_binary(Selector), on_new_line(Doc)]);
        [] ->
            Message = [name(Class), " has no method '", atom_to_binary(Selector), $'],
            Hint = ["`Beamtalk help: ", name(Class), "` lists its methods"],
            beamtalk_error:raise(does_not_understand, ?CLASS, 'help:selector:', Message, Hint)
    end;
method(_Subject, Other) ->
    beamtalk_error:wrong_type(?CLASS, 'help:selector:', "a Symbol as the selector", Other).

as_class(Name) when is_atom(Name) ->
    case beamtalk_class:named(Name) of
        nil ->
            Message = ["Class '", atom_to_binary(Name), "' not found"],
            Hint = "`Beamtalk allClasses` lists the classes",
            beamtalk_error:raise(class_not_found, ?CLASS, 'help:', Message, Hint);
        Class ->
            Class
    end;
as_class({beamtalk_object, _, Module, _}) ->
    beamtalk_class:in_module(Module);
as_class(Instance) ->
    beamtalk_class:of_value(Instance).

name(Class) ->
    atom_to_binary(beamtalk_class:name(Class)).

on_new_line(nil) -> [];
on_new_line(Doc) -> [$\n, Doc].

%%% Erlang

-spec erlang_module(term()) -> binary().
erlang_module(Name) ->
    Module = load('erlangHelp:', Name),
    Exports = [Export || {F, _} = Export <- Module:module_info(exports), F =/= module_info],
    describe(Module, Exports, fun(Docs) -> shell_docs:render(Module, Docs, #{ansi => false}) end).

-spec erlang_function(term(), term()) -> binary().
erlang_function(Name, Function) ->
    Module = load('erlangHelp:selector:', Name),
    case [Export || {F, _} = Export <- Module:module_info(exports), F =:= Function] of
        [] ->
            Message = [atom_to_binary(Module), " does not export ", beamtalk_print:brief(Function)],
            Hint = "`Beamtalk erlangHelp:` lists a module's functions",
            beamtalk_error:raise(not_found, ?CLASS, 'erlangHelp:selector:', Message, Hint);
        Exports ->
            Render = fun(Docs) -> shell_docs:render(Module, Function, Docs, #{ansi => false}) end,
            describe(Module, Exports, Render)
    end.

%% Documentation may be absent, or in a format that this Erlang cannot render.
describe(Module, Exports, Render) ->
    Names = [io_lib:format("~ts:~ts/~b", [Module, F, Arity]) || {F, Arity} <- lists:sort(Exports)],
    Prose =
        try
            {ok, Docs} = code:get_doc(Module),
            ["\n", unicode:characters_to_binary(Render(Docs))]
        catch
            error:_ -> []
        end,
    unicode:characters_to_binary([lists:join($\n, Names), Prose]).

load(Selector, Name) when is_atom(Name) ->
    load(Selector, atom_to_binary(Name));
load(Selector, Name) when is_binary(Name) ->
    try
        {module, Module} = code:ensure_loaded(binary_to_atom(Name)),
        Module
    catch
        error:_ ->
            Message = ["No Erlang module is named ", beamtalk_print:brief(Name)],
            beamtalk_error:raise(not_found, ?CLASS, Selector, Message, "Check the module's name")
    end;
load(Selector, Other) ->
    beamtalk_error:wrong_type(?CLASS, Selector, "a module's name", Other).
