%% Makes a String of text that Erlang answered as a charlist. The list itself cannot say whether it
%% is text or numbers, so that is asked of the function that answered it.
-module(beamtalk_charlist).

-export([converted/3, otp_kind/3]).
-export_type([kind/0]).

%% What a function's flat lists of integers are:
%% - `text`, even if empty;
%% - `deep_text`, as `text`, and also nested lists such as `io_lib:format/2` makes;
%% - `text_or_list`: text, but `[]` may be a list with nothing in it;
%% - `list`, whatever they look like;
%% - `unknown`: text if they look like it.
-type kind() :: text | deep_text | text_or_list | list | unknown.

%% `Source` is the function, or what its method declares. It was `retried` if it took charlists
%% after refusing Strings.
-spec converted(list(), mfa() | kind(), [term()] | retried) -> list() | binary().
converted(List, {Module, Function, Arity}, Arguments) ->
    case List =:= [] orelse is_integer(hd(List)) orelse Module =:= io_lib of
        true -> converted(List, kind(Module, Function, Arity), Arguments);
        false -> List
    end;
converted(List, Kind, Arguments) ->
    case is_text(List, Kind, Arguments) of
        true -> unicode:characters_to_binary(List);
        false -> List
    end.

is_text(List, text, _Arguments) ->
    io_lib:char_list(List);
is_text(List, deep_text, _Arguments) ->
    io_lib:deep_char_list(List);
is_text(List, text_or_list, _Arguments) ->
    List =/= [] andalso io_lib:char_list(List);
is_text(List, _ListOrUnknown, retried) ->
    io_lib:printable_unicode_list(List);
is_text(_List, list, _Arguments) ->
    false;
is_text(List, unknown, Arguments) ->
    looks_like_text(List) andalso not lists:any(fun holds_integers/1, Arguments).

%% Most numbers above 160 are printable characters too, so such a list is text only if it also has
%% an ASCII word.
looks_like_text(List) ->
    io_lib:printable_unicode_list(List) andalso
        case lists:all(fun(Character) -> Character < 128 end, List) of
            true -> lists:any(fun(Character) -> Character >= $\s end, List);
            false -> has_word(List)
        end.

has_word([A, B | Rest]) -> is_letter(A) andalso is_letter(B) orelse has_word([B | Rest]);
has_word(_Short) -> false.

is_letter(Character) ->
    Character >= $a andalso Character =< $z orelse Character >= $A andalso Character =< $Z.

holds_integers([First | _]) -> is_integer(First) orelse holds_integers(First);
holds_integers(Tuple) when is_tuple(Tuple) -> lists:any(fun holds_integers/1, tuple_to_list(Tuple));
holds_integers(#{'$beamtalk_class' := 'Array', data := #{0 := First}}) -> is_integer(First);
holds_integers(_Other) -> false.

kind(Module, Function, Arity) ->
    case otp_kind(Module, Function, Arity) of
        unlisted -> beamtalk_charlist_spec:kind(Module, Function, Arity);
        Kind -> Kind
    end.

%% The common modules are listed, which is faster than reading their specs, and works in an OTP that
%% has no debug information.
-spec otp_kind(module(), atom(), arity()) -> kind() | unlisted.
otp_kind(erlang, Function, _Arity) when
    Function =:= integer_to_list; Function =:= float_to_list; Function =:= atom_to_list;
    Function =:= pid_to_list; Function =:= port_to_list; Function =:= ref_to_list;
    Function =:= fun_to_list
->
    text;
otp_kind(erlang, Function, _Arity) when Function =:= system_info; Function =:= apply ->
    unknown;
otp_kind(lists, concat, _Arity) ->
    unknown;
otp_kind(base64, encode_to_string, _Arity) ->
    text;
otp_kind(os, Function, Arity) when Function =:= env; Function =:= getenv, Arity =:= 0 ->
    list;
otp_kind(string, Function, _Arity) when
    Function =:= to_graphemes; Function =:= next_grapheme; Function =:= next_codepoint
->
    list;
otp_kind(Module, Function, _Arity) when
    Module =:= string, Function =:= tokens; Module =:= string, Function =:= lexemes;
    Module =:= filename, Function =:= split
->
    text_or_list;
otp_kind(io_lib, fread, _Arity) ->
    list;
otp_kind(io_lib, _Function, _Arity) ->
    deep_text;
otp_kind(file, Function, _Arity) when
    Function =:= read; Function =:= pread; Function =:= consult; Function =:= script
->
    list;
otp_kind(io, Function, _Arity) when Function =:= get_line; Function =:= get_chars ->
    text;
otp_kind(Module, _Function, _Arity) ->
    module_kind(Module).

module_kind(Module) when Module =:= os; Module =:= string; Module =:= filename ->
    text;
module_kind(Module) when
    Module =:= file; Module =:= filelib; Module =:= code; Module =:= inet; Module =:= calendar
->
    text_or_list;
%% Settings and remote calls may hold either.
module_kind(Module) when
    Module =:= application; Module =:= rpc; Module =:= erpc; Module =:= gen_server
->
    unknown;
%% These hand back the program's own data, or bytes.
module_kind(Module) when
    Module =:= erlang; Module =:= lists; Module =:= maps; Module =:= proplists; Module =:= array;
    Module =:= queue; Module =:= sets; Module =:= ordsets; Module =:= gb_sets; Module =:= gb_trees;
    Module =:= dict; Module =:= orddict; Module =:= ets; Module =:= dets; Module =:= mnesia;
    Module =:= persistent_term; Module =:= binary; Module =:= unicode; Module =:= json;
    Module =:= gen_tcp; Module =:= sys
->
    list;
module_kind(_Module) ->
    unlisted.
