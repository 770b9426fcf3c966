%% Primitives of Digest.
-module(beamtalk_digest).

-export(['class sha256:'/2, 'class sha512:'/2, 'class md5:'/2]).
-export(['class hmacSha256:key:'/3, 'class hmacSha512:key:'/3]).

-spec 'class sha256:'(term(), term()) -> binary().
'class sha256:'(_Class, Data) -> crypto:hash(sha256, bytes(Data, 'sha256:')).

-spec 'class sha512:'(term(), term()) -> binary().
'class sha512:'(_Class, Data) -> crypto:hash(sha512, bytes(Data, 'sha512:')).

-spec 'class md5:'(term(), term()) -> binary().
'class md5:'(_Class, Data) -> erlang:md5(bytes(Data, 'md5:')).

-spec 'class hmacSha256:key:'(term(), term(), term()) -> binary().
'class hmacSha256:key:'(_Class, Data, Key) -> hmac(sha256, Data, Key, 'hmacSha256:key:').

-spec 'class hmacSha512:key:'(term(), term(), term()) -> binary().
'class hmacSha512:key:'(_Class, Data, Key) -> hmac(sha512, Data, Key, 'hmacSha512:key:').

hmac(Hash, Data, Key, Selector) ->
    crypto:mac(hmac, Hash, bytes(Key, Selector), bytes(Data, Selector)).

%% The error names only the class of the argument, which may be a secret.
bytes(Bytes, _Selector) when is_binary(Bytes) ->
    Bytes;
bytes(Other, Selector) ->
    Class = beamtalk_class:of_value(Other),
    beamtalk_error:wrong_type('Digest', Selector, "a String or Binary", Class).
