//! Branches and loops, and what a condition says about the variables that it tests.

use super::super::Control;
use super::Inference;
use super::flow::Flow;
use crate::language::syntax::{
    Block, Expr, ExprKind, Literal, Message, NodeKind, Selector, Special,
};
use crate::language::types::{Standard, Test, Ty};

/// Conditions inside one another. A deeper one narrows nothing.
const DEEPEST: usize = 64;

/// What is known when a condition is true, and when it is false.
pub struct Outcomes<'t> {
    pub passed: Flow<'t>,
    pub failed: Flow<'t>,
}

impl<'t> Outcomes<'t> {
    fn negated_if(self, is_negated: bool) -> Self {
        if is_negated { Self { passed: self.failed, failed: self.passed } } else { self }
    }
}

impl<'t> Inference<'t, '_, '_> {
    /// `None` if the send is better read as an ordinary one.
    pub fn control(&mut self, receiver: Expr<'t>, message: &Message<'t>) -> Option<Ty<'t>> {
        Some(match Control::of(receiver, message, self.view)? {
            Control::IfBoolean { .. } if self.view.is_overridden(&message.selector) => return None,
            Control::IfBoolean { when_true, when_false } => {
                let outcomes = self.condition(receiver, 0);
                self.check_understood(receiver, message);
                let skipped = self.types.of(Standard::Boolean);
                self.branches(outcomes, [(when_true, skipped.clone()), (when_false, skipped)])
            }
            Control::IfNil { when_nil, otherwise } => {
                let ty = self.expression(receiver);
                let test = Test::for_type(&self.types.nil())?;
                let outcomes = self.test(receiver, &ty, &test);
                let present = Some(self.types.split(&ty, &test).1).filter(|it| *it != Ty::Never);
                let present = present.unwrap_or(Ty::UNKNOWN);
                self.branches(outcomes, [(when_nil, self.types.nil()), (otherwise, present)])
            }
            Control::While { condition, continues_on, body } => {
                self.flow = self.repeated(&[condition, body], |this| {
                    this.flow.forget_nil_fields();
                    let outcomes = this.block_as_condition(condition, 0).negated_if(!continues_on);
                    this.flow = outcomes.passed;
                    this.statements(&body.statements());
                    outcomes.failed
                });
                let endless = Some(continues_on.to_string());
                match condition.statements().pop().and_then(symbol) == endless {
                    true => Ty::Never,
                    false => self.types.nil(),
                }
            }
            Control::Repeat(body) => {
                self.closure(body, &[]);
                Ty::Never
            }
            Control::Evaluate(block) => {
                let given: Vec<_> =
                    message.arguments.iter().map(|&it| self.expression(it)).collect();
                self.parameters(block, &given);
                self.statements(&block.statements())
            }
            Control::Count(_) | Control::Each(_) => return None,
        })
    }

    /// Each branch comes with the type of the receiver there: its block's argument, or else the
    /// answer if it has no block.
    fn branches(
        &mut self,
        outcomes: Outcomes<'t>,
        both: [(Option<Block<'t>>, Ty<'t>); 2],
    ) -> Ty<'t> {
        let before = self.flow.clone();
        let mut branch = |flow, (block, receiver): (Option<Block<'t>>, Ty<'t>)| {
            let Some(block) = block else { return (receiver, flow) };
            self.flow = flow;
            self.parameters(block, &[receiver]);
            (self.statements(&block.statements()), self.flow.clone())
        };
        let [first, second] = both;
        let (one, other) = (branch(outcomes.passed, first), branch(outcomes.failed, second));
        self.flow = before.merged(self.types, one.1, other.1);
        self.types.join(&one.0, &other.0)
    }

    pub fn condition(&mut self, expression: Expr<'t>, depth: usize) -> Outcomes<'t> {
        let send = expression.as_send().filter(|_| depth < DEEPEST);
        let Some((receiver, message)) = send else { return self.plain_condition(expression) };
        let (special, before) = (message.selector.special(), self.flow.clone());
        let outcomes = if message.selector.as_str() == "not" {
            let outcomes = self.condition(receiver, depth + 1).negated_if(true);
            self.check_understood(receiver, &message);
            outcomes
        } else if matches!(special, Some(Special::And | Special::Or))
            && let Some(block) = message.arguments[0].as_block().filter(|it| it.arity() == 0)
        {
            let is_or = special == Some(Special::Or);
            let first = self.condition(receiver, depth + 1).negated_if(is_or);
            self.check_understood(receiver, &message);
            self.flow = first.passed;
            let second = self.block_as_condition(block, depth + 1).negated_if(is_or);
            let failed = before.merged(self.types, first.failed, second.failed);
            Outcomes { passed: second.passed, failed }.negated_if(is_or)
        } else {
            return self.plain_condition(expression);
        };
        self.flow = before;
        self.file.inferred.record(expression, &self.types.of(Standard::Boolean));
        outcomes
    }

    fn block_as_condition(&mut self, block: Block<'t>, depth: usize) -> Outcomes<'t> {
        let statements = block.statements();
        let Some((&last, first)) = statements.split_last() else { return self.either_way() };
        self.statements(first);
        self.condition(last, depth)
    }

    fn plain_condition(&mut self, expression: Expr<'t>) -> Outcomes<'t> {
        self.expression(expression);
        self.outcomes_of(expression)
    }

    /// For a condition that has been inferred already.
    pub fn outcomes_of(&self, condition: Expr<'t>) -> Outcomes<'t> {
        let Some((subject, test, is_negated)) = self.as_test(condition) else {
            return self.comparison(condition).unwrap_or_else(|| self.either_way());
        };
        self.test(subject, &self.type_of(subject), &test).negated_if(is_negated)
    }

    /// What equals a number or a string is not nil. What does not may be anything still.
    fn comparison(&self, condition: Expr<'t>) -> Option<Outcomes<'t>> {
        let (subject, Message { selector, arguments, .. }) = condition.as_send()?;
        selector.special().filter(|it| it.is_equality() && arguments[0].is(NodeKind::Literal))?;
        let nil = self.test(subject, &self.type_of(subject), &Test::for_type(&self.types.nil())?);
        let outcomes = Outcomes { passed: nil.failed, failed: self.flow.clone() };
        Some(outcomes.negated_if(selector.as_str().contains('/')))
    }

    fn either_way(&self) -> Outcomes<'t> {
        Outcomes { passed: self.flow.clone(), failed: self.flow.clone() }
    }

    fn test(&self, subject: Expr<'t>, ty: &Ty<'t>, test: &Test<'t>) -> Outcomes<'t> {
        let mut outcomes = self.either_way();
        if let Some(path) = self.path(subject) {
            let (passing, failing) = self.types.split(ty, test);
            outcomes.passed.narrow(&path, passing);
            outcomes.failed.narrow(&path, failing);
        }
        outcomes
    }

    /// What the condition tests, for what, and whether it is true when that test fails.
    fn as_test(&self, condition: Expr<'t>) -> Option<(Expr<'t>, Test<'t>, bool)> {
        let (receiver, Message { selector, arguments, .. }) = condition.as_send()?;
        let kind = |standard| Some(Test::KindOf(self.types.class(standard)?));
        let class = |value: Expr<'t>| Some(Test::KindOf(self.view.class(&value.as_class()?.name)?));
        let test = match (selector.as_str(), &arguments[..]) {
            ("isNil", _) => kind(Standard::UndefinedObject)?,
            ("notNil", _) => return Some((receiver, kind(Standard::UndefinedObject)?, true)),
            ("isInteger", _) => kind(Standard::Integer)?,
            ("isFloat", _) => kind(Standard::Float)?,
            ("isKindOf:", &[wanted]) => class(wanted)?,
            ("respondsTo:", &[name]) => Test::RespondsTo(Selector::new(&symbol(name)?)),
            ("=:=" | "==" | "=/=" | "/=", &[other]) => {
                let compare = |subject: Expr<'t>, value| match subject.as_send() {
                    Some((inner, message)) if message.selector.is(Special::Class) => {
                        Some((inner, class(value)?))
                    }
                    _ => Some((subject, Test::for_type(&self.types.symbol(&symbol(value)?))?)),
                };
                let (subject, test) =
                    compare(receiver, other).or_else(|| compare(other, receiver))?;
                return Some((subject, test, selector.as_str().contains('/')));
            }
            _ => return None,
        };
        Some((receiver, test, false))
    }
}

pub fn symbol(expression: Expr<'_>) -> Option<String> {
    if let ExprKind::Literal(Literal::Symbol(symbol)) = expression.kind() {
        Some(symbol)
    } else {
        None
    }
}
