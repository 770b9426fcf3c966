//! Blocks that may run any number of times: closures, and the bodies of loops.

use super::super::Local;
use super::Inference;
use crate::language::syntax::Block;
use crate::language::types::{Reason, Standard, Ty};

impl<'t> Inference<'t, '_, '_> {
    /// A block that is kept for later, so that it may read and assign its variables at any time.
    pub fn stored_block(&mut self, block: Block<'t>) -> Ty<'t> {
        let scope = self.variables.scope(block);
        let may_change = |local: &&Local| {
            scope.assigns.contains(local) || self.variables.all[**local].is_reassigned
        };
        scope.captures.iter().filter(may_change).for_each(|&local| self.flow.share(local));
        self.closure(block, &[])
    }

    /// A block that a method runs with arguments of the `given` types.
    pub fn closure(&mut self, block: Block<'t>, given: &[Ty<'t>]) -> Ty<'t> {
        let scope = self.variables.scope(block);
        let parts = self.repeated(&[block], |this| {
            // By the time that it runs, these may hold something.
            for &local in &scope.captures {
                if this.flow.local(local).is_nil() {
                    this.flow.assign(local, Ty::Dynamic(Reason::ControlFlow));
                }
            }
            this.flow.forget_nil_fields();
            this.flow.is_dead = false;
            let mut parts = this.parameters(block, given);
            parts.push(this.statements(&block.statements()));
            parts
        });
        self.types.generic(Standard::Block, parts)
    }

    pub fn parameters(&mut self, block: Block<'t>, given: &[Ty<'t>]) -> Vec<Ty<'t>> {
        let mut given = given.iter().map(|it| match it {
            Ty::Dynamic(_) | Ty::Never => Ty::Dynamic(Reason::BlockParameter),
            known => known.clone(),
        });
        let mut next = || given.next().unwrap_or(Ty::Dynamic(Reason::BlockParameter));
        block.parameters().map(|parameter| self.introduce(parameter, next())).collect()
    }

    /// Reads the `blocks` of a loop with `read`, until the types that they assign stay the same.
    /// Afterwards the variables are as after any number of rounds.
    pub fn repeated<T>(&mut self, blocks: &[Block<'t>], mut read: impl FnMut(&mut Self) -> T) -> T {
        let scopes = blocks.iter().map(|&block| self.variables.scope(block));
        let assigned: Vec<Local> = scopes.flat_map(|scope| scope.assigns.iter().copied()).collect();
        let length = blocks.iter().map(|block| block.span().range().len()).sum();
        let (mut rounds, mut is_settled) = (0, false);
        loop {
            if !is_settled && (rounds == 2 || rounds == 1 && !self.spend(length)) {
                let unknown = Ty::Dynamic(Reason::ControlFlow);
                assigned.iter().for_each(|&local| self.flow.assign(local, unknown.clone()));
                is_settled = true;
            }
            let (before, mark) = (self.flow.clone(), self.mark());
            let result = read(self);
            // A block that ends in an error may have been run under `on:do:`.
            self.flow.is_dead = before.is_dead;
            let after = std::mem::replace(&mut self.flow, before.clone());
            self.flow = before.merged(self.types, before.clone(), after);
            if is_settled || !assigned.iter().any(|&local| self.flow.differs_in(&before, local)) {
                return result;
            }
            if self.budget == 0 {
                // Reading it again inside loops that are read again would take exponential time.
                self.take_back(mark);
                self.flow.forget_changes(&before);
                return result;
            }
            self.take_back(mark);
            rounds += 1;
        }
    }

    /// Whether `length` bytes may be read again.
    pub fn spend(&mut self, length: usize) -> bool {
        self.budget = self.budget.saturating_sub(length);
        self.budget > 0
    }
}
