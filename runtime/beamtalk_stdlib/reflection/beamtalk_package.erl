%% Primitives of Package. A package is a loaded application whose `env` lists Beamtalk classes.
-module(beamtalk_package).

-export(['class all'/1, 'class named:'/2, 'class classes:'/2, 'class dependencies:'/2]).

-spec 'class all'(term()) -> [binary()].
'class all'(_Class) ->
    lists:sort(maps:keys(loaded())).

-spec 'class named:'(term(), term()) -> map().
'class named:'(Class, Name) ->
    case find('named:', Name) of
        [Package] ->
            Package;
        [] ->
            Message = ["No package named ", beamtalk_print:brief(Name), " is loaded"],
            Hint = ["The loaded packages are " | lists:join(", ", 'class all'(Class))],
            beamtalk_error:raise(package_not_found, 'Package', 'named:', Message, Hint)
    end.

-spec 'class classes:'(term(), term()) -> [atom()].
'class classes:'(_Class, Name) ->
    lists:append([Classes || #{classes := Classes} <- find('classes:', Name)]).

-spec 'class dependencies:'(term(), term()) -> [binary()].
'class dependencies:'(_Class, Name) ->
    lists:append([Needed || #{dependencies := Needed} <- find('dependencies:', Name)]).

find(Selector, Name) when is_atom(Name), Name =/= nil ->
    find(Selector, atom_to_binary(Name));
find(_Selector, Name) when is_binary(Name) ->
    Loaded = loaded(),
    [describe(Name, Application, Loaded) || #{Name := Application} <- [Loaded]];
find(Selector, Other) ->
    beamtalk_error:wrong_type('Package', Selector, "a package's name", Other).

%% A package's tests are an application with an `@` in its name, and are not listed as a package.
loaded() ->
    _ = beamtalk_registry:refresh(),
    maps:from_list([
        {name(Application), Application}
     || {Application, _, _} <- application:loaded_applications(),
        Application =/= beamtalk_runtime,
        not lists:member($@, atom_to_list(Application)),
        {ok, _} <- [application:get_env(Application, native_modules)]
    ]).

name(beamtalk_stdlib) -> <<"stdlib">>;
name(Application) -> atom_to_binary(Application).

describe(Name, Application, Loaded) ->
    {ok, Version} = application:get_key(Application, vsn),
    {ok, Needed} = application:get_key(Application, applications),
    #{
        '$beamtalk_class' => 'Package',
        name => Name,
        version => unicode:characters_to_binary(Version),
        classes => lists:sort([C || {_, C, _} <- application:get_env(Application, classes, [])]),
        dependencies => lists:sort([name(A) || A <- Needed, lists:member(A, maps:values(Loaded))]),
        source => folder(code:where_is_file(atom_to_list(Application) ++ ".app"))
    }.

folder(non_existing) -> <<>>;
folder(AppFile) -> unicode:characters_to_binary(filename:dirname(filename:absname(AppFile))).
