//! `beamtalk repl`, through a pipe and in a terminal.

use std::fs::File;

use crate::support::{Outcome, Run, Sandbox, Session};

fn piped(sandbox: &Sandbox, input: &str) -> Outcome {
    sandbox.write("../input", input);
    sandbox.command(&["-q", "repl"]).stdin(File::open(sandbox.beside("input")).unwrap()).run()
}

/// A REPL at its prompt.
struct Repl(Session);

impl Repl {
    fn start(sandbox: &Sandbox) -> Self {
        let mut session = Session::start(sandbox.command(&["repl"]));
        session.sees(":help");
        session.sees("> ");
        Self(session)
    }

    /// Types the keys and Enter, and waits for `answer` and then for the next prompt.
    #[track_caller]
    fn shows(&mut self, keys: &str, answer: &str) {
        self.0.types(&format!("{keys}\r"));
        self.0.sees("\r\n");
        self.0.sees(answer);
        self.awaits_input();
    }

    #[track_caller]
    fn awaits_input(&mut self) {
        // The editor asks for bracketed paste once it has the terminal.
        self.0.sees("\x1b[?2004h");
    }
}

#[test]
fn variables_persist_and_errors_end_only_the_expression() {
    let input = "x := 6\nx * 7\n3 frobnicate\nnowhere\n1 + + )\n:lod\n// a comment\n\n\
        #(1, 2) do: [:each |\n  x := x + each\n]\nx\n#(a, b) := #(\"é\", 2)\na ++\n  \"!\"\n\
        Transcript show: \"said\"\nb";
    let outcome = piped(&Sandbox::new(), input).succeeds();
    let outcome = outcome.stderr_has("does not understand 'frobnicate'").stderr_has("`nowhere`");
    let stdout = outcome.stderr_has("`:load`").stdout;
    let lines: Vec<_> = stdout.lines().collect();
    assert_eq!((&lines[..2], lines[3]), (&["6", "42"][..], "9"), "{stdout}");
    assert_eq!((&lines[5..7], lines.last()), (&["\"é!\"", "said"][..], Some(&"2")), "{stdout}");
}

#[test]
fn it_ends_at_exit_or_when_the_program_says() {
    piped(&Sandbox::new(), "1\n:exit\n2\n").succeeds().stdout_is("1\n");
    piped(&Sandbox::new(), "1\n[:x |").succeeds().stdout_is("1\n").stderr_has("error");
    piped(&Sandbox::new(), "Program exit: 3\n2\n").exits_with(3).stdout_is("");
    piped(&Sandbox::new(), ":help\n").succeeds().stdout_has(":load_project");
}

#[test]
fn typed_classes_can_be_redefined_under_their_instances() {
    let input = "Value subclass: Spot\n  field: x = 1\n\n\
        Actor subclass: Tally\n  state: n = 0\n  up => self.n := self.n + 1\n\
        t := Tally spawn. s := Spot new. t up\n\
        Actor subclass: Tally\n  state: n = 0\n  state: step = 10\n  up => self.n := self.n + self.step\n\n\
        t up\n\
        Tally >> twice => self up. self up\n\
        t twice\n\
        Value subclass: Spot\n  field: x = 1\n  field: y = 2\n\n\
        s y\n\
        Actor subclass: Tally\n  up => nowhere\n\n\
        t up\n\
        Integer >> double => self * 2\n\
        4 double\n";
    let expected =
        "Spot\nTally\n1\nTally\n11\nTally >> twice\n31\nSpot\n2\n41\nInteger >> double\n8\n";
    piped(&Sandbox::new(), input).succeeds().stdout_is(expected).stderr_has("`nowhere`");
}

#[test]
fn a_package_comes_with_its_dependencies_files_and_tests() {
    let sandbox = Sandbox::app("base = { path = '../base' }", "1")
        .with("my scratch/a.bt", "Object subclass: Greeter\n  class hi => \"hi \" ++ BaseLib id\n")
        .with(
            "test/a_test.bt",
            "TestCase subclass: ATest\n  testOne => self assert: 1 equals: 1\n",
        );
    sandbox.library("base", "1.0.0", "");
    let input = ":load my scratch/a.bt\nGreeter hi\n:load absent.bt\n:reload Gretter\n:test\n\
        (Erlang application) which_applications anySatisfy: [:app | (app at: 1) =:= #base]\n";
    let outcome = piped(&sandbox, input).succeeds().stdout_has("Greeter\n\"hi base 1.0.0\"\n");
    outcome
        .stdout_has("1 passed")
        .stdout_has("\ntrue\n")
        .stderr_has("absent.bt")
        .stderr_has("Gretter");
}

