//! `native:` classes, what their Erlang sees, and `generate native`.

use crate::support::{Outcome, Sandbox, manifest};

/// Runs `members` as a test class, all of whose tests must pass.
#[track_caller]
pub fn passes(sandbox: &Sandbox, members: &str) -> Outcome {
    sandbox.write("test/probe_test.bt", format!("TestCase subclass: ProbeTest\n{members}\n"));
    let tests = members.lines().filter(|line| line.starts_with("  test")).count();
    sandbox.beamtalk(&["test"]).succeeds().stdout_has(&format!("\n{tests} passed, 0 failed"))
}

pub fn module(name: &str, body: &str) -> String {
    format!(
        "-module({name}).\n-compile([export_all, nowarn_export_all]).\n\
         -include_lib(\"beamtalk_runtime/include/beamtalk.hrl\").\n{body}\n"
    )
}

#[test]
fn an_object_calls_its_module() {
    let class = "Object subclass: Rope native: shop_rope
  class of: text -> Rope => self delegate
  size -> Integer => self delegate
  from: start to: end -> String => self delegate
  receive: x -> Result => self delegate
  fail: how -> Nil => self delegate
  twice -> Integer => self size * 2";
    let erlang = r#"'of'(Text) -> #{'$beamtalk_class' => 'Rope', text => Text}.
size(#{text := Text}) -> byte_size(Text).
from(#{text := Text}, Start, End) -> binary:part(Text, Start, End - Start).
'receive'(_, 0) -> {error, none};
'receive'(_, X) -> {ok, X}.
fail(_, exit) -> exit(gone);
fail(_, throw) -> throw(up);
fail(_, bare) -> error(#beamtalk_error{kind = frayed, hint = "tie it"});
fail(_, Text) -> io:put_chars("called\n"), error(badarg, [Text])."#;
    let sandbox = Sandbox::package("shop")
        .with("src/rope.bt", class)
        .with("src/main.bt", "Object subclass: Main\n  class run => (Rope of: \"a\") from: 5 to: 9")
        .with("native/shop_rope.erl", module("shop_rope", erlang));
    let outcome = passes(
        &sandbox,
        r#"  rope => Rope of: "abcd"
  caught: block => block on: Exception do: [:e | e]
  testCalls => self assert: #(self rope twice, (self rope from: 1 to: 3)) equals: #(8, "bc")
  testOk => self assert: (self rope receive: 2) unwrap equals: 2
  testError => self assertError: (self rope receive: 0) equals: #none
  testExit => self should: [self rope fail: #exit] raise: #erlang_exit
  testThrow => self should: [self rope fail: #throw] raise: #erlang_throw
  testNew => self should: [Rope perform: #new] raise: #instantiation_error
  testBareRecord =>
    e := self caught: [self rope fail: #bare]
    self assert: #(e message, e hint) equals: #("Frayed", "tie it")
  testNamesTheMethod =>
    e := self caught: [self rope fail: "text"]
    self assert: #(e kind, e errorClass, e selector) equals: #(#type_error, #Rope, #fail:)"#,
    );
    assert_eq!(outcome.stdout.matches("called").count(), 1, "a failed call is not repeated");
    sandbox.beamtalk(&["run"]).fails().stderr_has("shop_rope.erl:6").stderr_has("rope.bt:4");
}

#[test]
fn erlang_sees_the_promised_shapes_and_functions() {
    let erlang = r#"-include("beamtalk_classes.hrl").
shapes([1, 1.5, a, true, nil, {1, 2}, #{k := 1}, <<"é"/utf8>>, $a, Block, Point, Result, Set, Array,
        {beamtalk_object, 'Clerk', ?BT_CLASS_MODULE_Clerk, Pid} = Actor,
        #beamtalk_object{class_mod = ?BT_CLASS_MODULE_Point}, Exception]) ->
    3 = Block(1, 2),
    #{'$beamtalk_class' := 'Point', x := 1, y := 2} = Point,
    Point = ?BT_CLASS_MODULE_Point:'class_x:y:'(undefined, undefined, 1, 2),
    #{'$beamtalk_class' := 'Result', isOk := true, okValue := 1, errReason := nil} = Result,
    Result = beamtalk_result:ok(1),
    Result = beamtalk_result:from_tagged_tuple({ok, 1}),
    #{isOk := false, errReason := no} = beamtalk_result:error(no),
    #{'$beamtalk_class' := 'Set', elements := [1, 2]} = Set,
    #{'$beamtalk_class' := 'Array', data := #{0 := 7}} = Array,
    #{error := #beamtalk_error{message = <<"oh">>}, stacktrace := _} = Exception,
    beamtalk_actor:cast_send(Pid, 'add:', [1]),
    3 = beamtalk_actor:sync_send(Pid, 'add:', [2]),
    4 = beamtalk_actor:sync_send(Actor, 'add:', [1]),
    {true, false} = {beamtalk_object_ops:has_method(isNil), beamtalk_object_ops:has_method(x)},
    {reply, false, s} = beamtalk_object_ops:dispatch(isNil, [], Point, s),
    {error, #beamtalk_error{kind = does_not_understand}, s} =
        beamtalk_object_ops:dispatch(x, [], Point, s),
    #beamtalk_error{selector = s, hint = <<"h">>} = beamtalk_error:new(k, 'C', s, <<"h">>),
    true.
raise() ->
    Named = beamtalk_error:with_selector(beamtalk_error:new(type_error, 'Till'), total),
    Hinted = beamtalk_error:with_hint(Named, <<"count">>),
    <<"Type error in 'total' on Till\nHint: count">> = beamtalk_error:format(Hinted),
    beamtalk_error:raise(beamtalk_error:with_details(Hinted, #{n => 1}))."#;
    let clerk = "Actor subclass: Clerk\n  state: n = 0\n  add: x => self.n := self.n + x";
    let sandbox = Sandbox::package("shop")
        .with("src/point.bt", "Value subclass: Point\n  field: x = 0\n  field: y = 0")
        .with("src/clerk.bt", clerk)
        .with("native/probe.erl", module("probe", erlang));
    passes(
        &sandbox,
        r#"  testShapes =>
    plain := #(1, 1.5, #a, true, nil, (Tuple withAll: #(1, 2)), #{#k => 1}, "é", $a, [:a :b | a + b])
    maps := #((Point x: 1 y: 2), (Result ok: 1), (Set withAll: #(2, 1)), #[7])
    others := #(Clerk spawn, Point, ([Error signal: "oh"] on: Error do: [:e | e]))
    self assert: ((Erlang probe) shapes: plain ++ maps ++ others)
  testRaise =>
    e := [(Erlang probe) raise] on: TypeError do: [:error | error]
    self assert: #(e selector, e hint, e details) equals: #(#total, "count", #{#n => 1})"#,
    );
}

#[test]
fn an_actor_is_a_gen_server() {
    let class = "Actor subclass: Bin native: shop_bin
  classState: made = 0
  class version -> Integer => self delegate
  add: n -> Integer => self delegate
  reply: term -> Object => self delegate
  later -> Symbol => self delegate
  crash -> Nil => self delegate
  ask: actor -> Object => self delegate
  askAfterwards: actor -> Nil => self delegate
  doubled -> Integer => (self add: 0) * 2";
    let erlang = r#"version() -> 7.
start_link(Config) -> gen_server:start_link(?MODULE, Config, []).
init(#{refuse := Why}) -> {stop, Why};
init(Config) -> {ok, maps:get(<<"n">>, Config, 0)}.
handle_call({Selector, Arguments, Context}, From, N) ->
    beamtalk_actor:restore_propagated_ctx(Context),
    handle_call({Selector, Arguments}, From, N);
handle_call({'add:', [M]}, _, N) -> {reply, {ok, N + M}, N + M};
handle_call({'reply:', [Term]}, _, N) -> {reply, Term, N};
handle_call({later, []}, From, N) -> self() ! {later, From}, {noreply, N};
handle_call({crash, []}, _, N) -> {reply, map_get(missing, #{n => N}), N};
handle_call({'ask:', [Actor]}, _, N) -> {reply, {ok, ask(Actor)}, N};
handle_call({'askAfterwards:', [Actor]}, _, N) -> self() ! {ask, Actor}, {reply, {ok, nil}, N}.
handle_cast({cast, 'add:', [M]}, N) -> {noreply, N + M}.
handle_info({later, From}, N) -> gen_server:reply(From, {ok, late}), {noreply, N};
handle_info({ask, Actor}, _) -> {noreply, ask(Actor)}.
ask(Actor) ->
    try beamtalk_actor:sync_send(Actor, number, []) catch _:#{error := E} -> element(2, E) end."#;
    let asker = "Actor subclass: Asker\n  number => 21\n  now: bin => bin ask: self
  afterwards: bin => bin askAfterwards: self";
    let sandbox = Sandbox::package("shop")
        .with("src/bin.bt", class)
        .with("src/big_bin.bt", "Bin subclass: BigBin")
        .with("src/asker.bt", asker)
        .with("src/yard.bt", "Supervisor subclass: Yard\n  class children => #(Bin)")
        .with("native/shop_bin.erl", module("shop_bin", erlang));
    passes(
        &sandbox,
        r#"  caught: block => block on: Exception do: [:e | e]
  testCallsAndCasts =>
    bin := Bin spawnWith: #{"n" => 1}
    bin add: 2!
    self assert: #(bin doubled, bin later, (bin reply: 5), Bin version) equals: #(6, #late, 5, 7)
    bin stop
    self should: [bin add: 1] raise: #actor_dead
  testErrorReply =>
    e := self caught: [Bin spawn reply: (Tuple withAll: #(#error, #full))]
    self assert: #(e errorClass, (e details at: #reason)) equals: #(#Bin, #full)
  testRefusal =>
    e := self caught: [Bin spawnWith: #{#refuse => #closed}]
    self assert: #(e kind, (e details at: #reason)) equals: #(#instantiation_error, #closed)
  testCrash =>
    self assert: ((self caught: [Bin spawn crash]) message includesSubstring: "missing")
  testSubclass => self assert: (BigBin spawn add: 3) equals: 3
  testName =>
    (Bin spawnAs: #bin) unwrap add: 4
    self assert: (Bin named: #bin) unwrap doubled equals: 8
  testSupervised => self assert: ((Yard supervise unwrap which: Bin) unwrap add: 1) equals: 1
  testCycle => self assert: (Asker spawn now: Bin spawn) equals: #deadlock_detected
  testFormerCaller =>
    bin := Bin spawn
    Asker spawn afterwards: bin
    self assert: bin doubled equals: 42"#,
    );
}

#[test]
fn an_actor_is_a_gen_statem() {
    let erlang = "start_link(Config) -> gen_statem:start_link(?MODULE, Config, []).
callback_mode() -> handle_event_function.
init(_) -> {ok, shut, none}.
handle_event({call, From}, {position, [], _}, State, _) ->
    {keep_state_and_data, {reply, From, {ok, State}}};
handle_event(cast, {cast, push, []}, shut, Data) -> {next_state, open, Data}.";
    let class = "Actor subclass: Gate native: shop_gate
  position -> Symbol => self delegate\n  push -> Nil => self delegate";
    let sandbox = Sandbox::package("shop")
        .with("src/gate.bt", class)
        .with("native/shop_gate.erl", module("shop_gate", erlang));
    passes(
        &sandbox,
        "  testOpens =>
    gate := Gate spawn
    self assert: gate position equals: #shut
    gate push!
    self assert: gate position equals: #open
    gate stop
    self deny: gate isAlive",
    );
}

#[test]
fn a_wrong_declaration_is_reported() {
    let sandbox = Sandbox::package("shop")
        .with("src/bin.bt", "Actor subclass: Bin native: shop_bin\n  size => self delegate")
        .with("src/big_bin.bt", "Bin subclass: BigBin\n  state: n = 0")
        .with("src/rope.bt", "Object subclass: Rope native: shop_rope\n  class make => Rope new");
    (sandbox.beamtalk(&["check"]).fails())
        .stderr_has("the native method `size` has no return type")
        .stderr_has("a native actor cannot declare state")
        .stderr_has("`Rope` cannot be made with `new`");
}

const AWKWARD_METHODS: &str = "
  class from: start :: Integer -> Self => self delegate
  from -> Integer | Nil => self delegate
  at: key :: Symbol put: state :: List(String) -> Result(Integer, Symbol) => self delegate
  at: _from or: from -> #a | #b => self delegate
  receive: end -> Nil => self delegate
  + other -> Self => self delegate
  size -> Integer => self delegate
  plain -> Integer => 1";

#[test]
fn skeletons_compile_cleanly_and_fail_until_filled_in() {
    let sandbox = Sandbox::package("shop")
        .with("src/deep/a.bt", format!("Object subclass: Rope native: shop_rope{AWKWARD_METHODS}"))
        .with("src/base.bt", "abstract Server subclass: Base")
        .with("src/b.bt", format!("Base subclass: Bin native: shop_bin{AWKWARD_METHODS}"));
    let generated = sandbox.beamtalk(&["generate", "native", "Rope"]).succeeds();
    generated.stdout_is("").stderr_has("Created native/shop_rope.erl");
    sandbox.beamtalk(&["generate", "native", "Bin"]).succeeds();
    sandbox.beamtalk(&["lint", "native"]).succeeds();
    let rope = sandbox.read("native/shop_rope.erl");
    assert!(rope.contains("-spec size(term()) -> integer().\nsize(Self) ->"), "{rope}");
    assert!(!rope.contains("plain") && !rope.contains("gen_server"), "{rope}");
    for name in ["shop_rope", "shop_bin"] {
        let text = sandbox.read(&format!("native/{name}.erl"));
        let strict = text.replacen("-export", "-compile(warn_missing_spec).\n-export", 1);
        let filled = strict.replace("{error, {not_implemented, []}}", "{ok, 9}");
        sandbox.write(&format!("native/{name}.erl"), filled);
    }
    sandbox.beamtalk(&["build", "--warnings-as-errors"]).succeeds();
    passes(
        &sandbox,
        r#"  says: block => self assert: ((block on: Error do: [:e | e message]) includesSubstring: "not_impl")
  testFunction => self says: [Rope from: 1]
  testClassSide => self says: [Bin from: 1]
  testMessage =>
    bin := Bin spawn
    bin receive: 1!
    self says: [bin at: #a put: #()]
    self assert: bin size equals: 9"#,
    );
}

#[test]
fn an_ancestor_in_a_dependency_decides_the_skeleton() {
    let sandbox = Sandbox::new()
        .with("base/beamtalk.toml", manifest("base", "0.1.0", ""))
        .with("base/src/worker.bt", "Actor subclass: Worker")
        .with(
            "beamtalk.toml",
            manifest("shop", "0.1.0", "[dependencies]\nbase = { path = \"base\" }"),
        )
        .with("src/bin.bt", "Worker subclass: Bin native: shop_bin");
    let outcome = sandbox.beamtalk(&["generate", "native", "Bin"]).succeeds();
    outcome.stderr_has("no `self delegate` methods");
    assert!(sandbox.read("native/shop_bin.erl").contains("-behaviour(gen_server)."));
}

#[test]
fn generate_refuses_with_a_reason_and_writes_nothing() {
    let sandbox = Sandbox::package("shop")
        .with("src/a.bt", "Object subclass: Plain")
        .with("src/b.bt", "Object subclass: Rope native: shop_rope")
        .with("src/c.bt", "Object subclass: Torn native: torn\n  size => (1 +")
        .with("src/d.bt", "Actor subclass: Bin native: bin\n  class init: x => self delegate")
        .with("src/e.bt", "Loop subclass: Loop native: loop")
        .with("native/deep/shop_rope.erl", "mine");
    let refused = |class| sandbox.beamtalk(&["generate", "native", class]).fails();
    refused("Rpoe").stderr_has("no class `Rpoe` in src/").stderr_has("did you mean `Rope`?");
    refused("Plain").stderr_has("src/a.bt:1:18").stderr_has("native: MODULE");
    refused("Rope").stderr_has("native/deep/shop_rope.erl already exists");
    refused("Torn").stderr_has("src/c.bt:2");
    refused("Bin").stderr_has("would call init/1");
    refused("Loop").stderr_has("superclasses of `Loop`");
    assert_eq!(sandbox.read("native/deep/shop_rope.erl"), "mine");
    assert_eq!(sandbox.path("native").read_dir().unwrap().count(), 1);
    sandbox.beamtalk(&["generate", "native", "--help"]).succeeds().stdout_has("Example");
}
