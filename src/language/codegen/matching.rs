//! `match:` and destructuring.

use super::branches::Branch;
use super::core::{Core, Head, Var};
use super::expression::{constant, long_symbol};
use super::method::{Lowering, Position};
use crate::language::Span;
use crate::language::analysis::Local;
use crate::language::syntax::{Arm, Expr, ExprKind, Match, Pattern, PatternKind, Special};

fn is_made_of_operators(expression: Expr<'_>) -> bool {
    use Special::{Divide, Greater, GreaterOrEqual, Less, LessOrEqual, Minus, Plus, Times};
    let is_guard_operator = |special: Special| {
        special.is_equality()
            || matches!(
                special,
                Greater | Less | GreaterOrEqual | LessOrEqual | Plus | Minus | Times | Divide
            )
    };
    match expression.kind() {
        ExprKind::Literal(literal) => !literal.is_long_symbol(),
        ExprKind::Variable(_) => true,
        ExprKind::Field(owner, _) => owner.is_self(),
        ExprKind::Send(receiver, message) => {
            message.selector.special().is_some_and(is_guard_operator)
                && std::iter::once(receiver).chain(message.arguments).all(is_made_of_operators)
        }
        _ => false,
    }
}

impl<'a> Lowering<'a, '_> {
    pub fn matching(&mut self, matching: &Match<'a>, position: Position) -> Core {
        let subject = self.value(matching.subject);
        self.arms(&subject, &matching.arms, matching.keyword, position)
    }

    /// Arms that need only a head share one case. Any other is tried on its own, in the last clause.
    fn arms(
        &mut self,
        subject: &Core,
        arms: &[Arm<'a>],
        keyword: Span,
        position: Position,
    ) -> Core {
        let mut branches = Vec::new();
        for (index, &arm) in arms.iter().enumerate() {
            let (head, mut tests) = self.tests(arm.pattern());
            if tests.later.is_empty() && arm.guard().is_none() {
                branches.push(self.arm(arm, head, &tests.bindings, position));
                continue;
            }
            let other = Head::pattern(self.fresh());
            branches.push(self.branch(other, position, |this| {
                tests.later.insert(0, (subject.clone(), head));
                let outcome = this.attempt(&tests.later, &tests.bindings, arm.guard());
                let (matched, bindings) = this.matched(&tests.bindings);
                let taken = this.arm(arm, matched, &bindings, position);
                let other = Head::pattern(this.fresh());
                let missed = this.branch(other, position, |this| {
                    this.arms(subject, &arms[index + 1..], keyword, position)
                });
                this.join(outcome, vec![taken, missed])
            }));
            return self.join(subject.clone(), branches);
        }
        branches.push(self.mismatch("no_arm", keyword));
        self.join(subject.clone(), branches)
    }

    fn mismatch(&mut self, explanation: &str, span: Span) -> Branch {
        self.raising_branch(self.lines.of(span), |other| {
            Core::remote("beamtalk_pattern", explanation, vec![other], 0)
        })
    }

    fn arm(
        &mut self,
        arm: Arm<'a>,
        head: Head,
        bindings: &[(Local, Var)],
        position: Position,
    ) -> Branch {
        self.branch(head, position, |this| {
            this.locals.values.extend(bindings.iter().map(|&(local, var)| (local, var.into())));
            this.scope(arm, Vec::new(), position, |this| {
                this.statements(&arm.statements(), position)
            })
        })
    }

    /// Runs the tests, giving a tuple of the bound values, or `false`.
    fn attempt(
        &mut self,
        tests: &[(Core, Head)],
        bindings: &[(Local, Var)],
        guard: Option<Expr<'a>>,
    ) -> Core {
        let Some(((call, head), rest)) = tests.split_first() else {
            let Some(guard) = guard else {
                return self
                    .bind(Core::tuple(bindings.iter().map(|&(_, var)| var.into()).collect()));
            };
            self.locals.values.extend(bindings.iter().map(|&(local, var)| (local, var.into())));
            let test = (self.guard(guard), Head::pattern(true));
            bindings.iter().for_each(|(local, _)| _ = self.locals.values.remove(local));
            return self.attempt(&[test], bindings, None);
        };
        let result = self.bind(call.clone());
        let passed =
            self.branch(head.clone(), Position::Inner, |this| this.attempt(rest, bindings, guard));
        let other = Head::pattern(self.fresh());
        let failed = self.branch(other, Position::Inner, |_| false.into());
        self.join(result, vec![passed, failed])
    }

    /// As in Erlang, an operand of the wrong type only fails a guard that is made of operators.
    fn guard(&mut self, guard: Expr<'a>) -> Core {
        if !is_made_of_operators(guard) {
            return self.value(guard);
        }
        let test = self.detached(|this| {
            let value = this.value(guard);
            this.code.end(value);
        });
        self.call("beamtalk_pattern", "guard", vec![Core::fun(Vec::new(), test)], guard.span())
    }

    /// The head that takes apart a successful attempt.
    fn matched(&mut self, bindings: &[(Local, Var)]) -> (Head, Vec<(Local, Var)>) {
        let bindings: Vec<_> = bindings.iter().map(|&(local, _)| (local, self.fresh())).collect();
        (
            Head::pattern(Core::Tuple(bindings.iter().map(|&(_, var)| var.into()).collect())),
            bindings,
        )
    }

    /// Unlike an arm, it takes any indexed collection for `#[…]` or `#(…)`, and ignores extra elements.
    pub fn destructure(&mut self, pattern: Pattern<'a>, value: Core) {
        match pattern.kind() {
            PatternKind::Wildcard => {}
            PatternKind::Variable(name) => self.assign(name, value),
            PatternKind::Array(elements, rest) | PatternKind::List(elements, rest) => {
                for (index, &element) in elements.iter().enumerate() {
                    let found = self.call(
                        "beamtalk_dispatch",
                        "send1",
                        vec![value.clone(), Core::atom("at:"), (index + 1).into()],
                        element.span(),
                    );
                    self.destructure(element, found);
                }
                if let Some(rest) = rest {
                    let found = self.call(
                        "beamtalk_pattern",
                        "rest",
                        vec![value, elements.len().into()],
                        rest.span(),
                    );
                    self.destructure(rest, found);
                }
            }
            PatternKind::Dictionary(entries) => {
                for (key, entry) in entries {
                    let found = self.call(
                        "erlang",
                        "map_get",
                        vec![
                            long_symbol(&key).unwrap_or_else(|| Core::Constant(constant(&key))),
                            value.clone(),
                        ],
                        entry.span(),
                    );
                    self.destructure(entry, found);
                }
            }
            _ => {
                let (head, mut tests) = self.tests(pattern);
                tests.later.insert(0, (value.clone(), head));
                let outcome = self.attempt(&tests.later, &tests.bindings, None);
                let (matched, bindings) = self.matched(&tests.bindings);
                let failure = Core::remote(
                    "erlang",
                    "error",
                    vec![Core::tuple(vec![Core::atom("badmatch"), value])],
                    self.lines.of(pattern.span()),
                );
                let failure = Head::pattern(self.fresh()).then(failure);
                self.code.narrow(outcome, matched, failure);
                bindings.into_iter().for_each(|(local, var)| self.write(local, var.into()));
            }
        }
    }
}
