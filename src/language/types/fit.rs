//! Whether a value of one type may go where another is declared.

use super::{Evidence, Response, Standard, Ty, Types, holds_all};
use crate::language::index::{KnownClass, KnownProtocol, MethodInterface};
use crate::language::syntax::Side;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Fit {
    /// No value of the type fits.
    No,
    /// Some do, and some do not.
    Partly,
    /// All do, or too little is known to object.
    Yes,
}

impl From<bool> for Fit {
    fn from(fits: bool) -> Self {
        if fits { Self::Yes } else { Self::No }
    }
}

impl<'t> Types<'t> {
    pub fn fit(&self, actual: &Ty<'t>, expected: &Ty<'t>) -> Fit {
        let each = |parts: &[Ty<'t>]| Vec::from_iter(parts.iter().map(|it| self.fit(actual, it)));
        match (actual, expected) {
            (Ty::Symbol(one), Ty::Symbol(other)) => (one == other).into(),
            _ if actual == expected || is_anything(expected) => Fit::Yes,
            (Ty::Dynamic(_) | Ty::Never | Ty::Parameter(..) | Ty::ParameterClass(_), _)
            | (_, Ty::Dynamic(_) | Ty::Parameter(..) | Ty::ParameterClass(_)) => Fit::Yes,
            (Ty::Union(members, _), _) if holds_all(expected.members(), members) => Fit::Yes,
            (Ty::Union(members, evidence), _) => {
                let fits: Vec<_> = members.iter().map(|it| self.fit(it, expected)).collect();
                match (fits.iter().min(), fits.iter().max()) {
                    (_, Some(Fit::No)) => Fit::No,
                    (Some(Fit::Yes), _) => Fit::Yes,
                    _ if *evidence == Evidence::Inferred => Fit::Yes,
                    _ => Fit::Partly,
                }
            }
            (_, Ty::Union(members, _)) if members.contains(actual) => Fit::Yes,
            (_, Ty::Union(members, _)) => each(members).into_iter().max().unwrap_or(Fit::No),
            (_, Ty::Intersection(parts)) => each(parts).into_iter().min().unwrap_or(Fit::Yes),
            (Ty::Intersection(parts), _) => {
                parts.iter().map(|part| self.fit(part, expected)).max().unwrap_or(Fit::Yes)
            }
            (_, Ty::Never) => Fit::No,
            (_, Ty::Protocol(protocol, _)) if self.lacks(actual, *protocol).is_empty() => Fit::Yes,
            _ if is_anything(actual) => Fit::Partly,
            (Ty::Protocol(..), _) => Fit::Partly,
            (_, Ty::Protocol(..)) => Fit::No,
            (Ty::Symbol(symbol), Ty::SymbolExcept(excluded)) => (!excluded.contains(symbol)).into(),
            (Ty::SymbolExcept(excluded), Ty::Symbol(it)) if excluded.contains(it) => Fit::No,
            (_, Ty::Symbol(_) | Ty::SymbolExcept(_)) => {
                match self.class_of(actual) == self.class(Standard::Symbol) {
                    true if matches!(expected, Ty::Symbol(_)) => Fit::Partly,
                    is_symbol => is_symbol.into(),
                }
            }
            (Ty::Class(class), Ty::Class(wanted)) => self.fit_of_classes(*class, *wanted),
            (_, Ty::Class(_)) => self.is_any_class(actual).into(),
            (_, Ty::Instance(wanted, arguments, _)) => match self.arguments_for(actual, *wanted) {
                Some(found) => self.arguments_fit(*wanted, &found, arguments).into(),
                None => {
                    self.class_of(actual).map_or(Fit::Yes, |it| self.fit_of_classes(it, *wanted))
                }
            },
        }
    }

    fn fit_of_classes(&self, class: KnownClass<'t>, wanted: KnownClass<'t>) -> Fit {
        if self.inherits(class, wanted) || self.forwards(class, Side::Instance) {
            Fit::Yes
        } else if !self.inherits(wanted, class) {
            (!wanted.is_complete()).into()
        } else if stands_for_subclasses(class) || Standard::Character.is(wanted) {
            Fit::Yes
        } else {
            Fit::Partly
        }
    }

    /// Values never change, so a `List(Integer)` is a `List(Number)`.
    fn arguments_fit(&self, class: KnownClass<'t>, found: &[Ty<'t>], wanted: &[Ty<'t>]) -> bool {
        let fits = |(found, wanted)| self.fit(found, wanted) != Fit::No;
        let is_block = Standard::Block.is(class);
        match (found, wanted) {
            ([], _) | (_, []) => true,
            _ if found.len() != wanted.len() => !is_block && !Standard::Tuple.is(class),
            ([takes @ .., answers], [given @ .., result]) if is_block => {
                given.iter().zip(takes).all(fits) && (result.is_nil() || fits((answers, result)))
            }
            _ => found.iter().zip(wanted).all(fits),
        }
    }

    /// The methods of `protocol` that a value of this type is sure to lack.
    pub fn lacks(&self, ty: &Ty<'t>, protocol: KnownProtocol<'t>) -> Vec<&'t MethodInterface> {
        let lacks = |method: &&MethodInterface| {
            let receiver = match (method.side, ty) {
                (Side::Instance, _) => ty.clone(),
                (Side::Class, Ty::Instance(class, ..)) => Ty::Class(*class),
                (Side::Class, _) => return false,
            };
            matches!(self.respond(&receiver, &method.selector), Response::Missing)
        };
        let all = protocol.lineage().into_iter().flat_map(|it| it.interface.methods());
        all.filter(lacks).collect()
    }
}

fn is_anything(ty: &Ty<'_>) -> bool {
    ty.is(Standard::Object) || ty.is(Standard::ProtoObject)
}

/// Whether it is a standard class such as `Number` or `Collection`. The library answers those
/// where it cannot say which subclass, so they are given the benefit of the doubt.
pub(super) fn stands_for_subclasses(class: KnownClass<'_>) -> bool {
    let modifiers = class.header.modifiers;
    class.in_stdlib()
        && !Standard::Object.is(class)
        && !Standard::ProtoObject.is(class)
        && (modifiers.is_abstract || !modifiers.sealed || Standard::Binary.is(class))
}
