//! The result of a send that reaches no method with a declared one.

use super::Inference;
use crate::language::index::Origin;
use crate::language::syntax::{Expr, Message, NodeKind, Special};
use crate::language::types::{Callee, Reason, Scope, Standard, Ty};

impl<'t> Inference<'t, '_, '_> {
    /// What the method's body answers, unless a subclass may answer something else.
    pub fn unannotated_result(
        &mut self,
        receiver: Expr<'t>,
        ty: &Ty<'t>,
        callee: &Callee<'t>,
    ) -> Ty<'t> {
        if matches!(callee.member.method.origin, Origin::Getter(_)) {
            return Ty::Dynamic(Reason::UnannotatedField);
        }
        // A method that answers nil is there to be overridden.
        let result = self.result_of_body(receiver, ty, callee).filter(|it| !it.is_nil());
        result.unwrap_or(Ty::Dynamic(Reason::UnannotatedReturn))
    }

    fn result_of_body(
        &mut self,
        receiver: Expr<'t>,
        ty: &Ty<'t>,
        callee: &Callee<'t>,
    ) -> Option<Ty<'t>> {
        let (types, Callee { member, bindings }) = (self.types, callee);
        let (method, owner) = (member.method, member.class?);
        let class = if let Ty::Class(class) = ty { *class } else { types.class_of(ty)? };
        let is_here =
            member.file == self.view.id && class == owner && method.origin != Origin::Provided;
        let body =
            self.file.methods.get(&method.declaration.span.start).copied().filter(|_| is_here);
        if body.is_none() && method.evident_result.is_none() {
            return None;
        }
        let is_exact = receiver.is(NodeKind::ClassReference) || receiver.is(NodeKind::Super);
        if !is_exact && class.subclass_may_define(method.side, &method.selector) {
            return None;
        }
        Some(match body.map(|at| self.file.result_of(at)) {
            Some(result) if receiver.is_self() => result,
            Some(result) => types.substitute(&result, bindings),
            None => {
                let evident = types.resolve(method.evident_result.as_ref()?, Scope::of(owner));
                types.as_inferred(&types.substitute(&evident, bindings))
            }
        })
    }

    /// The compiler answers these itself, whatever the receiver is.
    pub fn result_for_any_receiver(&self, message: &Message<'t>) -> Ty<'t> {
        match message.selector.special() {
            Some(special)
                if special.is_equality() || matches!(special, Special::IsNil | Special::NotNil) =>
            {
                self.types.of(Standard::Boolean)
            }
            Some(Special::PrintString | Special::DisplayString) => self.types.of(Standard::String),
            _ => Ty::Dynamic(Reason::DynamicReceiver),
        }
    }
}
