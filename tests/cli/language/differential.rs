//! Random control flow must give one answer: inlined, as real sends, and in a model written here.

use proptest::prelude::*;
use proptest::strategy::ValueTree;
use proptest::test_runner::TestRunner;

use crate::support::{Run, Sandbox};

const PROGRAMS: usize = 40;
const MODULUS: i64 = 100_003;

/// Operands are indexes of the three variables.
#[derive(Clone, Debug)]
enum Statement {
    Mix(usize, usize, i64),
    ReturnIfOdd(usize),
    RaiseIfOdd(usize),
    Nested(Form, usize, Vec<Statement>, Vec<Statement>),
}

#[derive(Clone, Copy, Debug)]
enum Form {
    If,
    IfElse,
    And,
    Times,
    Count,
    While,
    Each,
    EachOfArray,
    Stored,
    Match,
    Ensure,
    Rescue,
}

fn program() -> impl Strategy<Value = Vec<Statement>> {
    use Form::*;
    let forms = &[
        If,
        IfElse,
        And,
        Times,
        Count,
        While,
        Each,
        EachOfArray,
        Stored,
        Match,
        Ensure,
        Rescue,
    ][..];
    let simple = prop_oneof![
        12 => (0..3usize, 0..3usize, 1..90i64).prop_map(|(to, from, k)| Statement::Mix(to, from, k)),
        1 => (0..3usize).prop_map(Statement::ReturnIfOdd),
        1 => (0..3usize).prop_map(Statement::RaiseIfOdd),
    ];
    let statement = simple.prop_recursive(4, 40, 4, move |inner| {
        let block = || prop::collection::vec(inner.clone(), 1..4);
        (prop::sample::select(forms), 0..3usize, block(), block())
            .prop_map(|(form, variable, a, b)| Statement::Nested(form, variable, a, b))
    });
    prop::collection::vec(statement, 2..5)
}

fn source(statements: &[Statement], names: [&str; 3], depth: usize) -> String {
    let text = |statement: &Statement| match statement {
        Statement::Mix(to, from, k) => {
            format!("{0} := (({0} * 31) + {1} + {k}) % {MODULUS}", names[*to], names[*from])
        }
        Statement::ReturnIfOdd(v) => format!("{0} isOdd ifTrue: [^{0}]", names[*v]),
        Statement::RaiseIfOdd(v) => format!("{} isOdd ifTrue: [self error: \"odd\"]", names[*v]),
        Statement::Nested(form, v, first, second) => {
            let (a, b) = (source(first, names, depth + 1), source(second, names, depth + 1));
            let (v, i) = (names[*v], format!("i{depth}"));
            match form {
                Form::If => format!("{v} isOdd ifTrue: [{a}]"),
                Form::IfElse => format!("{v} isOdd ifTrue: [{a}] ifFalse: [{b}]"),
                Form::And => format!("({v} isOdd and: [{a}. {v} isOdd]) or: [{b}. true]"),
                Form::Times => format!("({v} % 3) timesRepeat: [{a}]"),
                Form::Count => format!("1 to: 2 do: [:{i} | {v} := {v} + {i}. {a}]"),
                Form::While => format!("{i} := 0. [{i} := {i} + 1. {i} < 3] whileTrue: [{a}]"),
                Form::Each => format!("#(1, 2) do: [:{i} | {v} := {v} + {i}. {a}]"),
                Form::EachOfArray => format!("#[1, 2] yourself do: [:{i} | {v} := {v} + {i}. {a}]"),
                Form::Stored => format!("{i} := [{a}]. {i} value. {i} value"),
                Form::Match => format!("{v} % 2 match: [1 -> [{a}] value; _ -> [{b}] value]"),
                Form::Ensure => format!("[{a}] ensure: [{b}]"),
                Form::Rescue => format!("[{a}] on: Error do: [:{i} | {b}]"),
            }
        }
    };
    statements.iter().map(text).collect::<Vec<_>>().join(". ")
}

