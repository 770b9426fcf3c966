//! `test` with EUnit and Common Test.

use serde_json::{Value, json};

use crate::support::{Outcome, Run, Sandbox};

const TILL: &str = r#"-module(till).
-export([half/1]).
half(N) when is_integer(N) -> N div 2.
-ifdef(TEST).
-include_lib("eunit/include/eunit.hrl").
inner_test() -> ?assertEqual(1, half(2)).
-endif.
"#;

/// `body` starts on line 3.
fn eunit(body: &str) -> String {
    format!("-module(till_tests).\n-include_lib(\"eunit/include/eunit.hrl\").\n{body}\n")
}

/// `body` starts on line 4.
fn suite(name: &str, body: &str) -> String {
    format!(
        "-module({name}).\n-compile([export_all, nowarn_export_all]).\n\
         -include_lib(\"stdlib/include/assert.hrl\").\n{body}\n"
    )
}

fn shop() -> Sandbox {
    Sandbox::package("shop").with("native/till.erl", TILL)
}

fn all_three() -> Sandbox {
    let cases = r#"all() -> [halves, compares, later].
halves(_) -> 2 = till:half(4).
compares(_) -> ?assertEqual(5, till:half(8)).
later(_) -> {skip, "no ink"}."#;
    let tests = "halves_test() -> 2 = till:half(4).
compares_test() ->\n    ?assertEqual(<<\"é\"/utf8>>, till:half(4)).";
    shop()
        .with("test/till_test.bt", "TestCase subclass: TillTest\n  testhalves => self assert: true")
        .with("native/test/till_tests.erl", eunit(tests))
        .with("native/test/till_SUITE.erl", suite("till_SUITE", cases))
}

#[track_caller]
fn summary(outcome: Outcome, counts: &str) -> Outcome {
    let outcome = outcome.stdout_has(&format!("\n{counts}\n"));
    assert_eq!(outcome.stdout.lines().last(), Some(counts));
    outcome
}

#[test]
fn three_frameworks_make_one_report() {
    let sandbox = all_three();
    let outcome = sandbox.beamtalk(&["test", "--junit", "all.xml"]).fails();
    let outcome = summary(outcome, "4 passed, 2 failed, 1 skipped")
        .stdout_has("PASS till>>inner_test\n")
        .stdout_has("SKIP till_SUITE>>later: no ink\n")
        .stdout_has("expected: <<\"é\"/utf8>>\n    actual: 2\n  at native/test/till_tests.erl:5 ")
        .stdout_has("expected: 5\n    actual: 4\n  at native/test/till_SUITE.erl:6 ");
    assert!(!outcome.stdout.contains("TEST INFO"), "{}", outcome.stdout);
    let junit = sandbox.read("all.xml");
    assert!(junit.contains(r#"name="shop" tests="7" failures="2" errors="0" skipped="1""#));
    assert!(junit.contains(r#"classname="till_SUITE" name="compares""#), "{junit}");
    assert!(sandbox.exists("_build/dev/test/logs/index.html"));
    assert_eq!(sandbox.root.read_dir().unwrap().count(), 5, "no log is outside _build");

    let stdout = sandbox.beamtalk(&["test", "--message-format", "json"]).fails().stdout;
    let objects: Vec<Value> = stdout.lines().map(|line| line.parse().unwrap()).collect();
    let failure = &objects.iter().rfind(|test| test["status"] == "failed").unwrap()["failure"];
    assert_eq!(
        json!([failure["expected"], failure["actual"], failure["file"], failure["line"]]),
        json!(["5", "4", "native/test/till_SUITE.erl", 6])
    );
}

#[test]
fn paths_and_the_filter_reach_all_three() {
    let sandbox = all_three();
    let run = |arguments: &[&str]| sandbox.command(&["test"]).args(arguments).run();
    summary(run(&["--filter", "halves"]).succeeds(), "3 passed, 0 failed");
    summary(run(&["--filter", "till_tests>>h"]).succeeds(), "1 passed, 0 failed");
    run(&["--filter", "nothing"]).fails().stderr_has("7 tests filtered out");
    summary(run(&["test", "native/till.erl"]).succeeds(), "2 passed, 0 failed");
    summary(run(&["native/test/till_tests.erl"]).fails(), "1 passed, 1 failed");
    summary(run(&["native/test/till_SUITE.erl"]).fails(), "1 passed, 1 failed, 1 skipped");
}

#[test]
fn eunit_sets_mean_what_they_mean_to_eunit() {
    let body = r#"titles_test_() -> {"outer", [{<<"one">>, ?_assert(true)}, {"two", spawn, ?_test(ok)}]}.
repeats_test_() -> [?_assertEqual(N, N) || N <- [1, 2]].
local_test_() ->
    {foreach, local, fun() -> put(k, 1), 2 end, fun(2) -> erase(k) end,
        [fun(V) -> ?_assertEqual(3, V + get(k)) end, {with, [fun(2) -> ok end]}]}.
spawned_test_() ->
    {setup, fun() -> ets:new(t, [named_table, public]), self() end, fun(P) -> P = self() end,
        fun(P) -> [?_assertNotEqual(P, self()), ?_assert(ets:insert(t, {k})),
            {generator, fun() -> [{k}] = ets:tab2list(t), {"lazy", ?_test(ok)} end}] end}.
pairs_test_() ->
    {foreachx, fun(X) -> X + 1 end, [{1, fun(X, Y) -> ?_assertEqual({1, 2}, {X, Y}) end}]}.
parallel_test_() ->
    Meet = fun Meet() -> whereis(west) =:= undefined andalso Meet() end,
    {inparallel, [?_test(begin register(west, self()), receive go -> ok end end),
        ?_test(begin Meet(), west ! go end)]}.
output_test() -> io:format("said"), ?assertEqual("said", ?capturedOutput).
applications_test() -> ?assert(lists:keymember(shop, 1, application:which_applications())).
named_test_() -> {test, till, inner_test}."#;
    let sandbox = shop().with("native/test/till_tests.erl", eunit(body));
    summary(sandbox.beamtalk(&["test", "native/test"]).succeeds(), "15 passed, 0 failed")
        .stdout_has("said")
        .stdout_has("PASS till_tests>>titles_test_/outer/two\n")
        .stdout_has("PASS till_tests>>repeats_test_/line 4 #2\n");
    sandbox
        .erlang(
            "code:add_patha(\"_build/dev/test/ebin\"), application:ensure_all_started(shop), \
         ok = eunit:test(till_tests)",
        )
        .stdout_has("All 15 tests passed");
    summary(sandbox.beamtalk(&["test", "--filter", "outer/one"]).succeeds(), "1 passed, 0 failed");
}

#[test]
fn an_eunit_test_that_misbehaves_fails_alone() {
    let body = r#"hangs_test() -> timer:sleep(infinity), ok.
killed_test() -> exit(self(), kill).
crashes_test() -> till:half(a).
raises_test() -> ?assertError(badarg, till:half(2)).
tidied_test_() -> {setup, local, fun() -> ok end, fun(_) -> io:format("tidied~n") end,
    [?_test(exit(self(), kill)), {"survivor", ?_test(ok)}]}.
setup_test_() -> {setup, fun() -> error(no_stock) end, {"needy", ?_test(ok)}}.
nonsense_test_() -> ok.
own_limit_test_() -> {timeout, 60, ?_test(timer:sleep(2500))}."#;
    let sandbox = shop().with("native/test/till_tests.erl", eunit(body));
    summary(sandbox.beamtalk(&["test", "--timeout", "2"]).fails(), "3 passed, 7 failed")
        .stdout_has("Timed out after 2 s")
        .stdout_has("till_tests.erl:3 in till_tests:hangs_test/0")
        .stdout_has("was killed\n  at native/test/till_tests.erl:4 ")
        .stdout_has("error:function_clause in till:half(a)\n  at native/till.erl:3 ")
        .stdout_has("actual: the value 1")
        .stdout_has("tidied\n")
        .stdout_has("--- till_tests>>setup_test_/setup\n  error:no_stock")
        .stdout_has("not an EUnit test: ok");
    summary(sandbox.beamtalk(&["test", "--filter", "survivor"]).succeeds(), "1 passed, 0 failed");
    sandbox.beamtalk(&["test", "--filter", "needy"]).fails().stdout_has("no_stock");
}

#[test]
fn common_test_keeps_its_groups_hooks_and_data() {
    let body = r#"all() -> [hangs, slow, untidy, {group, both}, {group, broken}, {group, steps}].
groups() -> [{both, [parallel], [reads, {inner, [], [reads]}]}, {broken, [], [reads]},
    {steps, [sequence], [fails, reads]}].
init_per_group(broken, _) -> ct:pal("entered broken"), error(no_stock);
init_per_group(_, Config) -> Config.
end_per_group(_, _) -> ok.
end_per_testcase(untidy, _) -> error(mess);
end_per_testcase(_, _) -> ok.
hangs(_) -> timer:sleep(infinity).
slow() -> [{timetrap, {seconds, 60}}].
slow(_) -> timer:sleep(2500).
untidy(_) -> ok.
fails(_) -> ct:fail("short by ~b", [3]), ok.
reads(Config) -> {ok, <<"9">>} = file:read_file(proplists:get_value(data_dir, Config) ++ "n")."#;
    let mut sandbox = Sandbox::new();
    sandbox.root.push("my shop (v2), café");
    let sandbox = sandbox
        .with("beamtalk.toml", "[package]\nname = \"shop\"\nversion = \"0.1.0\"\n")
        .with("native/test/till_SUITE.erl", suite("till_SUITE", body))
        .with("native/test/till_SUITE_data/n", "9")
        .with("native/test/torn_SUITE.erl", suite("torn_SUITE", "all() -> error(torn)."));
    summary(sandbox.beamtalk(&["test", "--timeout", "2"]).fails(), "3 passed, 5 failed, 1 skipped")
        .stdout_has("--- till_SUITE>>hangs\n  Timed out after 2 s")
        .stdout_has("entered broken")
        .stdout_has("--- till_SUITE>>broken/reads\n  init_per_group failed:\n  error:no_stock")
        .stdout_has("end_per_testcase failed:\n  error:mess")
        .stdout_has("short by 3\n  at native/test/till_SUITE.erl:16 ")
        .stdout_has("--- torn_SUITE>>all\n");
    let inner = sandbox.beamtalk(&["test", "--filter", "inner/reads"]).succeeds();
    assert!(!summary(inner, "1 passed, 0 failed").stdout.contains("entered broken"));
}

#[test]
fn a_missing_framework_is_named_before_the_build() {
    let sandbox = shop().with_private_home().with("../otp/releases/25/OTP_VERSION", "25.3\n");
    sandbox.write_script("../otp/bin/erl", "exit 1");
    let run = || sandbox.command(&["test"]).env("PATH", sandbox.path("../otp/bin")).run().fails();
    run().stderr_has("native/till.erl needs OTP's application eunit").stderr_has("install");
    sandbox.write("../otp/lib/eunit-2.8/ebin/eunit.app", "");
    sandbox.write("native/test/till_SUITE.erl", suite("till_SUITE", "all() -> []."));
    run().stderr_has("till_SUITE.erl needs OTP's application common_test");
}

#[test]
fn a_tests_output_takes_little_memory() {
    let body = r#"loud_test() ->
    [io:format("~1000c~n", [$y]) || _ <- lists:seq(1, 2000)],
    garbage_collect(group_leader()),
    {memory, Bytes} = process_info(group_leader(), memory),
    ?assert(Bytes < 2000000)."#;
    let sandbox = Sandbox::package("shop").with("native/test/till_tests.erl", eunit(body));
    let ran = sandbox.beamtalk(&["test"]).succeeds();
    assert_eq!(ran.stdout.matches(&"y".repeat(1000)).count(), 2000);
}
