//! A program's standard input and output, under `run`, in an escript and in a release.

use std::fs::File;
use std::io::{Read, Seek, Write};
use std::process::{Command, Stdio};

use crate::native_classes::module;
use crate::running::program;
use crate::support::{Outcome, Run, Sandbox, Session};

/// `Main run`, in each of the three ways.
fn every_way(sandbox: &Sandbox) -> [Command; 3] {
    sandbox.beamtalk(&["build", "--escript", "-o", "tool"]).succeeds();
    sandbox.beamtalk(&["release", "-o", "shipped"]).succeeds();
    let mut release = sandbox.program("shipped/bin/tool");
    release.args(["eval", "beamtalk_dispatch:send(beamtalk_class:resolve('Main'), run, [])"]);
    [sandbox.command(&["run", "--quiet"]), sandbox.program("./tool"), release]
}

fn input(sandbox: &Sandbox, bytes: impl AsRef<[u8]>) -> File {
    sandbox.write("input", bytes);
    File::open(sandbox.path("input")).unwrap()
}

#[test]
fn stdin_is_read_line_by_line() {
    let sandbox = program(
        r#"  class run =>
    Console printLine: (Console readLine: "? ") size
    3 timesRepeat: [Console printLine: Console readLine printString]"#,
    );
    sandbox.write("input", "añejo\r\n\nlast");
    let mut command = sandbox.command(&["run"]);
    command.env("LANG", "C").stdin(File::open(sandbox.path("input")).unwrap());
    command.run().succeeds().stdout_is("? 5\n\"\"\n\"last\"\nnil\n");
}

#[test]
fn a_filter_passes_on_long_text_unchanged() {
    let sandbox = program(
        "  class run =>
    line := Console readLine
    [line notNil] whileTrue: [Console printLine: line. line := Console readLine]",
    );
    let text: String = (0..400).map(|length| "ж語🎈".repeat(length * length / 50) + "\n").collect();
    for mut command in every_way(&sandbox) {
        let echoed = command.stdin(input(&sandbox, &text)).run().succeeds();
        assert!(echoed.stdout == text, "{command:?} changed the text");
    }
}

#[test]
fn a_character_may_arrive_in_pieces() {
    let sandbox = program("  class run => 2 timesRepeat: [Console print: Console readLine]");
    let mut tool = sandbox.command(&["run"]).stdin(Stdio::piped()).spawn().unwrap();
    let (mut stdin, balloon) = (tool.stdin.take().unwrap(), "🎈".as_bytes());
    stdin.write_all(&[b"a\n", &balloon[..2]].concat()).unwrap();
    // The first line's echo shows that the first half has been read.
    tool.stdout.as_mut().unwrap().read_exact(&mut [0]).unwrap();
    stdin.write_all(&balloon[2..]).unwrap();
    drop(stdin);
    Outcome::from(tool.wait_with_output().unwrap()).succeeds().stdout_is("🎈");
}

#[test]
fn a_line_that_is_not_text_is_an_error_and_the_next_is_read() {
    let sandbox = program(
        "  class run =>
    3 timesRepeat: [Console printLine: ([Console readLine] on: Error do: [:e | e kind])]",
    );
    let mut command = sandbox.command(&["run"]);
    command.stdin(input(&sandbox, b"one\nt\xffo\nthree\n"));
    command.run().succeeds().stdout_is("one\nio_error\nthree\n");
}

#[test]
fn processes_that_read_at_once_get_each_line_once() {
    let sandbox = program(
        "  class run => Console print: (#(1, 2, 3) parallelCollect: [:_ | self add: 0]) sum
  class add: sum =>
    line := Console readLine
    line isNil ifTrue: [^sum]
    self add: sum + line asInteger",
    );
    let numbers: String = (1..=50_000).map(|number| format!("{number}\n")).collect();
    let mut command = sandbox.command(&["run"]);
    command.stdin(input(&sandbox, numbers)).run().succeeds().stdout_is("1250025000");
}

#[test]
fn stderr_does_not_overtake_stdout() {
    let sandbox =
        program("  class run => 1 to: 3000 do: [:n | Console printLine: n]. Console error: #end");
    let both = File::create(sandbox.path("both")).unwrap();
    let mut command = sandbox.command(&["run", "--quiet"]);
    command.stdout(both.try_clone().unwrap()).stderr(both).run().succeeds();
    let expected: String = (1..=3000).map(|number| format!("{number}\n")).collect();
    assert_eq!(sandbox.read("both"), expected + "end");
}

#[test]
fn erlang_reads_the_same_input() {
    let erlang = r#"read() ->
    Answers = [io:get_line("> "), io:get_chars("", 2), io:fread("", "~d ~d"), io:read("")],
    ok = io:setopts([binary, {encoding, latin1}]),
    Raw = file:read(standard_io, 3),
    ok = file:write(standard_io, <<"é"/utf8>>),
    ok = io:setopts([list, {encoding, unicode}]),
    io:format("~w~n", [Answers ++ [Raw]])."#;
    let sandbox = program(
        "  class run =>\n    Console readLine\n    Erlang reader read\n    \
         Console print: Console readLine",
    )
    .with("native/reader.erl", module("reader", erlang));
    let bytes = ["skip\né\r\n語x1 2\n{a,\nb}.\n".as_bytes(), b"\xff\0\x01last"].concat();
    let expected = "> é[[233,10],[35486,120],{ok,[1,2]},{ok,{a,b}},{ok,<<255,0,1>>}]\nlast";
    sandbox.command(&["run"]).stdin(input(&sandbox, bytes)).run().succeeds().stdout_is(expected);
}

#[test]
fn a_terminal_is_read_a_line_at_a_time_and_can_go_on_after_an_end() {
    let sandbox =
        program("  class run => 3 timesRepeat: [Console printLine: #(Console readLine: \"? \")]");
    let mut session = Session::start(sandbox.command(&["run", "--quiet"]));
    for (typed, shown) in [("né\n", "#(\"né\")"), ("\x04", "#(nil)"), ("on\n", "#(\"on\")")] {
        session.sees("? ");
        session.types(typed);
        session.sees(shown);
    }
    session.ends_with(0);
}

#[test]
fn input_stays_unread_unless_the_program_asks() {
    let sandbox = program("  class run => Timer sleep: 100. Console print: \"done\"")
        .with("test/it_test.bt", "TestCase subclass: ItTest\n  testIt => Main run\n");
    for mut command in every_way(&sandbox).into_iter().chain([sandbox.command(&["test"])]) {
        let mut file = input(&sandbox, "for the next command\n");
        command.stdin(file.try_clone().unwrap()).run().succeeds().stdout_has("done");
        assert_eq!(file.stream_position().unwrap(), 0, "{command:?}");
    }
}

#[test]
#[cfg(target_os = "linux")]
fn output_that_is_lost_is_a_failure() {
    let full = || File::create("/dev/full").unwrap();
    let sandbox = program(
        "  class run => Console print: \"last words\"
  class shown => Transcript show: \"last words\"
  class native => Erlang io put_chars: \"last words\". Erlang erlang halt: 0",
    );
    let others = ["shown", "native"].map(|selector| sandbox.command(&["run", "Main", selector]));
    for mut command in every_way(&sandbox).into_iter().chain(others) {
        let failed = command.stdout(full()).run().fails();
        failed.stderr_has("could not write to stdout: no space left on device");
    }
}
