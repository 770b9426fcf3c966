%% Primitives of Inspector.
-module(beamtalk_inspector).

-include_lib("beamtalk_runtime/include/beamtalk.hrl").

-export([on/1, 'class on:'/2, subject/1, kind/1, size/1, 'at:'/2, 'printStringExpanded:'/2]).

-compile({no_auto_import, [size/1]}).

-define(MOST_LINES, 50).

-type t() :: #{
    '$beamtalk_class' := 'Inspector',
    '$beamtalk_package' := stdlib,
    subject := term(),
    kind := value | actor | collection,
    %% Pairs of a key and a part, or an Interval, which may be too long to list.
    parts := [{term(), term()}] | map()
}.

%% It names its package, because a program may have an Inspector of its own.
-spec on(term()) -> t().
on(Subject) ->
    {Kind, Parts} = contents(Subject),
    Tags = #{'$beamtalk_class' => 'Inspector', '$beamtalk_package' => stdlib},
    Tags#{subject => Subject, kind => Kind, parts => Parts}.

contents(#beamtalk_object{pid = Address} = Actor) when not is_atom(Address) ->
    {actor, actor_fields(Actor, beamtalk_object:fieldNames(Actor))};
contents(#{'$beamtalk_class' := 'Interval'} = Interval) ->
    {collection, Interval};
contents(#{'$beamtalk_class' := _} = Object) ->
    case beamtalk_class:is_kind_of(Object, 'Collection') of
        true -> {collection, numbered(beamtalk_dispatch:send0(Object, asList))};
        false -> {value, fields(Object, beamtalk_object:fieldNames(Object))}
    end;
contents(Dictionary) when is_map(Dictionary) ->
    {collection, lists:sort(maps:to_list(Dictionary))};
contents(List) when length(List) >= 0 ->
    {collection, numbered(List)};
contents(Other) ->
    case beamtalk_class:name_of(Other) of
        'Tuple' -> {collection, numbered(tuple_to_list(Other))};
        _ -> {value, []}
    end.

%% A native actor has no fields, and would not understand the request.
actor_fields(_Actor, []) ->
    [];
actor_fields(Actor, Names) ->
    Read = fun() -> beamtalk_actor:run(Actor, inspect, fun beamtalk_state:all/0) end,
    case beamtalk_exception:attempt(Read) of
        {ok, State} -> fields(State, Names);
        {error, _} -> [{status, unavailable}]
    end.

fields(Values, Names) ->
    lists:sort(maps:to_list(maps:with(Names, Values))).

numbered(Elements) ->
    lists:enumerate(Elements).

-spec 'class on:'(term(), term()) -> t().
'class on:'(_Class, Subject) -> on(Subject).

-spec subject(t()) -> term().
subject(#{subject := Subject}) -> Subject.

-spec kind(t()) -> value | actor | collection.
kind(#{kind := Kind}) -> Kind.

-spec size(t()) -> non_neg_integer().
size(#{parts := Parts}) when is_list(Parts) -> length(Parts);
size(#{parts := Interval}) -> beamtalk_interval:size(Interval).

-spec 'at:'(t(), term()) -> beamtalk_result:t().
'at:'(#{subject := Subject} = Inspector, Key) ->
    case find(Inspector, Key) of
        [Part] ->
            beamtalk_result:ok(on(Part));
        [] ->
            Hint = "Print the Inspector to see what it has",
            Error = beamtalk_error:new(no_such_field, 'Inspector', 'at:', Hint),
            Message = [class_name(Subject), " has nothing at ", beamtalk_print:brief(Key)],
            beamtalk_result:error(beamtalk_error:with_message(Error, Message))
    end.

find(#{parts := Parts}, Key) when is_list(Parts) ->
    [Part || {Own, Part} <- Parts, Own =:= Key];
find(#{parts := Interval} = Inspector, Key) ->
    [beamtalk_interval:'at:'(Interval, Key) || is_integer(Key), Key >= 1, Key =< size(Inspector)].

-spec 'printStringExpanded:'(t(), term()) -> binary().
'printStringExpanded:'(#{subject := Subject} = Inspector, Depth) ->
    Levels = beamtalk_collection:check_count(Depth, 'Inspector', 'printStringExpanded:'),
    Body =
        case size(Inspector) of
            0 -> [$\s, beamtalk_print:brief(Subject)];
            _ -> lines(Inspector, Levels, "\n  ")
        end,
    iolist_to_binary(["Inspector(", class_name(Subject), $), Body]).

lines(_Inspector, 0, _Margin) ->
    [];
lines(#{kind := Kind} = Inspector, Levels, Margin) ->
    Hidden = size(Inspector) - ?MOST_LINES,
    Shown = [
        [Margin, label(Kind, Key), ": ", part(Part, Levels - 1, [Margin, "  "])]
     || {Key, Part} <- first_parts(Inspector)
    ],
    [Shown | [[Margin, "... ", integer_to_binary(Hidden), " more"] || Hidden > 0]].

first_parts(#{parts := Parts}) when is_list(Parts) ->
    lists:sublist(Parts, ?MOST_LINES);
first_parts(Inspector) ->
    [{Index, Part} || Index <- lists:seq(1, ?MOST_LINES), Part <- find(Inspector, Index)].

part(Part, 0, _Margin) ->
    beamtalk_print:brief(Part);
part(Part, Levels, Margin) ->
    case lines(on(Part), Levels, Margin) of
        [[]] -> beamtalk_print:brief(Part);
        Lines -> [class_name(Part), Lines]
    end.

label(collection, Key) -> beamtalk_print:brief(Key);
label(_Kind, Field) -> atom_to_binary(Field).

class_name(Value) ->
    atom_to_binary(beamtalk_class:name_of(Value)).
