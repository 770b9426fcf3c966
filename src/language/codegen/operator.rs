//! Sends that need no lookup when their operands are of the usual classes.

use super::KEEP_FRAME;
use super::core::{Callee, Constant, Core, Head};
use super::method::{Lowering, Position};
use crate::language::syntax::{Message, Special};

impl<'a> Lowering<'a, '_> {
    /// Equality, arithmetic on numbers, nil tests and block evaluation.
    pub fn operator(
        &mut self,
        receiver: &Core,
        message: &Message<'a>,
        arguments: &[Core],
        position: Position,
    ) -> Option<Core> {
        let (selector, line) = (&message.selector, self.lines.of(message.span));
        let name = selector.as_str();
        let operands = || std::iter::once(receiver).chain(arguments).cloned().collect::<Vec<_>>();
        let all = |test| {
            operands()
                .into_iter()
                .filter(|operand| match operand {
                    Core::Constant(Constant::Integer(_)) => false,
                    other => test != "is_number" || !other.is_number(),
                })
                .map(|operand| Core::bif(test, vec![operand]))
                .collect::<Vec<_>>()
        };
        let nonzero = |mut guards: Vec<Core>| {
            if !matches!(&arguments[0], Core::Constant(Constant::Integer(n)) if n.bits() > 0) {
                guards.push(Core::bif("/=", vec![arguments[0].clone(), 0.into()]));
            }
            guards
        };
        let erlang = |operator| Core::remote("erlang", operator, operands(), line);
        let (guards, mut fast) = match selector.special() {
            Some(Special::ExactlyEqual | Special::ExactlyNotEqual) => {
                return Some(self.bind(Core::bif(name, operands())));
            }
            Some(Special::Equal | Special::NotEqual) => {
                return Some(self.bind(Core::comparison(name, operands())));
            }
            Some(test @ (Special::IsNil | Special::NotNil))
                if !self.view.is_overridden(selector) =>
            {
                let comparison = if test == Special::IsNil { "=:=" } else { "=/=" };
                return Some(self.bind(Core::bif(comparison, vec![receiver.clone(), Core::nil()])));
            }
            Some(Special::Plus | Special::Minus | Special::Times) => {
                (all("is_number"), erlang(name))
            }
            Some(Special::Less | Special::Greater | Special::GreaterOrEqual) => {
                (all("is_number"), Core::comparison(name, operands()))
            }
            Some(Special::LessOrEqual) => (all("is_number"), Core::comparison("=<", operands())),
            Some(Special::Divide) => (nonzero(all("is_number")), erlang("/")),
            Some(Special::Div) => (nonzero(all("is_integer")), erlang("div")),
            Some(Special::Remainder) => (nonzero(all("is_integer")), erlang("rem")),
            _ if selector.evaluates_block() && matches!(receiver, Core::Var(_)) => {
                let call = Core::Call {
                    callee: Callee::Fun(self.bind_var(receiver.clone())),
                    arguments: arguments.to_vec(),
                    line,
                };
                (
                    vec![Core::bif("is_function", vec![receiver.clone(), arguments.len().into()])],
                    call,
                )
            }
            _ => return None,
        };
        if guards.is_empty() {
            return Some(self.bind(fast));
        }
        let mut slow = self.dynamic_send(receiver.clone(), message, arguments.to_vec());
        if position == Position::Tail && !self.keeps_frames {
            slow = Core::local(KEEP_FRAME, vec![slow], 0);
        }
        fast = Core::case(
            Core::nothing(),
            vec![Head::when(guards).then(fast), Head::when(Vec::new()).then(slow)],
        );
        Some(self.tail_call(fast, position))
    }
}
