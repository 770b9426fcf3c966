%% Which TranscriptStream is current, and writing to it from anywhere.
-module(beamtalk_transcript).

-export([current/0, set_current/1, global/0, show/1, show_line/1]).

-define(CURRENT, {?MODULE, current}).

-type stream() :: tuple().

-spec current() -> stream() | nil.
current() ->
    case {persistent_term:get(?CURRENT, nil), beamtalk_launch:owns_vm()} of
        {nil, true} -> beamtalk_transcript_stream:stdout();
        {Chosen, _} -> Chosen
    end.

-spec set_current(stream() | nil) -> ok.
set_current(Stream) ->
    persistent_term:put(?CURRENT, Stream).

%% The value of `Transcript`. It is never nil, so code that uses it also works in a test.
-spec global() -> stream().
global() ->
    case current() of
        nil -> beamtalk_transcript_stream:stdout();
        Stream -> Stream
    end.

-spec show(term()) -> nil.
show(Value) ->
    write('show:', Value).

-spec show_line(term()) -> nil.
show_line(Value) ->
    write('showCr:', Value).

write(Selector, Value) ->
    case current() of
        nil ->
            nil;
        Stream ->
            _ = beamtalk_dispatch:send(Stream, Selector, [beamtalk_console:text(Value)]),
            nil
    end.
