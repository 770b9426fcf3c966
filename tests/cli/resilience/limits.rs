//! Big inputs below the stated limits work, and those past them are refused briefly.

use crate::support::{Run, Sandbox};

fn main_with(members: &str) -> Sandbox {
    Sandbox::package("app").with("src/main.bt", format!("Object subclass: Main\n{members}\n"))
}

fn each(count: usize, separator: &str, item: impl Fn(usize) -> String) -> String {
    (1..=count).map(item).collect::<Vec<_>>().join(separator)
}

#[test]
fn long_classes_literals_and_chains_run() {
    let methods = each(10_000, "", |n| format!("  m{n} =>\n    {n}\n"));
    let computed = |count| each(count, ", ", |n| format!("{n} negated"));
    let members = format!(
        "{methods}  class chain => 0{}\n  class plain => #({})\n  class list => #({})\n  \
         class array => #[{}]\n  class table => #{{{}, 1 => 7}}\n  class text => \"{}\"\n  \
         class run => Console print: #(self chain, self plain sum, self list last, self list first, \
         (self array at: 40), (self table at: 99), (self table at: 1), self text size) printString",
        " + 1".repeat(5000),
        each(10_000, ", ", |n| n.to_string()),
        computed(1500),
        computed(100),
        each(100, ", ", |n| format!("{n} => {n} negated")),
        "{1 negated}.".repeat(100),
    );
    let shown = "#(5000, 50005000, -1500, -1, -40, -99, 7, 300)";
    main_with(&members).beamtalk(&["run"]).succeeds().stdout_is(shown);
}

#[test]
fn what_is_past_a_limit_is_refused_briefly_even_with_little_memory() {
    for (body, cause) in [
        (format!("{}1{}", "(".repeat(200_000), ")".repeat(200_000)), "nest"),
        ("[".repeat(200_000), "nest"),
        ("\"{".repeat(100_000), "nest"),
        (format!("1{}", " + 1".repeat(10_001)), "more than 10000 messages"),
        (format!("1 {}", "a: 1 ".repeat(201)), "more than 200 arguments"),
        (format!("#{}", "a".repeat(256)), "too long"),
        (each(1001, ". ", |n| format!("v{n} := 1")), "more than 1000 variables"),
        (" ".repeat(16 << 20), "over the limit of 16 MB"),
    ] {
        let sandbox = main_with(&format!("  class run => {body}"));
        let mut shell = sandbox.program("sh");
        shell.args(["-c", "ulimit -v 2000000; exec \"$0\" build", env!("CARGO_BIN_EXE_beamtalk")]);
        let refused = shell.env("BEAMTALK_HOME", &sandbox.home).run().fails().stderr_has(cause);
        assert!(refused.stderr.len() < 1000, "{}", refused.stderr);
    }
}

#[test]
fn a_block_with_too_many_variables_for_the_vm_is_explained() {
    let assignments = each(300, ". ", |n| format!("v{n} := {n} negated"));
    let uses = each(300, " + ", |n| format!("v{n}"));
    let sandbox = main_with(&format!("  class run => {assignments}. #(1) collect: [:x | {uses}]"));
    sandbox.beamtalk(&["build"]).fails().stderr_has("src/main.bt").stderr_has("variables");
}
