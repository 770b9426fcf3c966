//! The methods that a protocol provides. Its module has their code, and each class that uses it
//! has a function that calls that code, so a change to a body recompiles no class.

use super::class::{values, vars};
use super::core::{Core, Var};
use super::method::{Lowering, Position};
use super::{Module, class_object, function_name};
use crate::language::analysis::Owner;
use crate::language::index::{KnownClass, KnownProtocol};
use crate::language::syntax::{Expr, Message, NodeKind, Protocol, Selector, Side};

/// The last parameter of a provided method: the class that uses it, above which `super` looks.
/// A method's other variables are numbered from 1.
const USER: Var = Var(0);

fn provided_name(protocol: KnownProtocol, selector: &Selector) -> String {
    format!("{}>>{selector}", protocol.interface.name)
}

impl<'a> Module<'a> {
    pub fn protocol(&mut self, protocol: Protocol<'a>) {
        let Some(known) = protocol.name().and_then(|it| self.view.own_protocol(it.text)) else {
            return;
        };
        let owner = Owner { protocol: Some(known), ..Owner::NONE };
        for method in protocol.provides() {
            let Some(names) = self.variables.get(&method.node().id()) else { continue };
            let (signature, statements) = (method.signature(), method.statements());
            let (selector, line) = (signature.selector(), self.lines.of(signature.selector_span()));
            let (mut parameters, body) = Lowering::new(self, owner, names)
                .method(selector.arity(), |this| this.statements(&statements, Position::Tail));
            parameters.push(USER);
            self.define(&provided_name(known, &selector), true, line, parameters, body);
        }
    }

    pub fn provided_methods(&mut self, class: KnownClass) {
        for (used, method) in class.provided_methods() {
            let (selector, parameters) = (&method.selector, vars(method.selector.arity() + 1));
            let arguments = [values(&parameters), vec![class_object(class)]].concat();
            let function = provided_name(used.protocol, selector);
            let call = Core::remote(used.protocol.module(), &function, arguments, 0);
            self.export(&function_name(Side::Instance, selector), parameters, call);
        }
    }
}

impl<'a> Lowering<'a, '_> {
    /// In a provided method, a send to `super`, or to `self` of a method that the protocol provides.
    pub fn send_in_protocol(
        &mut self,
        receiver: Expr<'a>,
        target: &Core,
        message: &Message<'a>,
        arguments: &[Core],
        position: Position,
    ) -> Option<Core> {
        let (protocol, selector) = (self.owner.protocol?, &message.selector);
        if receiver.is(NodeKind::Super) {
            let arguments = Core::list(arguments.iter().cloned());
            let arguments =
                vec![USER.into(), false.into(), target.clone(), selector.into(), arguments];
            return Some(self.call("beamtalk_dispatch", "send_super", arguments, message.span));
        }
        protocol.interface.provided(selector).filter(|_| receiver.is_self())?;
        let send = self.dynamic_send(target.clone(), message, arguments.to_vec());
        Some(self.tail_call(send, position))
    }
}
