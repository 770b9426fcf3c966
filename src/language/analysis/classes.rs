//! A class's superclass, and how its methods fit with one another and with inherited ones.

use std::collections::HashMap;

use super::{Checker, Owner};
use crate::diagnostics::Category;
use crate::language::Finding;
use crate::language::index::{ClassKind, KnownClass, Role};
use crate::language::syntax::{Class, Method, NodeKind, Parameter, Reference, Side, Special, Word};

impl<'t> Checker<'t> {
    pub fn class(&mut self, class: Class<'t>, known: KnownClass<'t>) {
        class.name().into_iter().for_each(|name| self.check_unique(name, true));
        self.superclass(class, known);
        self.uses_lines(class, known);
        let owners = [Side::Instance, Side::Class].map(|side| Owner::of_member(known, side));
        self.fields(class, known);
        for field in class.fields() {
            if let Some(default) = field.default() {
                self.body(owners[Side::Class as usize], field.node(), &[], vec![default]);
            }
        }
        let (parent, mut seen) = (known.superclass(), HashMap::new());
        for method in class.methods() {
            let signature = method.signature();
            let (side, selector, span) =
                (signature.side(), signature.selector(), signature.selector_span());
            if let Some(first) = seen.insert((side, selector.clone()), span) {
                let error =
                    Finding::error(format!("`{selector}` is defined twice in `{}`", known.name()));
                let error = error.at(span).with_label(first, "first defined here");
                self.report(error.with_help("remove or rename one of them"));
            }
            if let Some((owner, inherited)) =
                parent.and_then(|parent| parent.method(side, &selector))
                && inherited.modifiers.sealed
            {
                let message = format!(
                    "`{selector}` is sealed in `{}` and cannot be overridden",
                    owner.name()
                );
                let error = Finding::error(message).at(span).with_category(Category::Inheritance);
                let error = error.with_declaration(owner.place_of(inherited), "sealed here");
                self.report(error.with_help("give this method another name"));
            }
            if side == Side::Instance
                && selector.is(Special::Initialize)
                && known.kind() == Some(ClassKind::Actor)
            {
                self.actor_initializer(method);
            }
            self.signature(method, Some(known.header));
            self.override_types(signature, known);
            self.method_body(method, owners[side as usize]);
        }
    }

    fn superclass(&mut self, class: Class<'t>, known: KnownClass<'t>) {
        let Some(reference) = class.superclass() else {
            let is_root =
                class.node().child(NodeKind::Superclass).is_some_and(|it| it.has(Word::Nil));
            if is_root && !self.view.in_stdlib() {
                let span = known.header.declaration.span;
                self.error(
                    span,
                    "a class needs a superclass",
                    "the most minimal one is `ProtoObject`",
                );
            }
            return;
        };
        let bounds = class.type_parameters().filter_map(Parameter::annotation);
        class.superclass_arguments().chain(bounds).for_each(|it| self.resolve_type(it));
        let Reference { name, span } = &reference;
        if self.resolve(&reference).is_some_and(|found| found.role != Role::Class) {
            self.error(
                *span,
                format!("`{name}` is not a class, so it has no subclasses"),
                "subclass `Object`, `Value` or `Actor`; a class conforms to a protocol just by \
                 having its methods",
            );
        } else if known.inherits_from_itself() {
            self.error(
                *span,
                format!("`{}` inherits from itself", known.name()),
                "follow the superclasses, and make one of them `Object`, `Value` or `Actor`",
            );
        } else if let Some(parent) = known.superclass()
            && parent.header.modifiers.sealed
            && !self.view.in_stdlib()
        {
            let error = Finding::error(format!("`{name}` is sealed and cannot be subclassed"))
                .at(*span)
                .with_category(Category::Inheritance)
                .with_declaration(parent.place(), "sealed here")
                .with_help(format!(
                    "hold one in a field, or add methods with `{name} >> selector => …`"
                ));
            self.report(error);
        }
    }

    fn actor_initializer(&mut self, method: Method<'t>) {
        for statement in method.statements() {
            if let Some((receiver, message)) = statement.as_send()
                && receiver.is(NodeKind::Super)
                && message.selector.is(Special::Initialize)
            {
                let warning = Finding::warning(
                    "`super initialize` runs the parent's `initialize` a second time",
                )
                .at(statement.span())
                .with_category(Category::Lint)
                .with_help("remove it: an actor's ancestors are initialized first, automatically");
                self.report(warning);
            }
        }
    }
}
