//! Random programs with stored, escaping and recursive blocks must agree with a model of the rule
//! in docs/language.md, with inlining and without. `BEAMTALK_TEST_ROUNDS` sets how many there are.

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use proptest::prelude::*;
use proptest::strategy::ValueTree;
use proptest::test_runner::TestRunner;

use crate::resilience::rounds;
use crate::support::{Run, Sandbox};

const MODULUS: i64 = 100_003;
const PROGRAMS_IN_A_CLASS: usize = 25;
/// The method's numbers come first, and each inner scope declares one more.
const NUMBERS: usize = 2;
const BLOCKS: [&str; 2] = ["f", "g"];

/// A number's index is taken modulo how many are in sight.
#[derive(Clone, Debug)]
enum Statement {
    Mix(usize, usize, i64),
    /// Stores a block that answers the number.
    Store(usize, usize, Rc<Vec<Statement>>),
    /// Assigns the number what the block answers. Each call has less fuel than its caller.
    Call(usize, usize),
    Scope(Form, usize, Vec<Statement>),
}

#[derive(Clone, Copy, Debug)]
enum Form {
    IfOdd,
    Times,
    Each,
    Collect,
    Ensure,
}

/// How a method answers its blocks: at once, or by a last send that calls `f` or cannot.
#[derive(Clone, Copy, Debug)]
enum Ending {
    Plain,
    PassesBlock,
    PassesNumber,
}

fn program() -> impl Strategy<Value = (Vec<Statement>, Ending)> {
    use Form::*;
    let (number, block) = (|| 0..12usize, || 0..BLOCKS.len());
    let simple = prop_oneof![
        3 => (number(), number(), 1..90i64).prop_map(|(to, from, k)| Statement::Mix(to, from, k)),
        2 => (block(), number()).prop_map(|(block, to)| Statement::Call(block, to)),
    ];
    let statement = simple.prop_recursive(3, 16, 3, move |inner| {
        let body = || prop::collection::vec(inner.clone(), 0..3);
        let forms = prop::sample::select(&[IfOdd, Times, Each, Collect, Ensure][..]);
        prop_oneof![
            3 => (block(), number(), body()).prop_map(|(to, n, body)| Statement::Store(to, n, body.into())),
            2 => (forms, number(), body()).prop_map(|(form, n, body)| Statement::Scope(form, n, body)),
        ]
    });
    let endings = &[Ending::Plain, Ending::PassesBlock, Ending::PassesNumber][..];
    (prop::collection::vec(statement, 3..7), prop::sample::select(endings))
}

/// `fuel` is the expression that a call passes on.
fn source(statements: &[Statement], count: usize, fuel: &str) -> String {
    let name = |index: &usize| format!("v{}", index % count);
    let text = |statement: &Statement| match statement {
        Statement::Mix(to, from, k) => {
            format!("{0} := (({0} * 31) + {1} + {k}) % {MODULUS}. ", name(to), name(from))
        }
        Statement::Call(block, to) => {
            format!("{fuel} > 0 ifTrue: [{} := {} value: {fuel} - 1]. ", name(to), BLOCKS[*block])
        }
        Statement::Store(block, answer, body) => {
            let fuel = format!("n{count}");
            let body = source(body, count + 1, &fuel);
            format!(
                "{} := [:{fuel} | v{count} := {fuel}. {body}{}]. ",
                BLOCKS[*block],
                name(answer)
            )
        }
        Statement::Scope(form, start, body) => {
            let body = format!("v{count} := {}. {}nil", name(start), source(body, count + 1, fuel));
            match form {
                Form::IfOdd => format!("{} isOdd ifTrue: [{body}]. ", name(start)),
                Form::Times => format!("2 timesRepeat: [{body}]. "),
                Form::Each => format!("#(1, 2) do: [:_ | {body}]. "),
                Form::Collect => format!("#(1, 2) collect: [:_ | {body}]. "),
                Form::Ensure => format!("[{body}] ensure: [nil]. "),
            }
        }
    };
    statements.iter().map(text).collect()
}

