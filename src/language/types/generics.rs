//! Type parameters: what a receiver or an argument makes of them, and putting that in their place.

use smol_str::SmolStr;

use super::resolve::SELF;
use super::{Evidence, Fit, Scope, Standard, Ty, Types};
use crate::language::index::{KnownClass, ParameterInterface};

/// Deeper than any real hierarchy, so a walk that gets this far is going round a cycle.
const DEEPEST: usize = 1000;

/// What each type parameter stands for in one send. A declared one is fixed. An inferred one is
/// widened by each argument that mentions it.
#[derive(Clone, Default, PartialEq)]
pub struct Bindings<'t>(Vec<(SmolStr, Ty<'t>, Evidence)>);

impl<'t> Bindings<'t> {
    pub fn of(parameters: &[ParameterInterface], arguments: &[Ty<'t>], evidence: Evidence) -> Self {
        let mut arguments = arguments.iter().cloned();
        let bind = |parameter: &ParameterInterface| {
            (parameter.name.as_str().into(), arguments.next().unwrap_or(Ty::UNKNOWN), evidence)
        };
        Self(parameters.iter().map(bind).collect())
    }

    pub fn with_self(mut self, receiver: Ty<'t>) -> Self {
        self.0.retain(|(name, ..)| name != SELF);
        self.0.push((SELF.into(), receiver, Evidence::Declared));
        self
    }

    pub fn get(&self, name: &str) -> Option<&Ty<'t>> {
        self.0.iter().find(|(own, ..)| own == name).map(|(_, ty, _)| ty)
    }

    fn fixed(&self, name: &str) -> Option<&Ty<'t>> {
        let found = self.0.iter().find(|(own, ..)| own == name)?;
        (found.2 == Evidence::Declared).then_some(&found.1)
    }

    /// Gives up on whatever differs from `earlier`.
    pub fn forget_changes(&mut self, earlier: &Self) {
        let changed = self.0.iter_mut().filter(|(name, ty, _)| earlier.get(name) != Some(ty));
        changed.for_each(|(_, ty, _)| *ty = Ty::UNKNOWN);
    }
}

impl<'t> Types<'t> {
    /// The class, then its known ancestors.
    pub fn lineage(&self, class: KnownClass<'t>) -> impl Iterator<Item = KnownClass<'t>> {
        let parent = |class: &KnownClass<'t>| {
            *self.superclasses.borrow_mut().entry(class.file).or_insert_with(|| class.superclass())
        };
        std::iter::successors(Some(class), parent).take(DEEPEST)
    }

    pub fn inherits(&self, class: KnownClass<'t>, ancestor: KnownClass<'t>) -> bool {
        self.lineage(class).any(|it| it == ancestor)
    }

    pub fn descends_from(&self, class: KnownClass<'t>, ancestor: Standard) -> bool {
        self.lineage(class).any(|it| ancestor.is(it))
    }

    /// The class whose instance methods a value of this type has.
    pub fn class_of(&self, ty: &Ty<'t>) -> Option<KnownClass<'t>> {
        match ty {
            Ty::Instance(class, ..) => Some(*class),
            Ty::Symbol(_) | Ty::SymbolExcept(_) => self.class(Standard::Symbol),
            Ty::Class(_) => self.class(Standard::Class),
            _ => None,
        }
    }

    /// The type arguments of `ancestor` in a value of type `ty`, if its class inherits from it.
    pub fn arguments_for(&self, ty: &Ty<'t>, ancestor: KnownClass<'t>) -> Option<Vec<Ty<'t>>> {
        let class = self.class_of(ty).filter(|class| self.inherits(*class, ancestor))?;
        let mut arguments = ty.parts().to_vec();
        if class != ancestor && ancestor.header.type_parameters.is_empty() {
            return Some(Vec::new());
        }
        for class in self.lineage(class).take_while(|it| *it != ancestor) {
            // A String is a Binary, but its elements are Strings and not bytes.
            if Standard::String.is(class) {
                return Some(vec![Ty::bare(class)]);
            }
            let header = class.header;
            let bindings = Bindings::of(&header.type_parameters, &arguments, Evidence::Declared);
            let written = header.superclass_arguments.iter();
            let resolved = written.map(|it| self.resolve(it, Scope::of(class)));
            arguments = resolved.map(|it| self.substitute(&it, &bindings)).collect();
        }
        Some(arguments)
    }

