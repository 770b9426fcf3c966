//! Long-running programs keep their memory and the VM's atom table in bounds.

use crate::support::Sandbox;

/// A process that grows past this many words is killed, and its dictionary is checked at the end.
const LOOP: &str = "spin =>
    Erlang erlang process_flag: #max_heap_size with: 100000
    total := 0
    1 to: 10000000 do: [:i |
      own := 1
      add := [own := own + 1. total := total + own]
      add value
    ]
    \"{total} {(Erlang erlang get) size < 10}\"
";

fn runs(main: &str) -> Sandbox {
    Sandbox::package("shop")
        .with("src/main.bt", format!("Object subclass: Main\n  class run =>\n{main}"))
}

#[test]
fn closures_over_assigned_locals_leave_nothing_behind() {
    let main = "    Console printLine: (Live spawn withTimeout: #infinity) spin\n";
    runs(&format!("{main}    Console printLine: Shared spin\n"))
        .with("src/live.bt", format!("Actor subclass: Live\n  {LOOP}"))
        .with("src/shared.bt", format!("Object subclass: Shared\n  class {LOOP}"))
        .beamtalk(&["run"])
        .succeeds()
        .stdout_is("20000000 true\n20000000 true\n");
}

#[test]
fn final_sends_to_self_and_to_blocks_are_tail_calls() {
    let main = "    Erlang erlang process_flag: #max_heap_size with: 100000
    step := [:again :n | n =:= 0 ifTrue: [#block] ifFalse: [again value: again value: n - 1]]
    Console printLine: #(self down: 1000000, step value: step value: 1000000)
  class down: n => n =:= 0 ifTrue: [#method] ifFalse: [self down: n - 1]
";
    runs(main).beamtalk(&["run"]).succeeds().stdout_is("#(#method, #block)\n");
}

#[test]
fn sending_distinct_strings_makes_no_atoms() {
    let main = r#"    echo := Echo spawn
    self send: 0 to: echo
    before := Erlang erlang system_info: #atom_count
    1 to: 1000000 do: [:i | self send: i to: echo]
    Console printLine: (Erlang erlang system_info: #atom_count) - before
  class send: i to: echo =>
    text := "text {i}"
    text size
    i % 100 =:= 0 ifTrue: [echo say: text] ifFalse: [Echo say: text]
"#;
    let echo = "Actor subclass: Echo\n  say: text => text\n  class say: text => text\n";
    runs(main).with("src/echo.bt", echo).beamtalk(&["run"]).succeeds().stdout_is("0\n");
}
