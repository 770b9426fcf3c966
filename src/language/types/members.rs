//! Which method a send reaches, and that method's types.

use std::rc::Rc;

use super::fit::stands_for_subclasses;
use super::{Bindings, Evidence, Scope, Standard, Ty, Types};
use crate::language::Location;
use crate::language::index::{
    Declaration, FileId, KnownClass, KnownProtocol, MethodInterface, UsedProtocol, View,
};
use crate::language::syntax::{Selector, Side, Special, Type};

/// `None` stands for a missing annotation.
#[derive(Clone)]
pub struct MethodType<'t> {
    pub parameters: Vec<Option<Ty<'t>>>,
    pub result: Option<Ty<'t>>,
}

/// A method of a class, of an extension or of a protocol.
pub struct Member<'t> {
    pub method: &'t MethodInterface,
    pub file: FileId,
    /// `None` in a protocol.
    pub class: Option<KnownClass<'t>>,
    pub types: MethodType<'t>,
}

/// A member as one receiver has it.
pub struct Callee<'t> {
    pub member: Rc<Member<'t>>,
    pub bindings: Bindings<'t>,
}

pub enum Response<'t> {
    Found(Callee<'t>),
    /// Too little is known of the receiver.
    Unknown,
    /// Code that cannot be seen may answer any selector.
    Forwarded,
    Missing,
}

impl<'t> Member<'t> {
    pub fn is_of(&self, standard: Standard) -> bool {
        self.class.is_some_and(|class| standard.is(class))
    }

    /// Whether it is a method of Object whose name packages already use for their own ends, so
    /// that its types bind no subclass.
    pub fn gives_way(&self) -> bool {
        self.is_of(Standard::Object)
            && matches!(
                self.method.selector.as_str(),
                "then:" | "await" | "await:" | "inspect" | "hasField:" | "clearField:"
            )
    }

    pub fn place(&self, view: &View<'_>, part: &Declaration) -> Option<Location> {
        view.place_in(self.file, part)
    }
}

impl<'t> Types<'t> {
    /// `receiver` must not be a union.
    pub fn respond(&self, receiver: &Ty<'t>, selector: &Selector) -> Response<'t> {
        let response = match receiver {
            Ty::Parameter(_, Some(bound)) if bound.members().len() == 1 => {
                return self.respond(bound, selector);
            }
            Ty::Intersection(parts) => {
                let responses = parts.iter().map(|part| self.respond(part, selector));
                let rank = |it: &Response| (!matches!(it, Response::Found(_)), it.is_missing());
                return responses.min_by_key(rank).unwrap_or(Response::Unknown);
            }
            Ty::Protocol(protocol, _) => self.respond_as_protocol(receiver, *protocol, selector),
            Ty::Class(class) => self.respond_as_class(*class, selector),
            _ => match self.class_of(receiver) {
                Some(class) => self.respond_as_instance(receiver, class, selector),
                None => Response::Unknown,
            },
        };
        match response {
            // The extension may be in a package that this one does not see.
            Response::Missing if self.view.is_extended(selector) => Response::Forwarded,
            other => other,
        }
    }

    fn respond_as_instance(
        &self,
        receiver: &Ty<'t>,
        class: KnownClass<'t>,
        selector: &Selector,
    ) -> Response<'t> {
        if let Some(member) = self.member(class, Side::Instance, selector) {
            let owner = member.class.unwrap_or(class);
            let parameters = &owner.header.type_parameters;
            let arguments = (!parameters.is_empty()).then(|| self.arguments_for(receiver, owner));
            let evidence = match receiver {
                Ty::Instance(_, arguments, evidence) if !arguments.is_empty() => *evidence,
                _ if owner.in_stdlib() && class.in_stdlib() => Evidence::Inferred,
                _ => Evidence::Declared,
            };
            let bindings =
                Bindings::of(parameters, &arguments.flatten().unwrap_or_default(), evidence);
            Response::Found(Callee { member, bindings: bindings.with_self(receiver.clone()) })
        } else if self.is_any_class(receiver) {
            Response::Unknown
        } else if self.forwards(class, Side::Instance) {
            Response::Forwarded
        } else if stands_for_subclasses(class)
            && class.subclass_may_define(Side::Instance, selector)
        {
            Response::Unknown
        } else {
            Response::Missing
        }
    }