    /// The type of a result. A parameter that nothing has bound is `Dynamic`.
    pub fn substitute(&self, ty: &Ty<'t>, bindings: &Bindings<'t>) -> Ty<'t> {
        self.replace(ty, &|name, _| bindings.get(name).cloned().unwrap_or(Ty::UNKNOWN))
    }

    /// What an argument must fit. A parameter that is not fixed asks only for its bound.
    pub fn requirement(&self, ty: &Ty<'t>, bindings: &Bindings<'t>) -> Ty<'t> {
        self.replace(ty, &|name, bound| {
            let fixed = bindings.fixed(name).filter(|it| !it.is_dynamic());
            fixed.or(bound).cloned().unwrap_or(Ty::UNKNOWN)
        })
    }

    /// An annotation inside a class, where only `Self` stands for something else.
    pub fn replace_self(&self, ty: &Ty<'t>, own: &Ty<'t>) -> Ty<'t> {
        self.replace(ty, &|name, bound| match name {
            SELF => own.clone(),
            _ => Ty::Parameter(name.into(), bound.cloned().map(Into::into)),
        })
    }

    /// A protocol's annotation, as if `class` had it. A method's own type parameter gets another
    /// name if the class has one like it.
    pub(super) fn move_into(
        &self,
        class: KnownClass<'t>,
        ty: &Ty<'t>,
        bindings: &Bindings<'t>,
    ) -> Ty<'t> {
        self.replace(ty, &|name, _| match bindings.get(name) {
            Some(bound) => bound.clone(),
            None if class.header.type_parameters.iter().any(|it| it.name == name) => {
                Ty::Parameter(format!("{name}'").into(), None)
            }
            None => Ty::Parameter(name.into(), None),
        })
    }

    fn replace(&self, ty: &Ty<'t>, with: &dyn Fn(&str, Option<&Ty<'t>>) -> Ty<'t>) -> Ty<'t> {
        if !ty.any(&is_parameter) {
            return ty.clone();
        }
        let parts = || ty.parts().iter().map(|part| self.replace(part, with));
        match ty {
            Ty::Parameter(name, bound) => with(name, bound.as_deref()),
            Ty::ParameterClass(name) => self.class_object(&with(name, None)),
            Ty::Instance(class, ..) => Ty::instance(*class, parts().collect(), Evidence::Inferred),
            Ty::Protocol(protocol, _) => Ty::protocol(*protocol, parts().collect()),
            Ty::Intersection(_) => Ty::intersection(parts().collect()),
            Ty::Union(members, evidence) => {
                let parts: Vec<_> = parts().collect();
                let is_inferred =
                    members.iter().all(is_parameter) || parts.iter().any(Ty::is_inferred_union);
                self.union(parts, if is_inferred { Evidence::Inferred } else { *evidence })
            }
            _ => ty.clone(),
        }
    }

    /// The type of what `class` answers.
    fn class_object(&self, ty: &Ty<'t>) -> Ty<'t> {
        match ty {
            Ty::Class(_) => self.of(Standard::Metaclass),
            // These hold classes, metaclasses, or anything at all.
            _ if ty.is(Standard::Object) || self.is_any_class(ty) => self.of(Standard::Class),
            _ => self.class_of(ty).map_or_else(|| self.of(Standard::Class), Ty::Class),
        }
    }

    /// Whether it is `Class` or the like, which does not say which class.
    pub fn is_any_class(&self, ty: &Ty<'t>) -> bool {
        [Standard::Behaviour, Standard::Class, Standard::Metaclass].iter().any(|it| ty.is(*it))
    }

    /// Learns about the parameters in `declared` from a value of type `actual`.
    pub fn bind(&self, declared: &Ty<'t>, actual: &Ty<'t>, bindings: &mut Bindings<'t>) {
        if !declared.any(&is_parameter) {
            return;
        }
        match (declared, actual) {
            (Ty::Parameter(name, _), _) => {
                match bindings.0.iter_mut().find(|(own, ..)| own == name) {
                    Some((_, _, Evidence::Declared)) => {}
                    Some((_, so_far, _)) => *so_far = self.join(so_far, actual),
                    None => bindings.0.push((name.clone(), actual.clone(), Evidence::Inferred)),
                }
            }
            (Ty::ParameterClass(name), _) => {
                let instance = if let Ty::Class(it) = actual { Ty::bare(*it) } else { Ty::UNKNOWN };
                self.bind(&Ty::Parameter(name.clone(), None), &instance, bindings);
            }
            // In `T | Nil`, T is whatever is not nil.
            (Ty::Union(members, _), _) => {
                for part in actual.members().iter().filter(|it| !members.contains(it)) {
                    let fitting = || members.iter().filter(|it| self.fit(part, it) != Fit::No);
                    // A parameter on its own fits anything, so `List(T)` is the better guess.
                    let has_shape = fitting().any(|it| !is_parameter(it));
                    let best =
                        fitting().filter(|it| !has_shape || !is_parameter(it) || part.is_dynamic());
                    best.for_each(|member| self.bind(member, part, bindings));
                }
            }
            (_, Ty::Union(members, _)) => {
                members.iter().for_each(|member| self.bind(declared, member, bindings));
            }
            (_, Ty::Never) => {}
            _ => {
                let found = match declared {
                    Ty::Instance(class, ..) => self.arguments_for(actual, *class),
                    _ => None,
                };
                let found = found.filter(|found| found.len() == declared.parts().len());
                let mut found = found.into_iter().flatten();
                for part in declared.parts() {
                    self.bind(part, &found.next().unwrap_or(Ty::UNKNOWN), bindings);
                }
            }
        }
    }
}

pub(super) fn is_parameter(ty: &Ty<'_>) -> bool {
    matches!(ty, Ty::Parameter(..) | Ty::ParameterClass(_))
}
