//! A `case` whose clauses may assign variables or return.

use super::code::{Code, Step};
use super::core::{Atom, Callee, Clause, Core, Head};
use super::method::{Locals, Lowering, Position};

/// One lowered clause, not yet joined to what follows the case.
pub struct Branch {
    head: Head,
    code: Code,
    value: Core,
    locals: Locals,
    raises: bool,
}

impl Branch {
    fn goes_on(&self) -> bool {
        !self.raises && !self.code.has_ended()
    }

    fn finish(self, value: Core) -> Clause {
        self.head.then(self.code.finish(value))
    }
}

impl Lowering<'_, '_> {
    pub fn branch(
        &mut self,
        head: Head,
        position: Position,
        inside: impl FnOnce(&mut Self) -> Core,
    ) -> Branch {
        let (code, locals) = (std::mem::take(&mut self.code), self.locals.clone());
        let value = inside(self);
        if position == Position::Tail {
            self.end(value.clone());
        }
        let (code, locals) =
            (std::mem::replace(&mut self.code, code), std::mem::replace(&mut self.locals, locals));
        Branch { head, code, value, locals, raises: false }
    }

    /// A clause for anything else, which raises the exception that `exception` builds from it.
    pub fn raising_branch(&mut self, line: u32, exception: impl FnOnce(Core) -> Core) -> Branch {
        let other = self.fresh();
        let branch = self.branch(Head::pattern(other), Position::Inner, |this| {
            let exception = this.bind(exception(other.into()));
            this.bind(Core::remote("erlang", "error", vec![exception], line))
        });
        Branch { raises: true, ..branch }
    }

    /// Emits the case, and gives its value. Variables that a branch assigned come out with it.
    pub fn join(&mut self, subject: Core, mut branches: Vec<Branch>) -> Core {
        let finish_all = |branches: Vec<Branch>| {
            branches.into_iter().map(|branch| branch.finish(Core::nil())).collect()
        };
        let going_on: Vec<_> =
            (0..branches.len()).filter(|&index| branches[index].goes_on()).collect();
        let needs_tail = branches.iter().any(|branch| branch.code.needs_tail);
        match going_on[..] {
            [] => {
                self.code.end(Core::case(subject, finish_all(branches)));
                return Core::nil();
            }
            [only] if needs_tail => {
                let after = finish_all(branches.split_off(only + 1));
                let Branch { head, code, value, locals, .. } = branches.remove(only);
                self.code.push(Step::Narrow { subject, before: finish_all(branches), head, after });
                self.code.append(code);
                self.locals = locals;
                return value;
            }
            _ => {}
        }
        let is_changed = |local: &_, value: &Core| {
            going_on.iter().any(|&index| {
                !branches[index].locals.values.get(local).is_none_or(|now| now.is_same(value))
            })
        };
        let changed: Vec<_> = self
            .locals
            .values
            .iter()
            .filter(|(local, value)| is_changed(local, value))
            .map(|(local, _)| *local)
            .collect();
        let results = self.fresh_vars(changed.len() + 1);
        let name = Atom::new(format!("after{}", results[0].0));
        let clauses = branches.into_iter().map(|branch| {
            let assigned = changed
                .iter()
                .map(|local| branch.locals.values.get(local).cloned().unwrap_or_else(Core::nil));
            let mut arguments: Vec<_> =
                std::iter::once(branch.value.clone()).chain(assigned).collect();
            branch.finish(match arguments.len() {
                _ if needs_tail => {
                    Core::Call { callee: Callee::Local(name.clone()), arguments, line: 0 }
                }
                1 => arguments.remove(0),
                _ => Core::Values(arguments),
            })
        });
        let case = Core::case(subject, clauses.collect());
        self.locals
            .values
            .extend(changed.into_iter().zip(results[1..].iter().map(|&var| var.into())));
        let value = results[0].into();
        self.code.push(if needs_tail {
            Step::Join { name, parameters: results, entry: case }
        } else {
            Step::Let(results, case)
        });
        value
    }
}
