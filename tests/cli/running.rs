//! `run Class selector`: arguments, streams, errors and the exit status.

use std::fs::File;

use crate::support::{Run, Sandbox};

/// A package whose class `Main` has these members.
pub fn program(members: &str) -> Sandbox {
    Sandbox::package("tool").with("src/Main.bt", format!("Object subclass: Main\n{members}\n"))
}

#[test]
fn arguments_arrive_as_text_in_any_locale() {
    let sandbox = program("  class main: args => args do: [:each | Console printLine: each]");
    let arguments = ["héllo 世界", "", "-eval", "halt(7).", "--quiet", "'\"$HOME"];
    let mut command = sandbox.command(&["run", "Main", "main:"]);
    command.args(arguments).env("LANG", "C").env("LC_ALL", "C");
    command.run().succeeds().stdout_is(&(arguments.join("\n") + "\n"));
    sandbox.beamtalk(&["run", "Main", "main:", "--", "--help"]).succeeds().stdout_is("--help\n");
    sandbox.beamtalk(&["run", "Main", "main:"]).succeeds().stdout_is("");
}

#[test]
fn stdout_holds_only_the_programs_output_in_order() {
    let sandbox = program(
        r#"  class run =>
    Console print: 1
    Transcript show: "two"; cr
    (Erlang logger) error: "a log line"
    Console errorLine: "an aside"
    self showCr: #three
    Console printLine: 4"#,
    );
    let ran = sandbox.beamtalk(&["run"]).succeeds().stdout_is("1two\nthree\n4\n");
    ran.stderr_has("a log line").stderr_has("an aside");
}

#[test]
fn an_error_shows_its_beamtalk_lines() {
    let sandbox = program("  class run =>\n    Console print: 1\n    3 frobnicate");
    let ran = sandbox.beamtalk(&["run"]).fails().stdout_is("1");
    ran.stderr_has("frobnicate").stderr_has("Main.bt:4");
    assert!(!sandbox.exists("erl_crash.dump"));
}

#[test]
fn an_unknown_message_gets_its_hint_wherever_it_is_reported() {
    let sandbox = program("  class run => (self id: #(1)) length\n  class id: it => it")
        .with("test/size_test.bt", "TestCase subclass: SizeTest\n  testIt => Main run\n")
        .with("src/Job.bt", "Actor subclass: Job\n  initialize => (Main id: 1) isevn\n");
    sandbox.write("src/Boss.bt", "Object subclass: Boss\n  class run => Job spawn\n");
    sandbox.beamtalk(&["run"]).fails().stderr_has("hint: Did you mean `size`?");
    sandbox.beamtalk(&["run", "Boss", "run"]).fails().stderr_has("hint: Did you mean `isEven`?");
    sandbox.beamtalk(&["test"]).fails().stdout_has("hint: Did you mean `size`?");
}

#[test]
fn a_hint_comes_from_the_receivers_own_class_when_the_name_is_shared() {
    let sandbox = program(
        "  class run => cards@Deck new perform: #shufle\n  \
         class ship => ships@Deck new perform: #scrb",
    );
    sandbox.append("beamtalk.toml", "[dependencies]\n");
    for (name, method) in [("cards", "shuffle"), ("ships", "scrub")] {
        sandbox.append("beamtalk.toml", &format!("{name} = {{ path = '../{name}' }}\n"));
        sandbox.write(
            &format!("../{name}/beamtalk.toml"),
            format!("[package]\nname = '{name}'\nversion = '1.0.0'\n"),
        );
        sandbox.write(
            &format!("../{name}/src/deck.bt"),
            format!("Value subclass: Deck\n  {method} => self\n"),
        );
    }
    sandbox.beamtalk(&["run"]).fails().stderr_has("hint: Did you mean `shuffle`?");
    sandbox.beamtalk(&["run", "Main", "ship"]).fails().stderr_has("hint: Did you mean `scrub`?");
}

#[test]
fn the_program_sets_the_status() {
    let sandbox = program(
        r#"  class leave =>
    [[Program exit: 3] on: Exception do: [:e | Console print: "caught"]]
      ensure: [Console print: "cleaned"]
    Console print: "went on"
  class halt => [System halt: 4] ensure: [Console print: "cleaned"]
  class delegate => Quitter spawn quit
  class native => (Erlang erlang) halt: 6
  class killed => (Erlang erlang) exit: (Erlang erlang) self with: #kill"#,
    );
    sandbox.write("src/Quitter.bt", "Actor subclass: Quitter\n  quit => Program exit: 5\n");
    sandbox.beamtalk(&["run", "Main", "leave"]).exits_with(3).stdout_is("cleaned");
    sandbox.beamtalk(&["run", "Main", "halt"]).exits_with(4).stdout_is("");
    sandbox.beamtalk(&["run", "Main", "delegate"]).exits_with(5);
    sandbox.beamtalk(&["run", "Main", "native"]).exits_with(6);
    sandbox.beamtalk(&["run", "Main", "killed"]).fails().stderr_has("killed");
}

