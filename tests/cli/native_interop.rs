//! What a package's Erlang may call, and how its answers reach Beamtalk.

use crate::native_classes::{module, passes};
use crate::support::Sandbox;

#[test]
fn erlang_sends_messages_and_inspects_values() {
    let erlang = "send(To, Selector, Arguments) -> beamtalk_message_dispatch:send(To, Selector, Arguments).
hurry(To) -> beamtalk_message_dispatch:send(To, doze, [], 1).
post(To) -> beamtalk_message_dispatch:cast(To, 'keep:', [4]).
tag(X) -> {beamtalk_tagged_map:class_of(X), beamtalk_tagged_map:is_tagged(X), beamtalk_primitive:class_of(X)}.
keys(X) -> beamtalk_tagged_map:user_field_keys(X).
results() -> [beamtalk_result:'ok:'(2), beamtalk_result:'makeError:'(torn), beamtalk_result:make_error(nil)].
horn() -> #{'$beamtalk_class' => 'Horn', ref => make_ref()}.";
    let clerk = "Actor subclass: Clerk\n  state: kept = 0\n  doze => Timer sleep: 2000\n  \
                 keep: n => self.kept := n\n  kept => self.kept\n";
    let sandbox = Sandbox::package("shop")
        .with("native/shop_glue.erl", module("shop_glue", erlang))
        .with("src/clerk.bt", clerk)
        .with("src/bolt.bt", "Value subclass: Bolt\n  field: width = 3\n")
        .with("src/horn.bt", "Announcer subclass: Horn\n  class new => Erlang shop_glue horn\n")
        .with("src/toot.bt", "Announcement subclass: Toot\n");
    passes(
        &sandbox,
        r#"  testSend =>
    self assert: (Erlang shop_glue send: 6 selector: #max: with: #(9)) equals: 9
    self should: [Erlang shop_glue hurry: Clerk spawn] raise: #timeout
    clerk := Clerk spawn
    Erlang shop_glue post: clerk
    self assert: clerk kept equals: 4
  testTags =>
    self assert: (Erlang shop_glue tag: Bolt new) equals: {#Bolt, true, #Bolt}
    self assert: (Erlang shop_glue tag: #{}) equals: {#undefined, false, #Dictionary}
    self assert: (Erlang shop_glue tag: 1) equals: {#undefined, false, #Integer}
    self assert: (Erlang shop_glue keys: Bolt new) equals: #(#width)
  testResults =>
    self assert: Erlang shop_glue results equals: #(Result ok: 2, Result error: #torn, Result error: nil)
  testAnnouncer =>
    horn := Horn new
    clerk := Clerk spawn
    horn when: Toot do: [clerk keep: 5]
    horn announceAndWait: Toot new
    self assert: #(clerk kept, Horn new subscriptionCount) equals: #(5, 0)"#,
    );
}

#[test]
fn a_function_says_whether_its_list_is_text() {
    let erlang = r#"-type label() :: string().
-spec blank() -> label().
blank() -> [].
-spec city() -> {ok, Name} | error when Name :: string().
city() -> {ok, lists:reverse("京東")}.
-spec marks() -> [0..100].
marks() -> lists:sort([85, 72]).
greeting() -> "こんにちは".
primes() -> [97, 101].
joined(N) -> lists:flatten(["no. ", integer_to_list(N)]).
ports() -> lists:sort([8080, 443]).
sorted(Numbers) -> lists:sort(Numbers).
word_to_list() -> "ab".
letters() -> lists:sort("ba").
title() -> lists:sort([]).
none() -> []."#;
    let class = "Object subclass: Sign native: shop_text
  class letters -> List(Integer) => self delegate
  class title -> String | Nil => self delegate";
    let sandbox = Sandbox::package("shop")
        .with("native/shop_text.erl", module("shop_text", erlang))
        .with("src/sign.bt", class);
    passes(
        &sandbox,
        r#"  testBySpec =>
    self assert: Erlang shop_text blank equals: ""
    self assert: Erlang shop_text city equals: (Result ok: "東京")
    self assert: Erlang shop_text marks equals: #(72, 85)
  testByLiteral =>
    self assert: Erlang shop_text greeting equals: "こんにちは"
    self assert: Erlang shop_text primes equals: #(97, 101)
    self assert: Erlang shop_text none equals: #()
  testByName => self assert: Erlang shop_text word_to_list equals: #(97, 98)
  testByLooks =>
    self assert: (Erlang shop_text joined: 7) equals: "no. 7"
    self assert: Erlang shop_text ports equals: #(443, 8080)
    self assert: (Erlang shop_text sorted: #(98, 97)) equals: #(97, 98)
  testByReturnType => self assert: #(Sign letters, Sign title) equals: #(#(97, 98), "")"#,
    );
}

#[test]
fn a_hand_written_actor_gets_the_trace_context_and_plain_casts() {
    let erlang = "start_link(_) -> gen_server:start_link(?MODULE, nil, []).
init(Last) -> {ok, Last}.
handle_call({'ask:', [Block], Context}, _, Last) ->
    beamtalk_actor:restore_propagated_ctx(Context),
    {reply, {ok, [Block(), Last]}, Last}.
handle_cast({cast, 'keep:', [Value]}, _) -> {noreply, Value}.";
    let class = "Actor subclass: Desk native: shop_desk
  ask: block -> List => self delegate
  keep: value -> Nil => self delegate";
    let sandbox = Sandbox::package("shop")
        .with("native/shop_desk.erl", module("shop_desk", erlang))
        .with("src/desk.bt", class);
    passes(
        &sandbox,
        "  testBoth =>
    desk := Desk spawn
    Tracing setContext: #{#order => 1}
    desk keep: 2!
    self assert: (desk ask: [Tracing context]) equals: #(#{#order => 1}, 2)
    Tracing clearContext
    self assert: (desk ask: [Tracing context]) equals: #(#{}, 2)",
    );
}

#[test]
fn a_package_may_have_its_own_tracing_class() {
    let own = "Value subclass: Tracing\n  field: depth = 2\n  class context => #mine\n";
    passes(
        &Sandbox::package("shop").with("src/tracing.bt", own),
        "  testOwn =>
    self assert: Tracing context equals: #mine
    self assert: (Tracing new perform: #depth) equals: 2",
    );
}
