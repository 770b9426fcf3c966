//! Straight-line code under construction. Each step wraps all that follows it, so lowering can
//! append steps in source order and still put a `^` in tail position.

use super::core::{Atom, Clause, Core, Head, Var};

pub enum Step {
    Let(Vec<Var>, Core),
    /// A case in which only one clause goes on; the others return or raise.
    Narrow {
        subject: Core,
        before: Vec<Clause>,
        head: Head,
        after: Vec<Clause>,
    },
    /// What follows is a local function, which `entry` calls wherever it does not return.
    Join {
        name: Atom,
        parameters: Vec<Var>,
        entry: Core,
    },
}

#[derive(Default)]
pub struct Code {
    steps: Vec<Step>,
    end: Option<Core>,
    /// Whether some path leaves by a tail position, so that this code cannot be bound by a `let`.
    pub needs_tail: bool,
}

impl Code {
    /// Steps after the end can never run, and are dropped.
    pub fn push(&mut self, step: Step) {
        if self.end.is_none() {
            self.needs_tail |= !matches!(step, Step::Let(..));
            self.steps.push(step);
        }
    }

    /// Goes on only if `head` matches; `failure` must return or raise.
    pub fn narrow(&mut self, subject: Core, head: Head, failure: Clause) {
        self.push(Step::Narrow { subject, before: Vec::new(), head, after: vec![failure] });
    }

    pub fn append(&mut self, other: Code) {
        other.steps.into_iter().for_each(|step| self.push(step));
    }

    pub fn end(&mut self, value: Core) {
        self.needs_tail = true;
        self.end.get_or_insert(value);
    }

    pub fn has_ended(&self) -> bool {
        self.end.is_some()
    }

    pub fn is_empty(&self) -> bool {
        self.steps.is_empty()
    }

    /// The whole expression, which gives `value` unless it has ended already.
    pub fn finish(self, value: Core) -> Core {
        let mut rest = self.end.unwrap_or(value);
        let mut bindings = Vec::new();
        let wrap = |bindings: &mut Vec<_>, rest| match bindings.is_empty() {
            true => rest,
            false => Core::Let(bindings.drain(..).rev().collect(), Box::new(rest)),
        };
        for step in self.steps.into_iter().rev() {
            match step {
                Step::Let(vars, value) => bindings.push((vars, value)),
                Step::Narrow { subject, mut before, head, after } => {
                    before.push(head.then(wrap(&mut bindings, rest)));
                    before.extend(after);
                    rest = Core::case(subject, before);
                }
                Step::Join { name, parameters, entry } => {
                    rest = Core::Letrec {
                        name,
                        parameters,
                        body: Box::new(wrap(&mut bindings, rest)),
                        entry: Box::new(entry),
                    };
                }
            }
        }
        wrap(&mut bindings, rest)
    }
}