type Variable = usize;

#[derive(Clone)]
enum Value {
    Number(i64),
    /// `None` is the first block, which answers 7.
    Block(Option<Rc<Closure>>),
}

struct Closure {
    holder: usize,
    answer: usize,
    body: Rc<Vec<Statement>>,
    numbers: Vec<Variable>,
    /// The variables that it mentions, as they were when it was made.
    made_with: Vec<(Variable, Value)>,
}

/// The variables that have not ended. Those of the blocks are the first.
struct Model {
    live: BTreeMap<Variable, Value>,
    made: usize,
}

/// The outer variables that the statements mention, where `count` numbers are in sight.
fn mentions(
    statements: &[Statement],
    outer: &[Variable],
    count: usize,
    found: &mut BTreeSet<Variable>,
) {
    let number = |index: &usize| outer.get(index % count).copied();
    for statement in statements {
        let (one, other, inner) = match statement {
            Statement::Mix(to, from, _) => (number(to), number(from), &[][..]),
            Statement::Call(block, to) => (Some(*block), number(to), &[][..]),
            Statement::Store(block, answer, body) => (Some(*block), number(answer), &body[..]),
            Statement::Scope(_, start, body) => (None, number(start), &body[..]),
        };
        found.extend(one.into_iter().chain(other));
        mentions(inner, outer, count + 1, found);
    }
}

impl Model {
    fn number(&self, variable: Variable) -> i64 {
        let Value::Number(number) = self.live[&variable] else { unreachable!() };
        number
    }

    fn scope(&mut self, start: i64, body: &[Statement], numbers: &[Variable], fuel: i64) {
        self.made += 1;
        let own = self.made;
        self.live.insert(own, Value::Number(start));
        self.run(body, &[numbers, &[own]].concat(), fuel);
        self.live.remove(&own);
    }

    fn run(&mut self, statements: &[Statement], numbers: &[Variable], fuel: i64) {
        let at = |index: &usize| numbers[index % numbers.len()];
        for statement in statements {
            match statement {
                Statement::Mix(to, from, k) => {
                    let mixed = (self.number(at(to)) * 31 + self.number(at(from)) + k) % MODULUS;
                    self.live.insert(at(to), Value::Number(mixed));
                }
                Statement::Call(..) if fuel == 0 => {}
                Statement::Call(block, to) => {
                    let answer = self.call(&self.live[block].clone(), fuel - 1);
                    self.live.insert(at(to), Value::Number(answer));
                }
                Statement::Store(holder, answer, body) => {
                    let mut found = BTreeSet::from([at(answer)]);
                    mentions(body, numbers, numbers.len() + 1, &mut found);
                    let made_with =
                        found.into_iter().map(|it| (it, self.live[&it].clone())).collect();
                    let (holder, answer, body, numbers) =
                        (*holder, at(answer), body.clone(), numbers.to_vec());
                    let closure = Closure { holder, answer, body, numbers, made_with };
                    self.live.insert(holder, Value::Block(Some(closure.into())));
                }
                Statement::Scope(form, start, body) => {
                    let rounds = match form {
                        Form::IfOdd => self.number(at(start)) % 2,
                        Form::Ensure => 1,
                        Form::Times | Form::Each | Form::Collect => 2,
                    };
                    (0..rounds)
                        .for_each(|_| self.scope(self.number(at(start)), body, numbers, fuel));
                }
            }
        }
    }

    fn call(&mut self, block: &Value, fuel: i64) -> i64 {
        let Value::Block(Some(closure)) = block else { return 7 };
        let ended = closure.made_with.iter().filter(|(it, _)| !self.live.contains_key(it));
        let ended: Vec<_> = ended.collect();
        for (variable, value) in &ended {
            let value = if *variable == closure.holder { block } else { value };
            self.live.insert(*variable, value.clone());
        }
        self.scope(fuel, &closure.body, &closure.numbers, fuel);
        let answer = self.number(closure.answer);
        ended.iter().for_each(|(variable, _)| drop(self.live.remove(variable)));
        answer
    }
}

