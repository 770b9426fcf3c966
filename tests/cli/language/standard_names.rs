//! A package's class that has the name of a standard one.

use crate::support::Sandbox;

fn main(statements: &str) -> String {
    format!("Object subclass: Main\n  class run => Console printLine: \"{statements}\"\n")
}

fn with_library(file: &str, statements: &str) -> Sandbox {
    let sandbox = Sandbox::package("app")
        .with("src/main.bt", main(statements))
        .with("lib/beamtalk.toml", "[package]\nname = \"lib\"\nversion = \"1.0.0\"\n")
        .with("lib/src/own.bt", file);
    sandbox.append("beamtalk.toml", "[dependencies]\nlib = { path = \"lib\" }\n");
    sandbox
}

#[test]
fn it_wins_inside_its_package_and_the_standard_one_still_works() {
    let statements = "{Queue new people} {(#(Queue new) collect: [:it | it people]) first} \
                      {(stdlib@Queue new enqueue: 1) size} {Result new score} {(1 / 2) class} \
                      {(stdlib@Result ok: 3) unwrap} {(stdlib@Result ok: 3) isKindOf: Result}";
    (Sandbox::package("app").with("src/main.bt", main(statements)))
        .with("src/queue.bt", "Value subclass: Queue\n  field: people = 7\n")
        .with("src/result.bt", "Value subclass: Result\n  field: score = 9\n")
        .with("src/float.bt", "Value subclass: Float\n")
        .beamtalk(&["run", "Main", "run"])
        .stdout_is("7 7 1 9 Float 3 false\n")
        .stderr_has("warning: `Queue` shadows the standard library's class");
}

#[test]
fn a_pattern_means_it_too() {
    let kinds = "Object subclass: Kinds\n  class of: x => x match: \
                 [_l :: List -> #own; _c :: Character -> #hero; _l :: stdlib@List -> #standard]\n";
    let statements = "{Kinds of: List new} {Kinds of: Character new} {Kinds of: #(1)}";
    (Sandbox::package("app").with("src/main.bt", main(statements)).with("src/kinds.bt", kinds))
        .with("src/list.bt", "Value subclass: List\n")
        .with("src/character.bt", "Value subclass: Character\n")
        .beamtalk(&["run", "Main", "run"])
        .stdout_is("own hero standard\n");
}

#[test]
fn a_dependency_does_not_take_a_standard_name_from_its_users() {
    with_library("Value subclass: Queue\n  size => 7\n", "{Queue new size} {lib@Queue new size}")
        .beamtalk(&["run", "Main", "run"])
        .stdout_is("0 7\n");
}

#[test]
fn a_dependency_keeps_a_name_that_the_library_took_later() {
    with_library(
        "Value subclass: Tracing\n  depth => 7\n",
        "{Tracing new depth} {stdlib@Tracing context}",
    )
    .beamtalk(&["run", "Main", "run"])
    .stdout_is("7 #{}\n");
}