enum Escape {
    Return(i64),
    Raise,
}

fn model(statements: &[Statement], values: &mut [i64; 3]) -> Result<(), Escape> {
    statements.iter().try_for_each(|statement| match *statement {
        Statement::Mix(to, from, k) => {
            values[to] = (values[to] * 31 + values[from] + k) % MODULUS;
            Ok(())
        }
        Statement::ReturnIfOdd(v) if values[v] % 2 == 1 => Err(Escape::Return(values[v])),
        Statement::RaiseIfOdd(v) if values[v] % 2 == 1 => Err(Escape::Raise),
        Statement::ReturnIfOdd(_) | Statement::RaiseIfOdd(_) => Ok(()),
        Statement::Nested(form, v, ref a, ref b) => {
            let odd = values[v] % 2 == 1;
            match form {
                Form::If => model(if odd { a } else { &[] }, values),
                Form::IfElse | Form::Match => model(if odd { a } else { b }, values),
                Form::And => {
                    model(if odd { a } else { &[] }, values)?;
                    model(if values[v] % 2 == 1 { &[] } else { b }, values)
                }
                Form::Times => (0..values[v] % 3).try_for_each(|_| model(a, values)),
                Form::While | Form::Stored => (0..2).try_for_each(|_| model(a, values)),
                Form::Count | Form::Each | Form::EachOfArray => (1..=2).try_for_each(|index| {
                    values[v] += index;
                    model(a, values)
                }),
                Form::Ensure => {
                    let outcome = model(a, values);
                    model(b, values).and(outcome)
                }
                Form::Rescue => match model(a, values) {
                    Err(Escape::Raise) => model(b, values),
                    outcome => outcome,
                },
            }
        }
    })
}

fn answer(statements: &[Statement]) -> String {
    let mut values = [1, 2, 3];
    match model(statements, &mut values) {
        Ok(()) => values.iter().sum::<i64>().to_string(),
        Err(Escape::Return(value)) => value.to_string(),
        Err(Escape::Raise) => "odd".to_owned(),
    }
}

#[test]
fn control_flow_means_the_same_with_and_without_inlining() {
    // Each home has its header, its side, its third variable and its receiver.
    let homes = [
        ("Value subclass: Plain", "", "c", "Plain new"),
        ("Actor subclass: Live\n  state: c = 0", "", "self.c", "Live spawn"),
        ("Object subclass: Shared\n  classState: c = 0", "class ", "self.c", "Shared"),
        // A class that answers `ifTrue:` itself makes the compiler keep a real send beside each.
        ("Value subclass: Fuzzy\n  ifTrue: block => nil", "", "c", "Fuzzy new"),
    ];
    let mut runner = TestRunner::deterministic();
    let sandbox = Sandbox::package("flow");
    let (mut main, mut expected) =
        ("Object subclass: Main\n  class run =>\n".to_owned(), String::new());
    for (number, (header, side, third, receiver)) in homes.into_iter().enumerate() {
        let mut class = format!("{header}\n");
        for index in 0..PROGRAMS / homes.len() {
            let statements = program().new_tree(&mut runner).unwrap().current();
            let body = source(&statements, ["a", "b", third], 0);
            class += &format!("  {side}p{index} =>\n    a := 1. b := 2. {third} := 3\n");
            class += &format!("    {body}\n    a + b + {third}\n");
            main += &format!("    Console printLine: ([{receiver} p{index}] ");
            main += "on: Error do: [:e | e message])\n";
            expected += &(answer(&statements) + "\n");
        }
        sandbox.write(&format!("src/home{number}.bt"), class);
        sandbox.write("src/main.bt", &main);
        if number + 2 >= homes.len() {
            for inline in ["1", "0"] {
                let outcome = sandbox.command(&["run"]).env("BEAMTALK_INLINE", inline).run();
                outcome.succeeds().stdout_is(&expected);
            }
        }
    }
}