#[test]
fn a_running_actor_takes_reloaded_code_and_keeps_its_state() {
    let counter =
        |members: &str| format!("Actor subclass: Counter\n  state: count = 0\n{members}\n");
    let steps = |size: &str| format!("-module(steps).\n-export([size/0]).\nsize() -> {size}.\n");
    let up = "  up => self.count := self.count + (Erlang steps) size";
    let sandbox = Sandbox::package("shop")
        .with("src/counter.bt", counter(up))
        .with("native/steps.erl", steps("1"));
    let mut repl = Repl::start(&sandbox);
    repl.shows("c := Counter spawn", "Counter");
    repl.shows("c up. c up", "2\r\n");

    sandbox.write(
        "src/counter.bt",
        counter(&format!("  state: unit = \"apples\"\n{up}. \"{{self.count}} {{self.unit}}\"")),
    );
    sandbox.write("native/steps.erl", steps("100"));
    repl.shows(":reload Counter", "Reloaded\x1b[0m 2 modules");
    repl.shows("c up", "\"102 apples\"");

    sandbox.write("native/steps.erl", steps("5"));
    sandbox.write("src/counter.bt", counter("  up => ("));
    repl.shows(":reload Counter", "counter.bt:3");
    repl.shows("c up", "\"202 apples\"");

    sandbox.write("src/counter.bt", counter(&format!("{up} * Scale factor")));
    sandbox.write("src/scale.bt", "Object subclass: Scale\n  class factor => 2\n");
    repl.shows(":sync", "Reloaded\x1b[0m 3 modules");
    repl.shows("c up", "212\r\n");
    repl.0.types("\x04");
    repl.0.ends_with(0);
}

#[test]
fn the_terminal_has_completion_history_and_ctrl_c() {
    let sandbox = Sandbox::new().with_seeded_home();
    let mut repl = Repl::start(&sandbox);
    repl.shows("word := \"abc\"", "\"abc\"");
    repl.shows("wor\t upperc\t", "\"ABC\"");
    repl.shows("Dictiona\t superc\t", "Collection");
    repl.0.types("Console printLine: 6 * 7. [true] whileTrue: [nil]\r");
    repl.0.sees("42\r\n");
    repl.0.types("\x03");
    repl.0.sees("Interrupted");
    repl.awaits_input();
    repl.0.types("#(1,\r");
    repl.0.sees("… ");
    repl.0.types("\x03");
    repl.awaits_input();
    repl.shows("000 + word size\x011", "1003");
    repl.0.types(":exit\r");
    repl.0.ends_with(0);

    Repl::start(&sandbox).shows("\x1b[A\x1b[A", "undefined variable `word`");
}

#[test]
fn the_manuals_session_gives_the_manuals_answers() {
    let session = include_str!("../../docs/repl.md").split("```").nth(1).unwrap();
    let (mut input, mut output) = (String::new(), String::new());
    for line in session.split_inclusive('\n').skip(1) {
        match line.strip_prefix(['>', '…']) {
            Some(typed) => input += typed.strip_prefix(' ').unwrap_or(typed),
            None => output += line,
        }
    }
    piped(&Sandbox::new(), &input).succeeds().stdout_is(&output);
}

#[test]
fn variables_are_listed_and_forgotten_and_loaded_files_are_reloaded() {
    let class = |answer| format!("Object subclass: Oracle\n  class ask => {answer}\n");
    let sandbox = Sandbox::new().with("a.bt", class(1)).with("b.bt", class(2));
    let input = "b := 1. a := \"é\"\n:bindings\n:clear\n:bindings\na\n:load a.bt\n\
        (Erlang file) rename: \"b.bt\" to: \"a.bt\". Oracle ask\n:reload\nOracle ask\n";
    let outcome = piped(&sandbox, input).succeeds().stderr_has("undefined variable `a`");
    outcome.stdout_is("\"é\"\na = \"é\"\nb = 1\nOracle\n1\nOracle\n2\n");
}

#[test]
fn new_definitions_leave_the_running_code_of_others_alone() {
    let input = "Object subclass: Idler\n  class start => (Erlang erlang) spawn: [(Erlang timer) sleep: 600000. 1]\n\
        p := Idler start. 0\n\
        Object subclass: A\nObject subclass: B\nObject subclass: C\n\
        p isAlive\n";
    piped(&Sandbox::new(), input).succeeds().stdout_is("Idler\n0\nA\nB\nC\ntrue\n");
}

#[test]
fn entries_and_typed_classes_are_checked_and_still_run() {
    let input = "false ifTrue: [\"a\" frob] ifFalse: [7]\nObject subclass: Odd\n  class n -> Integer => \"x\"\n\nOdd n\n";
    let outcome = piped(&Sandbox::package("app"), input).stdout_has("7").stdout_has("x");
    outcome.stderr_has("`String` does not understand `frob`").stderr_has("must be `Integer`");
}

#[test]
fn a_variable_that_its_entry_declares_a_binary_works_in_bytes() {
    let input = "b := 0\nb :: Binary := \"é\". b size * 111\n";
    piped(&Sandbox::package("app"), input).stdout_has("222");
}
