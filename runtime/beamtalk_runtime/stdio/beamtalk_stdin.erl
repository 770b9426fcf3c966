%% Answers the input requests of `beamtalk_stdio`, in turn. Standard input is read only while a
%% request lacks bytes, and is decoded only in whole lines or characters.
-module(beamtalk_stdin).

-export([start/0, request/3, line/0]).
-export_type([options/0]).

-type options() :: #{encoding := encoding(), binary := boolean()}.
-type encoding() :: latin1 | unicode.
-type request() ::
    {line, encoding()}
    | {characters, encoding(), non_neg_integer()}
    | {until, encoding(), {module(), atom(), [term()]}}.
%% The bytes that no request has taken, and what follows them. An end is reported once, since a
%% terminal can go on after it.
-type input() :: {binary(), more | eof | {error, term()}}.

-define(LEASE, '$beamtalk_stdin_lease').
-define(TEXT, #{encoding => unicode, binary => true}).

-spec start() -> pid().
start() ->
    Reader = spawn(fun() ->
        process_flag(trap_exit, true),
        serve({<<>>, more}, none)
    end),
    register(?MODULE, Reader),
    Reader.

%% The client gets an `io_reply` with its tag.
-spec request(request(), options(), {pid(), term()}) -> ok.
request(Request, Options, Client) ->
    ?MODULE ! {?MODULE, Request, Options, Client},
    ok.

%% The next line, as UTF-8. A message for each line would take most of the time, so the reader
%% leases its bytes to the caller, with a shared count of how many the caller has taken.
-spec line() -> binary() | eof | {error, term()}.
line() ->
    case leased_line(get(?LEASE)) of
        none ->
            Tag = make_ref(),
            ?MODULE ! {?MODULE, lease, {self(), Tag}},
            receive
                {Tag, Reply, Bytes, Taken} ->
                    put(?LEASE, {Bytes, Taken, binary:compile_pattern(<<$\n>>)}),
                    Reply
            end;
        Line ->
            decoded(without_return(Line), unicode, ?TEXT)
    end.

leased_line({Bytes, Taken, LineEnd}) ->
    Start = atomics:get(Taken, 1),
    case binary:match(Bytes, LineEnd, [{scope, {Start, byte_size(Bytes) - Start}}]) of
        {At, _} ->
            case atomics:compare_exchange(Taken, 1, Start, At + 1) of
                ok -> binary_part(Bytes, Start, At + 1 - Start);
                _LeaseEnded -> none
            end;
        nomatch ->
            none
    end;
leased_line(undefined) ->
    none.

%% Ends the lease by marking all its bytes as taken, and drops those that the caller did take.
reclaim(Input, none) ->
    Input;
reclaim({Bytes, _} = Input, Taken) ->
    element(2, take(atomics:exchange(Taken, 1, byte_size(Bytes)), Input)).

-spec serve(input(), atomics:atomics_ref() | none) -> no_return().
serve(Input, Lease) ->
    receive
        {?MODULE, lease, {From, Tag}} ->
            {Reply, {Bytes, _} = Rest} = answer({line, unicode}, ?TEXT, reclaim(Input, Lease)),
            Taken = atomics:new(1, []),
            From ! {Tag, Reply, Bytes, Taken},
            serve(Rest, Taken);
        {?MODULE, Request, Options, {From, Tag}} ->
            {Reply, Rest} = answer(Request, Options, reclaim(Input, Lease)),
            From ! {io_reply, Tag, Reply},
            serve(Rest, none);
        _ClosedPort ->
            serve(Input, Lease)
    end.

answer({line, Wanted}, Options, Input) ->
    {Line, Rest} = line(Input, 0),
    {decoded(without_return(Line), Wanted, Options), Rest};
answer({characters, Wanted, Count}, #{encoding := Encoding} = Options, Input) ->
    {Bytes, Rest} = characters(Input, 0, Count, Encoding),
    {decoded(Bytes, Wanted, Options), Rest};
answer({until, Wanted, Collector}, Options, Input) ->
    until(Collector, [], Wanted, Options, Input).

%% There is no line end in the first `Searched` bytes.
line({Bytes, Next} = Input, Searched) ->
    Size = byte_size(Bytes),
    case binary:match(Bytes, <<$\n>>, [{scope, {Searched, Size - Searched}}]) of
        {At, _} -> take(At + 1, Input);
        nomatch when Next =:= more -> line(read(Bytes), Size);
        nomatch -> take_rest(Input)
    end.

%% `Count` more characters are wanted after the first `Size` bytes.
characters(Input, Size, 0, _Encoding) ->
    take(Size, Input);
characters({Bytes, Next} = Input, Size, Count, Encoding) ->
    case Bytes of
        <<_:Size/binary, First, Rest/binary>> ->
            case width(First, Encoding) of
                Width when Width =< byte_size(Rest) + 1 ->
                    characters(Input, Size + Width, Count - 1, Encoding);
                _Cut when Next =:= more ->
                    characters(read(Bytes), Size, Count, Encoding);
                _Cut ->
                    take_rest(Input)
            end;
        _ when Next =:= more ->
            characters(read(Bytes), Size, Count, Encoding);
        _ ->
            take_rest(Input)
    end.

width(First, unicode) when First >= 16#F0 -> 4;
width(First, unicode) when First >= 16#E0 -> 3;
width(First, unicode) when First >= 16#C0 -> 2;
width(_First, _Encoding) -> 1.

%% Feeds lines to a collector, such as that of `io:fread/2`, and puts back what it leaves.
until({Module, Function, Arguments} = Collector, State, Wanted, Options, Input) ->
    #{encoding := Encoding} = Options,
    {Line, {Unread, Next} = Rest} = line(Input, 0),
    case decoded(without_return(Line), Wanted, Options#{binary := false}) of
        {error, _} = Error ->
            {Error, Rest};
        Data ->
            try apply(Module, Function, [State, Data | Arguments]) of
                {done, Result, Left} when Left =:= eof; Left =:= [] ->
                    {Result, Rest};
                {done, Result, Left} ->
                    Back = unicode:characters_to_binary(Left, unicode, Encoding),
                    {Result, {<<Back/binary, Unread/binary>>, Next}};
                {more, _} when Data =:= eof ->
                    {eof, Rest};
                {more, Continuation} ->
                    until(Collector, Continuation, Wanted, Options, Rest)
            catch
                _:_ -> {{error, Function}, Rest}
            end
    end.

take(Size, {Bytes, Next}) ->
    <<Taken:Size/binary, Rest/binary>> = Bytes,
    {Taken, {Rest, Next}}.

take_rest({<<>>, End}) -> {End, {<<>>, more}};
take_rest({Bytes, End}) -> {Bytes, {<<>>, End}}.

without_return(Line) when binary_part(Line, byte_size(Line), -2) =:= <<"\r\n">> ->
    <<(binary_part(Line, 0, byte_size(Line) - 2))/binary, $\n>>;
without_return(Other) ->
    Other.

%% The copy keeps a stored line from holding on to all that was read with it.
decoded(Bytes, Wanted, #{encoding := Encoding, binary := AsBinary}) when is_binary(Bytes) ->
    case unicode:characters_to_binary(Bytes, Encoding, Wanted) of
        Text when is_binary(Text), AsBinary -> binary:copy(Text);
        Text when is_binary(Text) -> unicode:characters_to_list(Text, Wanted);
        _ -> {error, {no_translation, Encoding, Wanted}}
    end;
decoded(End, _Wanted, _Options) ->
    End.

%% An open port reads without limit, so it is closed as soon as it has given something.
read(Bytes) ->
    Port = open_port({fd, 0, 0}, [in, binary, eof]),
    First =
        receive
            {Port, _} = Message -> Message;
            {'EXIT', Port, _} = Exit -> Exit
        end,
    catch port_close(Port),
    gather(First, Port, Bytes).

gather({Port, {data, More}}, Port, Bytes) ->
    receive
        {Port, _} = Message -> gather(Message, Port, <<Bytes/binary, More/binary>>)
    after 0 -> {<<Bytes/binary, More/binary>>, more}
    end;
gather({Port, eof}, Port, Bytes) ->
    {Bytes, eof};
gather({'EXIT', Port, Reason}, Port, Bytes) ->
    {Bytes, {error, Reason}}.
