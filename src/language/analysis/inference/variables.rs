//! Reading and assigning variables and fields.

use super::super::{Local, SELF};
use super::flow::{Path, Step};
use super::{Inference, Target};
use crate::language::index::{KnownClass, Origin};
use crate::language::syntax::{Expr, ExprKind, Message, Method, Name, Parameter, Side, Word};
use crate::language::types::{Bindings, Evidence, Fit, Reason, Scope, Ty};

/// Nobody tests a longer path and then repeats it.
const LONGEST_PATH: usize = 4;

impl<'t> Inference<'t, '_, '_> {
    pub fn introduce_variables(&mut self, method: Option<Method<'t>>) {
        self.flow.assign(SELF, self.own_type());
        for parameter in method.into_iter().flat_map(|method| method.signature().parameters()) {
            self.introduce(parameter, Ty::Dynamic(Reason::UnannotatedParameter));
        }
    }

    /// Answers the type that the parameter gets: its annotation, or else `given`.
    pub fn introduce(&mut self, parameter: Parameter<'t>, given: Ty<'t>) -> Ty<'t> {
        let ty = parameter.annotation().map_or(given, |written| self.annotation(written));
        self.set(parameter.name(), ty.clone());
        ty
    }

    pub fn set(&mut self, name: Name<'t>, ty: Ty<'t>) {
        if let Some(local) = self.variables.local(name) {
            self.flow.assign(local, ty);
        }
    }

    pub fn variable(&self, name: Name<'t>) -> Ty<'t> {
        self.local(name).map_or(Ty::UNKNOWN, |local| self.flow.local(local))
    }

    /// The `self` of `self.field` is no use of a variable.
    fn local(&self, name: Name<'t>) -> Option<Local> {
        self.variables.local(name).or((name.text == Word::SelfValue.text()).then_some(SELF))
    }

    pub fn assignment(&mut self, target: Parameter<'t>, value: Expr<'t>) -> Ty<'t> {
        let name = target.name();
        let Some(local) = self.variables.local(name) else { return self.expression(value) };
        if let Some(written) = target.annotation() {
            let declared = self.annotation(written);
            self.checked(value, &declared, &Target::Annotated(name, written));
            self.flow.assign(local, declared.clone());
            return declared;
        }
        let ty = match self.declared_type(local) {
            Some((declared, target)) => {
                let found = self.checked(value, &declared, &target);
                self.within(&declared, &found)
            }
            None => self.expression(value),
        };
        // Such a `nil` only holds the place of what a block will assign.
        let is_placeholder = ty.is_nil() && self.variables.all[local].assigned_in_block;
        let held = if is_placeholder { Ty::Dynamic(Reason::ControlFlow) } else { ty.clone() };
        self.flow.assign(local, held);
        ty
    }

    /// That of a local which was declared with `name :: Type :=`. A parameter's annotation says
    /// only what it starts as.
    fn declared_type(&self, local: Local) -> Option<(Ty<'t>, Target<'t>)> {
        let written = self.variables.all[local].annotation?;
        let declaration = written.node().parent()?;
        let is_local = Expr::cast(declaration.parent()?).is_some_and(|it| it.as_block().is_none());
        let target = Target::Local(Parameter::cast(declaration)?.name(), written);
        is_local.then(|| (self.annotation(written), target))
    }

    /// The members of `declared` that a value of type `found` may be.
    fn within(&self, declared: &Ty<'t>, found: &Ty<'t>) -> Ty<'t> {
        let Ty::Union(members, _) = declared else { return declared.clone() };
        let possible = members.iter().filter(|it| self.types.fit(found, it) != Fit::No).cloned();
        let is_declared = matches!(found, Ty::Union(_, Evidence::Declared));
        match self
            .types
            .union(possible, if is_declared { Evidence::Declared } else { Evidence::Inferred })
        {
            Ty::Never | Ty::Dynamic(_) => Ty::UNKNOWN,
            some => some,
        }
    }

    pub fn field(&mut self, holder: Expr<'t>, name: Name<'t>) -> Ty<'t> {
        let ty = self.expression(holder);
        let declared = match &ty {
            _ if holder.is_self() => self.own_field(name),
            Ty::Instance(class, ..) => self.field_of(&ty, *class, Side::Instance, name.text),
            _ => return Ty::Dynamic(Reason::DynamicReceiver),
        };
        declared.map_or(Ty::Dynamic(Reason::UnannotatedField), |(ty, _)| ty)
    }

    pub fn field_assignment(&mut self, name: Name<'t>, value: Expr<'t>) -> Ty<'t> {
        let declared = self.own_field(name);
        let found = match &declared {
            Some((declared, target)) => self.checked(value, declared, target),
            None => self.expression(value),
        };
        let path = Path { root: SELF, steps: vec![Step::Field(name.text)] };
        self.flow.forget_below(&path);
        if let Some((declared @ Ty::Union(..), _)) = &declared {
            self.flow.narrow(&path, self.within(declared, &found));
        }
        found
    }

    fn own_field(&self, name: Name<'t>) -> Option<(Ty<'t>, Target<'t>)> {
        let (class, side) = (self.owner.class?, self.owner.side_of_field(name.text));
        self.field_of(&self.types.own_instance(class), class, side, name.text)
    }

    /// The declared type of a field of `holder`, whose class is `class`.
    pub fn field_of(
        &self,
        holder: &Ty<'t>,
        class: KnownClass<'t>,
        side: Side,
        name: &str,
    ) -> Option<(Ty<'t>, Target<'t>)> {
        let (owner, field) = class.field(side, name)?;
        let declared = self.types.resolve(field.annotation.as_ref()?, Scope::of(owner));
        let arguments = self.types.arguments_for(holder, owner).unwrap_or_default();
        let bindings = Bindings::of(&owner.header.type_parameters, &arguments, Evidence::Declared);
        let ty = self.types.substitute(&declared, &bindings.with_self(holder.clone()));
        Some((ty, Target::Field(owner, field)))
    }

    fn is_getter(&self, receiver: Expr<'t>, message: &Message<'t>) -> bool {
        let class = self.owner.class.filter(|_| receiver.is_self());
        let member = class.and_then(|it| self.types.member(it, self.owner.side, &message.selector));
        member.is_some_and(|it| matches!(it.method.origin, Origin::Getter(_)))
    }

    /// `None` unless a test of `expression` says something about its next use.
    pub fn path(&self, mut expression: Expr<'t>) -> Option<Path<'t>> {
        let mut steps = Vec::new();
        while steps.len() <= LONGEST_PATH {
            let (inner, step) = match expression.kind() {
                ExprKind::Variable(name) => {
                    return Some(Path { root: self.local(name)?, steps });
                }
                ExprKind::Assign(target, _) if steps.is_empty() => {
                    return Some(Path { root: self.variables.local(target.name())?, steps });
                }
                ExprKind::Field(holder, name) => (holder, Step::Field(name.text)),
                ExprKind::Send(receiver, message) if self.is_getter(receiver, &message) => {
                    (receiver, Step::Field(message.node.text()))
                }
                ExprKind::Send(receiver, message) if message.arguments.is_empty() => {
                    (receiver, Step::Message(message.node.text()))
                }
                _ => return None,
            };
            steps.insert(0, step);
            expression = inner;
        }
        None
    }
}
