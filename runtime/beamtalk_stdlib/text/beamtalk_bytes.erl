%% Sends to a receiver that the source declares to be a Binary. Every binary has String's method
%% table, which reads valid UTF-8 as graphemes, so these go around it.
-module(beamtalk_bytes).

-export([send/3]).

-spec send(term(), atom(), [term()]) -> term().
send(Bytes, Selector, Arguments) when is_binary(Bytes) -> in_bytes(Selector, Arguments, Bytes);
send(Other, Selector, Arguments) -> beamtalk_dispatch:send(Other, Selector, Arguments).

in_bytes(Selector, [], Bytes) when Selector =:= size; Selector =:= length ->
    byte_size(Bytes);
in_bytes('at:', [Index], Bytes) ->
    beamtalk_binary:'at:'(Bytes, Index);
in_bytes(Selector, [Block], Bytes) when Selector =:= 'do:'; Selector =:= 'each:' ->
    beamtalk_binary:'do:'(Bytes, Block);
in_bytes(asString, [], Bytes) ->
    beamtalk_binary:asString(Bytes);
in_bytes(Selector, [], <<>>) when
    Selector =:= first; Selector =:= last; Selector =:= anyOne;
    Selector =:= min; Selector =:= max; Selector =:= average
->
    beamtalk_binary:empty('Binary', Selector);
in_bytes(Selector, [], Bytes) when Selector =:= first; Selector =:= anyOne ->
    binary:first(Bytes);
in_bytes(last, [], Bytes) ->
    binary:last(Bytes);
in_bytes('take:', [Count], Bytes) when is_integer(Count) ->
    element(1, split(Bytes, Count));
in_bytes('drop:', [Count], Bytes) when is_integer(Count) ->
    element(2, split(Bytes, Count));
in_bytes(Selector, [], Bytes) when Selector =:= reverse; Selector =:= reversed ->
    list_to_binary(lists:reverse(binary_to_list(Bytes)));
in_bytes('indexOf:', [Byte], Bytes) when is_integer(Byte) ->
    beamtalk_list:'indexOf:'(binary_to_list(Bytes), Byte);
in_bytes('indexOf:', [<<_, _/binary>> = Part], Bytes) ->
    case binary:match(Bytes, Part) of
        {Offset, _} -> Offset + 1;
        nomatch -> nil
    end;
in_bytes(Selector, Arguments, Bytes) ->
    ToList = fun() -> beamtalk_dispatch:send(binary_to_list(Bytes), Selector, Arguments) end,
    case walks_elements(Selector) of
        to_binary -> beamtalk_binary:from_iolist(Selector, ToList());
        true -> ToList();
        false -> beamtalk_dispatch:send(Bytes, Selector, Arguments)
    end.

split(Bytes, Count) ->
    split_binary(Bytes, max(0, min(Count, byte_size(Bytes)))).

%% Collection's methods give the same answers for a List of the bytes.
walks_elements(Selector) when
    Selector =:= 'collect:'; Selector =:= 'select:'; Selector =:= 'reject:';
    Selector =:= 'parallelCollect:'; Selector =:= 'parallelCollect:maxConcurrency:'
->
    to_binary;
walks_elements(Selector) when
    Selector =:= isEmpty; Selector =:= isNotEmpty; Selector =:= species; Selector =:= printString
->
    false;
walks_elements(stream) ->
    true;
walks_elements(Selector) ->
    Collection = beamtalk_class:meta(beamtalk_class:resolve('Collection')),
    lists:keymember(Selector, 1, map_get(methods, Collection)).
