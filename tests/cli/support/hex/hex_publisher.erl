%% Writes a signed Hex repository with the hex_core inside the rebar3 on PATH.
%%! +fnu +S 1 +sbwt none +sbwtdcpu none +sbwtdio none
-module(hex_publisher).
-export([main/1]).

-include_lib("public_key/include/public_key.hrl").

-spec main([string()]) -> ok.
main([ReleasesFile, Folder, SharedKeyFile]) ->
    load_hex_core(),
    Key = signing_key(Folder, SharedKeyFile),
    {ok, Releases} = file:consult(ReleasesFile),
    Packages = maps:groups_from_list(fun(#{name := Name}) -> Name end, Releases),
    maps:foreach(fun(Name, Own) -> publish(Folder, Key, Name, Own) end, Packages).

load_hex_core() ->
    {ok, Sections} = escript:extract(os:find_executable("rebar3"), []),
    Wanted = "r3_hex_(tarball|erl_tar|filename|core|registry|pb_package|pb_signed)\\.beam$",
    IsWanted = fun(Entry) -> re:run(element(2, Entry), Wanted) =/= nomatch end,
    {archive, Archive} = lists:keyfind(archive, 1, Sections),
    {ok, Beams} = zip:extract(Archive, [memory, {file_filter, IsWanted}]),
    [
        {module, _} = code:load_binary(list_to_atom(filename:basename(Path, ".beam")), Path, Beam)
     || {Path, Beam} <- Beams
    ].

publish(Folder, Key, Name, Releases) ->
    Advisories = lists:usort(lists:append([Own || #{advisories := Own} <- Releases])),
    Header = r3_hex_registry:encode_package(#{
        name => Name, repository => <<"hexpm">>, releases => []
    }),
    Payload = iolist_to_binary([
        [field(1, [listing(Folder, R), advisory_indexes(R, Advisories)]) || R <- Releases],
        Header,
        [field(4, [field(1, Id), field(2, Summary)]) || {Id, Summary} <- Advisories]
    ]),
    write([Folder, "packages", Name], zlib:gzip(r3_hex_registry:sign_protobuf(Payload, Key))).

listing(Folder, #{name := Name, version := Version, requirements := Requirements} = Release) ->
    {Tarball, InnerChecksum} = tarball(Release),
    write([Folder, "tarballs", <<Name/binary, "-", Version/binary, ".tar">>], Tarball),
    Retirement = maps:from_list([{retired, Why} || Why <- maps:get(retirement, Release)]),
    Listing = Retirement#{
        version => Version,
        inner_checksum => InnerChecksum,
        outer_checksum => crypto:hash(sha256, Tarball),
        dependencies => Requirements
    },
    r3_hex_pb_package:encode_msg(Listing, 'Release').

%% The hex_core of older rebar3 releases has no advisories, so these fields are added by hand.
advisory_indexes(#{advisories := Own}, All) ->
    [[6 bsl 3, varint(Index - 1)] || {Index, A} <- lists:enumerate(All), lists:member(A, Own)].

field(Number, Bytes) -> [Number bsl 3 bor 2, varint(iolist_size(Bytes)), Bytes].

varint(N) when N < 128 -> [N];
varint(N) -> [N band 127 bor 128 | varint(N bsr 7)].

tarball(#{name := Name, version := Version, files := Files} = Release) ->
    Metadata = #{
        <<"name">> => Name,
        <<"version">> => Version,
        <<"app">> => maps:get(app, Release),
        <<"build_tools">> => maps:get(build_tools, Release),
        <<"files">> => [unicode:characters_to_binary(Path) || {Path, _, _} <- Files],
        <<"requirements">> => maps:from_list([
            {Package, #{<<"app">> => App, <<"optional">> => Optional, <<"requirement">> => Range}}
         || #{package := Package, app := App, optional := Optional, requirement := Range} <-
                maps:get(requirements, Release)
        ])
    },
    Sources = [{Path, source(Release, File)} || {Path, _, _} = File <- Files],
    {ok, #{tarball := Tarball, inner_checksum := Inner}} = r3_hex_tarball:create(Metadata, Sources),
    case Release of
        #{raw_contents := [Contents]} -> replace_contents(Tarball, Contents);
        #{raw_contents := []} -> {Tarball, Inner}
    end.

%% hex_core takes a file's mode from the disk.
source(#{name := Name, version := Version}, {Path, Bytes, Mode}) ->
    Source = filename:join([binary_to_list(Name), binary_to_list(Version), Path]),
    case Mode band 8#40000 of
        0 -> write([Source], Bytes);
        _Folder -> ok = filelib:ensure_path(Source)
    end,
    ok = file:change_mode(Source, Mode band 8#777),
    Source.

replace_contents(Tarball, Contents) ->
    {ok, Parts} = erl_tar:extract({binary, Tarball}, [memory]),
    #{"VERSION" := Format, "metadata.config" := Metadata} = Old = maps:from_list(Parts),
    Inner = crypto:hash(sha256, [Format, Metadata, Contents]),
    New = Old#{"CHECKSUM" := binary:encode_hex(Inner), "contents.tar.gz" := Contents},
    ok = erl_tar:create("replaced.tar", maps:to_list(New)),
    {ok, Replaced} = file:read_file("replaced.tar"),
    {Replaced, Inner}.

%% The tool caches records by key, so a key for each repository keeps the tests apart. Primes are
%% slow to find: all the keys share one pair, and differ in their exponent.
signing_key(Folder, SharedKeyFile) ->
    NewKey = fun() -> public_key:generate_key({rsa, 2048, 65537}) end,
    OwnKey = fun() -> with_new_exponent(kept(SharedKeyFile, NewKey)) end,
    Key = kept(filename:join(Folder, "private_key"), OwnKey),
    #'RSAPrivateKey'{modulus = Modulus, publicExponent = Exponent} = Key,
    Public = #'RSAPublicKey'{modulus = Modulus, publicExponent = Exponent},
    write([Folder, "public_key"], pem('SubjectPublicKeyInfo', Public)),
    pem('RSAPrivateKey', Key).

kept(Path, MakeKey) ->
    filelib:is_regular(Path) orelse write([Path], pem('RSAPrivateKey', MakeKey())),
    {ok, Pem} = file:read_file(Path),
    public_key:pem_entry_decode(hd(public_key:pem_decode(Pem))).

with_new_exponent(#'RSAPrivateKey'{prime1 = P, prime2 = Q} = Key) ->
    Totient = (P - 1) * (Q - 1),
    Public = 65537 + 2 * rand:uniform(1 bsl 29),
    case euclid(Public, Totient) of
        {1, Inverse, _} ->
            Private = (Inverse + Totient) rem Totient,
            Key#'RSAPrivateKey'{
                publicExponent = Public,
                privateExponent = Private,
                exponent1 = Private rem (P - 1),
                exponent2 = Private rem (Q - 1)
            };
        _ ->
            with_new_exponent(Key)
    end.

%% {Gcd, X, Y}, where A * X + B * Y = Gcd.
euclid(A, 0) ->
    {A, 1, 0};
euclid(A, B) ->
    {Gcd, X, Y} = euclid(B, A rem B),
    {Gcd, Y, X - A div B * Y}.

pem(Type, Key) -> public_key:pem_encode([public_key:pem_entry_encode(Type, Key)]).

%% Renamed into place, since other tests may be reading the shared key.
write(Segments, Bytes) ->
    Path = filename:join(Segments),
    ok = filelib:ensure_dir(Path),
    Draft = filename:join(filename:dirname(Path), "draft-" ++ os:getpid()),
    ok = file:write_file(Draft, Bytes),
    ok = file:rename(Draft, Path).
