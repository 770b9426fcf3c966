%% Results, as Erlang code makes them.
-module(beamtalk_result).

-include_lib("beamtalk_runtime/include/beamtalk.hrl").

-compile({no_auto_import, [error/1]}).

-export([ok/1, error/1, from_tagged_tuple/1, 'class tryDo:'/2, 'class fromTuple:'/2]).
-export([make_error/1, 'ok:'/1, 'makeError:'/1]).
-export_type([t/0, t/2]).

-type t() :: t(term(), term()).
-type t(Value, Reason) :: #{
    '$beamtalk_class' := 'Result',
    isOk := boolean(),
    okValue := Value | nil,
    errReason := Reason | nil
}.

-spec ok(term()) -> t().
ok(Value) ->
    #{'$beamtalk_class' => 'Result', isOk => true, okValue => Value, errReason => nil}.

-spec error(term()) -> t().
error(#beamtalk_error{} = Error) ->
    error(beamtalk_exception:from_error(Error));
error(Reason) ->
    #{'$beamtalk_class' => 'Result', isOk => false, okValue => nil, errReason => Reason}.

%% These three are the names that existing packages call.
-spec make_error(term()) -> t().
make_error(Reason) -> error(Reason).

-spec 'ok:'(term()) -> t().
'ok:'(Value) -> ok(Value).

-spec 'makeError:'(term()) -> t().
'makeError:'(Reason) -> error(Reason).

-spec from_tagged_tuple({ok | error, term()} | ok | error) -> t().
from_tagged_tuple({ok, Value}) -> ok(Value);
from_tagged_tuple({error, Reason}) -> error(Reason);
from_tagged_tuple(ok) -> ok(nil);
from_tagged_tuple(error) -> error(nil).

-spec 'class tryDo:'(term(), fun()) -> t().
'class tryDo:'(_Class, Block) ->
    from_tagged_tuple(beamtalk_exception:attempt(fun() -> beamtalk_block:value(Block) end)).

-spec 'class fromTuple:'(term(), term()) -> t().
'class fromTuple:'(_Class, {Tag, _} = Tuple) when Tag =:= ok; Tag =:= error ->
    from_tagged_tuple(Tuple);
'class fromTuple:'(_Class, Other) ->
    beamtalk_error:wrong_type('Result', 'fromTuple:', <<"an {ok, _} or {error, _} Tuple">>, Other).
