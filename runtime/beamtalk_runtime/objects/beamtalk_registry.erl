%% Which modules hold which classes, protocols and extensions. It reads the `env` of the loaded
%% applications, so nothing registers itself and no class is loaded before its first use.
-module(beamtalk_registry).

-export([class_modules/1, class_names/0, classes/0, protocols/0, extension_modules/0]).
-export([refresh/0, reread/0]).

-type index() :: #{
    applications := [atom()],
    classes := #{atom() => [module()]},
    protocols := [{module(), atom()}],
    extensions := [module()]
}.

%% More than one only when packages share a class name.
-spec class_modules(atom()) -> [module()].
class_modules(Name) ->
    case index() of
        #{classes := #{Name := Modules}} ->
            Modules;
        #{} ->
            case refresh() of
                true -> class_modules(Name);
                false -> loaded_without_package(Name)
            end
    end.

-spec class_names() -> [atom()].
class_names() ->
    maps:keys(map_get(classes, index())).

-spec classes() -> [module()].
classes() ->
    _ = refresh(),
    lists:append([Modules || {_, Modules} <- lists:sort(maps:to_list(map_get(classes, index())))]).

-spec protocols() -> [{module(), atom()}].
protocols() ->
    _ = refresh(),
    map_get(protocols, index()).

-spec extension_modules() -> [module()].
extension_modules() ->
    map_get(extensions, index()).

%% Adds the applications that were loaded since the last call, and answers whether there were any.
-spec refresh() -> boolean().
refresh() ->
    #{applications := Known, extensions := Extensions} = index(),
    case applications() of
        Known ->
            false;
        _ ->
            case rebuild() of
                #{extensions := Extensions} -> ok;
                #{} -> beamtalk_methods:forget()
            end,
            true
    end.

%% For when the applications that are loaded have changed their classes.
-spec reread() -> ok.
reread() ->
    _ = rebuild(),
    beamtalk_methods:forget().

-spec index() -> index().
index() ->
    case persistent_term:get(?MODULE, undefined) of
        undefined -> rebuild();
        Index -> Index
    end.

rebuild() ->
    _ = application:load(beamtalk_stdlib),
    Applications = applications(),
    Listed = fun(Key) ->
        [
            Entry
         || Application <- Applications,
            {ok, _} <- [application:get_env(Application, native_modules)],
            Entry <- application:get_env(Application, Key, [])
        ]
    end,
    Add = fun({Module, Name, _Superclass}, Classes) ->
        Classes#{Name => [Module | maps:get(Name, Classes, [])]}
    end,
    Index = #{
        applications => Applications,
        classes => lists:foldr(Add, #{}, Listed(classes)),
        protocols => Listed(protocols),
        extensions => Listed(extensions)
    },
    persistent_term:put(?MODULE, Index),
    Index.

applications() ->
    lists:sort([Name || {Name, _, _} <- application:loaded_applications()]).

%% A file built outside any package has no application to list it.
loaded_without_package(Name) ->
    [
        Module
     || Module <- erlang:loaded(),
        erlang:function_exported(Module, '$meta', 0),
        maps:get(name, Module:'$meta'(), nil) =:= Name
    ].
