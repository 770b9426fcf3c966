//! Finds the methods that a send may reach, and checks that there are some.

use super::Inference;
use super::calls::Call;
use crate::diagnostics::Category;
use crate::language::Finding;
use crate::language::index::erlang::is_function_name;
use crate::language::index::{ClassKind, KnownClass};
use crate::language::syntax::{Expr, Message, NodeKind, Side, Special};
use crate::language::types::{Callee, Evidence, Reason, Response, Standard, Ty};

/// What the members of a receiver's type make of one message.
#[derive(Default)]
struct Responses<'t> {
    /// One for each different method, with the member that has it.
    callees: Vec<(Ty<'t>, Callee<'t>)>,
    /// Whether a method that is not among them may run.
    is_open: bool,
}

impl<'t> Inference<'t, '_, '_> {
    pub fn send(&mut self, receiver: Expr<'t>, message: &Message<'t>) -> Ty<'t> {
        if let Some(ty) = self.control(receiver, message) {
            return ty;
        }
        match receiver.as_block() {
            Some(block) => {
                let expects_failure = self.expects_failure;
                self.expects_failure |= self.owner.is_test && message.selector.as_str() == "on:do:";
                let ty = self.closure(block, &[]);
                self.expects_failure = expects_failure;
                self.finish(receiver, ty)
            }
            None => self.expression(receiver),
        };
        self.message(receiver, message)
    }

    pub fn cascade(&mut self, receiver: Expr<'t>, messages: &[Message<'t>]) -> Ty<'t> {
        self.expression(receiver);
        messages.iter().fold(Ty::UNKNOWN, |_, message| self.message(receiver, message))
    }

    fn message(&mut self, receiver: Expr<'t>, message: &Message<'t>) -> Ty<'t> {
        if let Some(call) = self.view.erlang_call(receiver, message) {
            return self.erlang_call(&call, message);
        } else if let Ty::Class(class) = self.type_of(receiver)
            && class.is_standard("Erlang")
            && message.arguments.is_empty()
            && is_function_name(&message.selector)
        {
            return self.types.of(Standard::ErlangModule);
        } else if message.selector.is(Special::AsType) {
            let class = message.arguments[0].as_class().and_then(|it| self.view.class(&it.name));
            return class.map_or(Ty::UNKNOWN, Ty::bare);
        }
        let Responses { mut callees, is_open } = self.responses(receiver, message);
        let expects_failure = self.expects_failure;
        self.expects_failure |= message.selector.as_str() == "should:raise:";
        self.plain_arguments(message);
        let result = if let Some(result) = self.number_on_the_left(receiver, message) {
            result
        } else if callees.len() == 1 && !is_open {
            let (ty, callee) = callees.remove(0);
            let result = self.call(self.call_of(receiver, &ty, &callee, message), message);
            self.check_construction(receiver, &callee, message);
            self.assume_assertion(&callee, message);
            result.unwrap_or_else(|| self.unannotated_result(receiver, &ty, &callee))
        } else {
            self.call(Call::unknown(), message);
            let results = callees.iter().map(|(ty, callee)| {
                let Call { types, bindings, .. } = self.call_of(receiver, ty, callee, message);
                let result = types.result.as_ref().map(|it| self.types.substitute(it, &bindings));
                result.unwrap_or(Ty::Dynamic(Reason::UnannotatedReturn))
            });
            match callees.is_empty() || is_open {
                true => self.result_for_any_receiver(message),
                false => self.types.join_all(results),
            }
        };
        self.expects_failure = expects_failure;
        self.check_sendability(receiver, message);
        let has_state = self.owner.kind == ClassKind::Actor || self.owner.side == Side::Class;
        if has_state && (receiver.is_self() || receiver.is(NodeKind::Super)) {
            self.flow.forget_nil_fields();
        }
        result
    }

    pub fn check_understood(&mut self, receiver: Expr<'t>, message: &Message<'t>) {
        self.responses(receiver, message);
    }

    fn responses(&mut self, receiver: Expr<'t>, message: &Message<'t>) -> Responses<'t> {
        let ty = match receiver.is(NodeKind::Super) {
            true => self.inherited_type(),
            false => self.type_of(receiver),
        };
        let (mut responses, mut lacking) = (Responses::default(), Vec::new());
        if let Ty::Dynamic(reason) = ty {
            self.dynamic_receiver(receiver, reason, message);
            self.leave_unchecked(message);
            return responses;
        }
        for member in ty.members() {
            match self.response(receiver, member, message) {
                Response::Found(callee) => {
                    self.check_visibility(receiver, &callee, message);
                    let is_new = |(_, it): &(_, Callee)| {
                        !std::ptr::eq(it.member.method, callee.member.method)
                    };
                    if !matches!(member, Ty::Symbol(_)) || responses.callees.iter().all(is_new) {
                        let shown = if matches!(member, Ty::Symbol(_)) { &ty } else { member };
                        responses.callees.push((shown.clone(), callee));
                    }
                }
                Response::Missing => lacking.push(member.clone()),
                Response::Forwarded => responses.is_open = true,
                Response::Unknown => {
                    responses.is_open = true;
                    self.leave_unchecked(message);
                }
            }
        }
        if !lacking.is_empty() {
            self.unknown_selector(receiver, &ty, &lacking, message);
            // Had it been one of those, the send would have failed. So they are reported once.
            if let (Ty::Union(members, Evidence::Declared), Some(path)) = (&ty, self.path(receiver))
            {
                let others = members.iter().filter(|it| !lacking.contains(it)).cloned();
                self.flow.narrow(&path, self.types.union(others, Evidence::Declared));
            }
        }
        responses
    }

    /// The type whose methods `super` has.
    fn inherited_type(&self) -> Ty<'t> {
        match (self.owner.class.and_then(KnownClass::superclass), self.owner.side) {
            (None, _) => Ty::UNKNOWN,
            (Some(parent), Side::Class) => Ty::Class(parent),
            (Some(parent), Side::Instance) => {
                let arguments = self.types.arguments_for(&self.own_type(), parent);
                Ty::instance(parent, arguments.unwrap_or_default(), Evidence::Declared)
            }
        }
    }

    fn response(&self, receiver: Expr<'t>, ty: &Ty<'t>, message: &Message<'t>) -> Response<'t> {
        let (selector, own) = (&message.selector, self.owner.class);
        let response = self.types.respond(ty, selector);
        if receiver.is(NodeKind::Super) {
            return match response {
                Response::Found(Callee { member, bindings }) => {
                    let is_class_method = member.method.side == Side::Class;
                    let own =
                        own.filter(|_| is_class_method).map_or_else(|| self.own_type(), Ty::bare);
                    Response::Found(Callee { member, bindings: bindings.with_self(own) })
                }
                // No subclass's method is reached this way.
                Response::Unknown if !self.types.is_any_class(ty) => Response::Missing,
                other => other,
            };
        }
        // A class may send itself what only its subclasses define.
        let family = match ty {
            Ty::Instance(class, ..) if Some(*class) == own => Some((*class, Side::Instance)),
            Ty::Class(class) if !receiver.is(NodeKind::ClassReference) => {
                Some((*class, Side::Class))
            }
            _ => None,
        };
        let is_inherited =
            |(class, side): (KnownClass, _)| class.subclass_may_define(side, selector);
        if response.is_missing() && family.is_some_and(is_inherited) {
            Response::Unknown
        } else {
            response
        }
    }

    /// A typed class is told of each send that a missing annotation leaves unchecked.
    fn dynamic_receiver(&mut self, receiver: Expr<'t>, reason: Reason, message: &Message<'t>) {
        let Some(class) =
            self.owner.class.filter(|it| it.header.modifiers.typed && self.owner.is_own_class)
        else {
            return;
        };
        let help = match reason {
            Reason::UnannotatedParameter => "give the parameter a type, with `:: Type`",
            Reason::UnannotatedReturn => {
                "give the method that answers it a `-> Type`, or assign it with `name :: Type := …`"
            }
            Reason::UntypedFfi => {
                "give the Erlang function a `-spec`, or assign its result with `name :: Type := …`"
            }
            _ => return,
        };
        let object = self.types.of(Standard::Object);
        if !matches!(self.types.respond(&object, &message.selector), Response::Found(_)) {
            let text = format!(
                "this is Dynamic ({}), so the typed class `{}` cannot check `{}`",
                reason.text(),
                class.name(),
                message.selector
            );
            self.report(
                Finding::warning(text)
                    .at(receiver.span())
                    .with_category(Category::Type)
                    .with_help(help),
            );
        }
    }
}
