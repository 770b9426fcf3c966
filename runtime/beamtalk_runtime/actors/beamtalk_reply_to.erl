%% ReplyTo: the means to answer a call after its method has ended.
-module(beamtalk_reply_to).

-export([new/1, send/2, 'reply:'/2, 'replyError:'/2]).
-export_type([t/0]).

-type t() :: #{
    '$beamtalk_class' := 'ReplyTo', from := gen_server:from(), answered := atomics:atomics_ref()
}.

-spec new(gen_server:from()) -> t().
new(From) ->
    #{'$beamtalk_class' => 'ReplyTo', from => From, answered => atomics:new(1, [])}.

-spec 'reply:'(t(), term()) -> nil.
'reply:'(ReplyTo, Value) ->
    send(ReplyTo, {ok, Value}).

-spec 'replyError:'(t(), term()) -> nil.
'replyError:'(ReplyTo, Error) ->
    send(ReplyTo, {error, Error}).

%% A second reply could stay in the caller's mailbox, so it is not sent.
-spec send(t(), term()) -> nil.
send(#{from := From, answered := Answered}, Reply) ->
    _ = is_first(Answered) andalso gen_server:reply(From, Reply),
    nil.

%% The flag is out of reach once the ReplyTo has been to another node.
is_first(Answered) ->
    try
        atomics:exchange(Answered, 1, 1) =:= 0
    catch
        error:badarg -> true
    end.