    fn respond_as_class(&self, class: KnownClass<'t>, selector: &Selector) -> Response<'t> {
        let found = |member, receiver| {
            Response::Found(Callee { member, bindings: Bindings::default().with_self(receiver) })
        };
        if let Some(member) = self.member(class, Side::Class, selector) {
            return found(member, Ty::bare(class));
        }
        match self.class(Standard::Class).and_then(|it| self.member(it, Side::Instance, selector)) {
            _ if !class.is_complete() => Response::Forwarded,
            Some(member) => found(member, Ty::Class(class)),
            None if self.forwards(class, Side::Class) => Response::Forwarded,
            None => Response::Missing,
        }
    }

    fn respond_as_protocol(
        &self,
        receiver: &Ty<'t>,
        protocol: KnownProtocol<'t>,
        selector: &Selector,
    ) -> Response<'t> {
        for owner in protocol.lineage() {
            let (parameters, mut all) =
                (&owner.interface.type_parameters, owner.interface.methods());
            let is_it =
                |it: &&MethodInterface| it.side == Side::Instance && it.selector == *selector;
            let Some(method) = all.find(is_it) else { continue };
            let types = self.method_type(method, Scope::of_protocol(owner));
            let arguments = if owner == protocol { receiver.parts() } else { &[] };
            return Response::Found(Callee {
                member: Rc::new(Member { method, file: owner.file, class: None, types }),
                bindings: Bindings::of(parameters, arguments, Evidence::Declared)
                    .with_self(receiver.clone()),
            });
        }
        match self.class(Standard::Object) {
            Some(object) if protocol.is_complete() => {
                self.respond_as_instance(receiver, object, selector)
            }
            _ => Response::Unknown,
        }
    }

    /// Whether it has a `doesNotUnderstand:args:` of its own, or an ancestor that is not known.
    pub(super) fn forwards(&self, class: KnownClass<'t>, side: Side) -> bool {
        let handler = self.member(class, side, &Special::DoesNotUnderstand.into());
        handler.is_some_and(|it| !it.is_of(Standard::ProtoObject))
            || self.lineage(class).all(|it| it.header.superclass.is_some())
    }

    /// The nearest definition of `selector`. An extension wins over its class's own method.
    pub fn member(
        &self,
        class: KnownClass<'t>,
        side: Side,
        selector: &Selector,
    ) -> Option<Rc<Member<'t>>> {
        let key = (class.file, side, selector.clone());
        if let Some(known) = self.members.borrow().get(&key) {
            return known.clone();
        }
        let extensions = self.view.extensions(selector);
        let found = self.lineage(class).find_map(|class| {
            let extension = extensions.iter().find(|(file, it)| {
                it.method.side == side && self.view.class_from(file.unit, &it.target) == Some(class)
            });
            let extension = extension.map(|(file, extension)| (*file, &extension.method));
            if extension.is_none()
                && side == Side::Instance
                && let Some((used, method)) = class.provided(selector)
            {
                let types = self.type_in_user(method, used, class);
                return Some(Rc::new(Member {
                    method,
                    file: used.protocol.file,
                    class: Some(class),
                    types,
                }));
            }
            let (file, method) =
                extension.or_else(|| Some((class.file, class.own_method(side, selector)?)))?;
            let types = self.method_type(method, Scope { unit: file.unit, ..Scope::of(class) });
            Some(Rc::new(Member { method, file, class: Some(class), types }))
        });
        self.members.borrow_mut().insert(key, found.clone());
        found
    }

    /// The types of a protocol's method in a class that uses it.
    pub fn type_in_user(
        &self,
        method: &MethodInterface,
        UsedProtocol { protocol, line }: UsedProtocol<'t>,
        class: KnownClass<'t>,
    ) -> MethodType<'t> {
        let arguments =
            Vec::from_iter(line.arguments.iter().map(|it| self.resolve(it, Scope::of(class))));
        let bindings =
            Bindings::of(&protocol.interface.type_parameters, &arguments, Evidence::Declared)
                .with_self(self.own_instance(class));
        let adapt = |ty: Option<Ty<'t>>| Some(self.move_into(class, &ty?, &bindings));
        let MethodType { parameters, result } =
            self.method_type(method, Scope::of_protocol(protocol));
        MethodType {
            parameters: parameters.into_iter().map(adapt).collect(),
            result: adapt(result),
        }
    }

    pub fn method_type(&self, method: &MethodInterface, scope: Scope<'t>) -> MethodType<'t> {
        let resolve = |written: &Option<Type>| Some(self.resolve(written.as_ref()?, scope));
        MethodType {
            parameters: method.parameters.iter().map(|it| resolve(&it.annotation)).collect(),
            result: resolve(&method.returns),
        }
    }
}

impl Response<'_> {
    pub fn is_missing(&self) -> bool {
        matches!(self, Self::Missing)
    }
}
