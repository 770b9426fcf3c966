//! The standard methods whose types an annotation cannot express.

use num_bigint::Sign;

use super::Inference;
use crate::language::syntax::{Expr, ExprKind, Literal, Message, Selector, Side, Special};
use crate::language::types::{Callee, Member, MethodType, Response, Standard, Ty};

impl<'t> Inference<'t, '_, '_> {
    /// Makes the `types` of a standard method more exact for one send to a `ty`.
    pub fn refine(
        &self,
        types: &mut MethodType<'t>,
        member: &Member<'t>,
        receiver: Expr<'t>,
        ty: &Ty<'t>,
        message: &Message<'t>,
    ) {
        let Some(class) = member.class else { return };
        let argument =
            |at: usize| message.arguments.get(at).map_or(Ty::UNKNOWN, |it| self.type_of(*it));
        let result = match (class.name(), message.selector.as_str()) {
            // A negative power is a fraction.
            ("Integer", "**") if !is_natural(message.arguments[0]) => {
                self.types.of(Standard::Number)
            }
            // The block may have left out some members of a union.
            ("List" | "Array" | "Stream", "select:" | "reject:") => {
                self.closed(&self.types.as_inferred(ty))
            }
            ("Integer" | "Float" | "Number", "+" | "-" | "*" | "**") => {
                self.arithmetic(ty, &argument(0))
            }
            ("Integer" | "Float", "min:" | "max:") if *ty == argument(0) => ty.clone(),
            ("Object", _) if member.gives_way() && self.may_answer_otherwise(ty, message) => {
                types.parameters.clear();
                Ty::UNKNOWN
            }
            ("Tuple", "at:") => element(ty, message.arguments[0]).unwrap_or(Ty::UNKNOWN),
            ("Actor", "withTimeout:") => ty.clone(),
            ("Block", "ensure:") => ty.parts().last().cloned().unwrap_or(Ty::UNKNOWN),
            ("Block", "on:do:") => {
                let handled = Ty::Parameter("R".into(), None);
                types.parameters[1] =
                    Some(self.handler(&argument(0), message.arguments[1], handled.clone()));
                let answered = ty.parts().last().unwrap_or(&Ty::UNKNOWN);
                self.types.join(&self.closed(answered), &handled)
            }
            ("Block", _) if message.selector.evaluates_block() => {
                let Some((result, takes)) = ty.parts().split_last() else { return };
                if takes.len() == message.arguments.len() && receiver.as_block().is_none() {
                    types.parameters = takes.iter().map(|it| Some(self.closed(it))).collect();
                }
                self.closed(result)
            }
            ("Announcer", "when:do:" | "when:doOnce:") => {
                types.parameters[1] =
                    Some(self.handler(&argument(0), message.arguments[1], Ty::UNKNOWN));
                return;
            }
            _ => return,
        };
        types.result = Some(result);
    }

    /// Whether a subclass's method, or a `doesNotUnderstand:args:`, may get the message.
    fn may_answer_otherwise(&self, ty: &Ty<'t>, message: &Message<'t>) -> bool {
        let (class, side) = match ty {
            Ty::Class(class) => (Some(*class), Side::Class),
            _ => (self.types.class_of(ty), Side::Instance),
        };
        class.is_some_and(|class| {
            let handler = class.method(side, &Special::DoesNotUnderstand.into());
            handler.is_some_and(|(owner, _)| !Standard::ProtoObject.is(owner))
                || !class.header.modifiers.sealed
                    && class.subclass_may_define(side, &message.selector)
        })
    }

    /// The result of `5 - x`, if `x` is an object that answers it with `minusFromNumber:`.
    pub fn number_on_the_left(&mut self, left: Expr<'t>, message: &Message<'t>) -> Option<Ty<'t>> {
        let selector = Selector::new(match message.selector.special()? {
            Special::Plus => "plusFromNumber:",
            Special::Minus => "minusFromNumber:",
            Special::Times => "timesFromNumber:",
            Special::Divide => "divFromNumber:",
            _ => return None,
        });
        let is_number = |ty: &Ty| {
            [Standard::Integer, Standard::Float, Standard::Number].iter().any(|it| ty.is(*it))
        };
        let (left, right) = (self.type_of(left), *message.arguments.first()?);
        let operand = self.type_of(right);
        if !left.members().iter().all(is_number)
            || operand.members().iter().all(is_number)
            || !self.view.has_selector(&selector)
        {
            return None;
        } else if matches!(operand, Ty::Dynamic(_)) {
            return Some(Ty::UNKNOWN);
        }
        let mut results = Vec::new();
        for member in operand.members() {
            results.push(match self.types.respond(member, &selector) {
                Response::Found(callee) => match &callee.member.types.result {
                    Some(result) => self.types.substitute(result, &callee.bindings),
                    None => self.unannotated_result(right, member, &callee),
                },
                _ if is_number(member) => self.types.of(Standard::Number),
                _ => return None,
            });
        }
        Some(self.types.join_all(results))
    }

    /// A type of the caller's, made safe to stand in the callee's signature.
    fn closed(&self, ty: &Ty<'t>) -> Ty<'t> {
        self.types.substitute(ty, &Default::default())
    }

    /// A block that may take an instance of `class`.
    fn handler(&self, class: &Ty<'t>, block: Expr<'t>, result: Ty<'t>) -> Ty<'t> {
        let instance = if let Ty::Class(class) = class { Ty::bare(*class) } else { Ty::UNKNOWN };
        let arity = block
            .as_block()
            .map_or(self.type_of(block).parts().len().wrapping_sub(1), |it| it.arity());
        self.types.generic(
            Standard::Block,
            if arity == 0 { vec![result] } else { vec![instance, result] },
        )
    }

    fn arithmetic(&self, left: &Ty<'t>, right: &Ty<'t>) -> Ty<'t> {
        let is_integer = |ty: &&Ty| ty.is(Standard::Integer) || ty.is(Standard::Character);
        self.types.of(match [left, right] {
            both if both.iter().any(|it| it.is(Standard::Float)) => Standard::Float,
            both if both.iter().all(is_integer) => Standard::Integer,
            _ => Standard::Number,
        })
    }

    /// After `self assert: x notNil`, the rest of a test knows that it holds.
    pub fn assume_assertion(&mut self, callee: &Callee<'t>, message: &Message<'t>) {
        if callee.member.is_of(Standard::TestCase)
            && let [condition] = message.arguments[..]
        {
            match message.selector.as_str() {
                "assert:" => self.flow = self.outcomes_of(condition).passed,
                "deny:" => self.flow = self.outcomes_of(condition).failed,
                _ => {}
            }
        }
    }
}

fn element<'t>(tuple: &Ty<'t>, index: Expr<'_>) -> Option<Ty<'t>> {
    let ExprKind::Literal(Literal::Integer(index)) = index.kind() else { return None };
    tuple.parts().get(usize::try_from(index).ok()?.checked_sub(1)?).cloned()
}

fn is_natural(number: Expr<'_>) -> bool {
    matches!(number.kind(), ExprKind::Literal(Literal::Integer(value)) if value.sign() != Sign::Minus)
}
