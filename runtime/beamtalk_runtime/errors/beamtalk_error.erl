%% Building and raising the `#beamtalk_error{}` that every exception holds.
-module(beamtalk_error).

-include_lib("beamtalk_runtime/include/beamtalk.hrl").

-export([new/2, new/3, new/4, with_message/2, with_selector/2, with_hint/2, with_details/2]).
-export([complete/1, format/1]).
-export([raise/1, raise/4, raise/5, type_error/4, wrong_type/4, ide_only/2]).
-export_type([error/0, t/0]).

-type error() :: #beamtalk_error{}.
-type t() :: beamtalk_exception:t().

-spec new(atom(), atom()) -> error().
new(Kind, Class) ->
    new(Kind, Class, undefined).

-spec new(atom(), atom(), atom()) -> error().
new(Kind, Class, Selector) ->
    Message = default_message(Kind, Class, Selector),
    #beamtalk_error{kind = Kind, class = Class, selector = Selector, message = Message}.

-spec new(atom(), atom(), atom(), unicode:chardata()) -> error().
new(Kind, Class, Selector, Hint) ->
    with_hint(new(Kind, Class, Selector), Hint).

-spec with_message(error(), unicode:chardata()) -> error().
with_message(Error, Message) ->
    Error#beamtalk_error{message = text(Message)}.

%% A message that was only the default one now names the selector too.
-spec with_selector(error(), atom()) -> error().
with_selector(#beamtalk_error{kind = Kind, class = Class, selector = Old} = Error, Selector) ->
    case Error#beamtalk_error.message =:= default_message(Kind, Class, Old) of
        true -> with_message(Error, default_message(Kind, Class, Selector));
        false -> Error
    end#beamtalk_error{selector = Selector}.

-spec with_hint(error(), unicode:chardata()) -> error().
with_hint(Error, Hint) ->
    Error#beamtalk_error{hint = text(Hint)}.

-spec with_details(error(), map()) -> error().
with_details(Error, Details) ->
    Error#beamtalk_error{details = Details}.

%% Erlang code may build the record itself, leaving out the message or using charlists.
-spec complete(tuple()) -> error().
complete({beamtalk_error, Kind, Class, Selector, Message, Hint, Details}) ->
    #beamtalk_error{
        kind = Kind,
        class = Class,
        selector = Selector,
        message = text_or(Message, fun() -> default_message(Kind, Class, Selector) end),
        hint = text_or(Hint, fun() -> undefined end),
        details = if is_map(Details) -> Details; true -> #{} end
    }.

text_or(Text, _Default) when is_binary(Text) -> Text;
text_or(Chardata, _Default) when is_list(Chardata) -> text(Chardata);
text_or(_Missing, Default) -> Default().

-spec format(error()) -> binary().
format(Error) ->
    #beamtalk_error{message = Message} = Complete = complete(Error),
    Hint = beamtalk_not_understood:hint(Complete),
    iolist_to_binary([Message | [["\nHint: ", Hint] || Hint =/= undefined]]).

-spec raise(error() | t()) -> no_return().
raise(#{error := #beamtalk_error{}} = Exception) ->
    erlang:error(Exception);
raise(Error) ->
    erlang:error(beamtalk_exception:from_error(Error)).

-spec raise(atom(), atom(), atom(), unicode:chardata()) -> no_return().
raise(Kind, Class, Selector, Message) ->
    raise(with_message(new(Kind, Class, Selector), Message)).

-spec raise(atom(), atom(), atom(), unicode:chardata(), unicode:chardata()) -> no_return().
raise(Kind, Class, Selector, Message, Hint) ->
    raise(with_message(new(Kind, Class, Selector, Hint), Message)).

-spec type_error(atom(), atom(), unicode:chardata(), term()) -> error().
type_error(Class, Selector, Expected, Got) ->
    Error = new(type_error, Class, Selector, ["Give '", atom_to_binary(Selector), "' ", Expected]),
    Message = [Error#beamtalk_error.message, ": expected ", Expected, ", got "],
    with_message(Error, [Message, describe(Got)]).

%% All blocks print alike, and the usual fault in one is its number of arguments.
describe(Block) when is_function(Block, 0) -> "a Block with no arguments";
describe(Block) when is_function(Block, 1) -> "a Block with one argument";
describe(Block) when is_function(Block, 2) -> "a Block with two arguments";
describe(Block) when is_function(Block) ->
    ["a Block with ", integer_to_binary(beamtalk_block:arity(Block)), " arguments"];
describe(Other) ->
    beamtalk_print:brief(Other).

-spec wrong_type(atom(), atom(), unicode:chardata(), term()) -> no_return().
wrong_type(Class, Selector, Expected, Got) ->
    raise(type_error(Class, Selector, Expected, Got)).

-spec ide_only(atom(), atom()) -> no_return().
ide_only(Class, Selector) ->
    Message = [
        $', atom_to_binary(Selector), "' belongs to the ide tier, which is not supported yet"
    ],
    raise(unsupported, Class, Selector, Message).

default_message(does_not_understand, Class, Selector) when Selector =/= undefined ->
    text([atom_to_binary(Class), " does not understand '", atom_to_binary(Selector), $']);
default_message(Kind, Class, Selector) ->
    Words =
        case binary:replace(atom_to_binary(Kind), <<"_">>, <<" ">>, [global]) of
            <<First, Rest/binary>> when First >= $a, First =< $z -> [First - $a + $A, Rest];
            Other -> Other
        end,
    Place = [[$', atom_to_binary(Selector), "' on "] || Selector =/= undefined],
    text([Words | [[" in ", Place, atom_to_binary(Class)] || Class =/= undefined]]).

%% A message may quote bytes that are not UTF-8, and must still be a message.
text(Chardata) ->
    case unicode:characters_to_binary(Chardata) of
        Text when is_binary(Text) -> Text;
        {_, Valid, _} -> <<Valid/binary, "...">>
    end.