/// What `Main show:` prints for the program.
fn answer(statements: &[Statement], ending: Ending) -> String {
    let start = [Value::Block(None), Value::Block(None), Value::Number(1), Value::Number(2)];
    let mut model = Model { made: start.len(), live: start.into_iter().enumerate().collect() };
    model.run(statements, &[2, 3], 2);
    let [f, g] = [0, 1].map(|block| model.live[&block].clone());
    let sum = model.number(2) + model.number(3);
    let mut all = match ending {
        Ending::PassesNumber => return format!("#({sum})\n"),
        Ending::Plain => vec![sum],
        Ending::PassesBlock => vec![sum + model.call(&f, 1) + model.call(&f, 1)],
    };
    model.live.clear();
    all.extend([&f, &f, &g, &f].map(|block| model.call(block, 2)));
    format!("#({})\n", Vec::from_iter(all.iter().map(i64::to_string)).join(", "))
}

const HELPERS: &str = "  class alone: sum => #(sum)
  class call: f with: g and: sum => #(sum + (f value: 1) + (f value: 1), f, g)
";

const MAIN: &str = "Object subclass: Main
  class show: answer =>
    answer size =:= 1 ifTrue: [^Console printLine: answer]
    f := answer at: 2
    elsewhere := [(Parallel all: #([f value: 2])) first unwrap]
    Console printLine: #(answer first, f value: 2, f value: 2, answer last value: 2, elsewhere value)
  class run =>
";

#[test]
fn stored_blocks_follow_the_rule_with_and_without_inlining() {
    let count = rounds(50);
    let (mut runner, sandbox) = (TestRunner::deterministic(), Sandbox::package("blocks"));
    let (mut main, mut expected) = (MAIN.to_owned(), String::new());
    for number in 0..count / PROGRAMS_IN_A_CLASS {
        let mut class = format!("Object subclass: Home{number}\n{HELPERS}");
        for index in 0..PROGRAMS_IN_A_CLASS {
            let (statements, ending) = program().new_tree(&mut runner).unwrap().current();
            let last = match ending {
                Ending::Plain => "#(v0 + v1, f, g)",
                Ending::PassesBlock => "self call: f with: g and: v0 + v1",
                Ending::PassesNumber => "self alone: v0 + v1",
            };
            let body = source(&statements, NUMBERS, "2");
            class += &format!(
                "  class p{index} =>\n    f := [:_ | 7]. g := f. v0 := 1. v1 := 2\n    {body}{last}\n"
            );
            main += &format!("    self show: Home{number} p{index}\n");
            expected += &answer(&statements, ending);
        }
        sandbox.write(&format!("src/home{number}.bt"), class);
    }
    sandbox.write("src/main.bt", main);
    for inline in ["1", "0"] {
        let outcome = sandbox.command(&["run"]).env("BEAMTALK_INLINE", inline).run();
        outcome.succeeds().stdout_is(&expected);
    }
}

#[test]
fn an_assignment_that_cannot_reach_its_variable_is_told_of_once() {
    let main = "Object subclass: Main\n  class run =>\n    total := 0\n    \
                Basket spawn pricesDo: [:price | total := total + price]\n    Console printLine: total\n";
    let outcome = (Sandbox::package("shop").with("src/main.bt", main))
        .with("src/basket.bt", "Actor subclass: Basket\n  pricesDo: block => #(4, 5) do: block\n")
        .beamtalk(&["run"]);
    let warning = "what the block at src/main.bt:4 assigns to `total` is lost";
    assert_eq!(outcome.stderr.matches(warning).count(), 1, "{}", outcome.stderr);
}