#[test]
fn a_slip_gets_a_suggestion() {
    let sandbox = program("  class report => 1\n  class main: args => 2\n  greet => 3");
    sandbox.beamtalk(&["run", "Mian", "report"]).fails().stderr_has("did you mean `Main`?");
    sandbox.beamtalk(&["run", "Main", "reprot"]).fails().stderr_has("did you mean `report`?");
    sandbox.beamtalk(&["run", "Main", "main"]).fails().stderr_has("did you mean `main:`?");
    sandbox.beamtalk(&["run", "Main", "greet"]).fails().stderr_has("instance method");
    Sandbox::package("bare").beamtalk(&["run"]).fails().stderr_has("no class `Main`");
}

#[test]
fn a_malformed_entry_is_wrong_usage() {
    let sandbox = Sandbox::new();
    sandbox.beamtalk(&["run", "Main"]).exits_with(2).stderr_has("beamtalk run Main run");
    sandbox.beamtalk(&["run", ".", "x"]).exits_with(2).stderr_has("Main main: ARGS");
    sandbox.beamtalk(&["run", "main.bt"]).exits_with(2).stderr_has("not a class name");
    sandbox.beamtalk(&["run", "Main", "at:put:"]).exits_with(2).stderr_has("one keyword");
    sandbox.beamtalk(&["run", "Main", "run", "x"]).exits_with(2).stderr_has("no arguments");
}

#[test]
fn a_program_runs_in_the_users_folder() {
    let sandbox = program("  class run => Console print: ((Erlang filelib) is_file: \"Main.bt\")");
    sandbox.command(&["run"]).current_dir(sandbox.path("src")).run().succeeds().stdout_is("true");
}

#[test]
fn files_in_the_current_folder_are_not_code() {
    let sandbox = program(
        "  class run => Console print: (Erlang calendar is_leap_year: 2000)\n  \
         class stray => Erlang helper v",
    )
    .with("test/year_test.bt", "TestCase subclass: YearTest\n  testIt => Main run\n")
    .with("typed", "Main run\n");
    sandbox.beamtalk(&["build", "--escript", "-o", "../tool"]).succeeds();
    sandbox.beamtalk(&["release", "-o", "../shipped"]).succeeds();
    let compile = |module: &str| {
        let path = format!("{module}.erl");
        sandbox.write(&path, format!("-module({module}).\n-export([v/0]).\nv() -> 1.\n"));
        sandbox.program("erlc").arg(path).run().succeeds();
    };
    ["helper", "calendar", "beamtalk_console"].into_iter().for_each(compile);
    sandbox.write("beamtalk_stdlib.app", "not an application");
    sandbox.write(".erlang", "halt(9).\n");
    sandbox.program(&sandbox.beside("tool")).run().succeeds().stdout_is("true");

    // OTP loads these as it boots.
    for stray in ["queue.beam", "user.beam", "no_dot_erlang.boot", "start.boot"] {
        sandbox.write(stray, "not code");
    }
    sandbox.beamtalk(&["run"]).succeeds().stdout_is("true");
    sandbox.beamtalk(&["run", "Main", "stray"]).fails().stderr_has("helper");
    sandbox.beamtalk(&["test"]).succeeds().stdout_has("true");
    let typed = File::open(sandbox.path("typed")).unwrap();
    sandbox.command(&["repl"]).stdin(typed).run().succeeds().stdout_has("true");
    let send = "beamtalk_dispatch:send(beamtalk_class:resolve('Main'), run, [])";
    let mut release = sandbox.program(&sandbox.beside("shipped/bin/tool"));
    release.args(["eval", send]).run().succeeds().stdout_is("true");
}

#[test]
fn a_symbol_may_have_more_bytes_than_a_modules_atoms() {
    let name = "ß".repeat(255);
    let sandbox = program(&format!(
        "  class run =>
    symbol := #(#'{name}') first
    found := symbol match: [#other -> 1; #'{name}' -> 2; _ -> 3]
    guarded := symbol match: [x when: [x =:= #'{name}'] -> 4; _ -> 5]
    Console print: #(symbol asString size, found, guarded)"
    ));
    sandbox.beamtalk(&["run"]).succeeds().stdout_is("#(255, 2, 4)");
    let keyed = program(&format!("  class run => 1 match: [#{{#'{name}' => x}} -> x; _ -> 0]"));
    keyed.beamtalk(&["build"]).fails().stderr_has("Main.bt:2").stderr_has("too long");
}

#[test]
fn ambient_erlang_settings_do_not_change_the_output() {
    let stale = program("  class run => Console print: \"stale\"");
    stale.beamtalk(&["build"]).succeeds();
    let sandbox = program("  class run => Console print: \"fresh\"");
    sandbox.write("user/.erlang", "io:format(\"greetings~n\").\n");
    let mut command = sandbox.command(&["run"]);
    command.env("HOME", sandbox.path("user")).env("ERL_LIBS", stale.path("_build/dev/lib"));
    command.run().succeeds().stdout_is("fresh");
}
