//! What is left of a type on each side of a test.

use smol_str::SmolStr;

use super::{Evidence, Response, Standard, Ty, Types};
use crate::language::index::KnownClass;
use crate::language::syntax::Selector;

/// Longer lists of what a symbol is not are dropped.
const MOST_EXCLUDED: usize = 32;

#[derive(Clone)]
pub enum Test<'t> {
    KindOf(KnownClass<'t>),
    IsSymbol(SmolStr),
    RespondsTo(Selector),
}

impl<'t> Test<'t> {
    /// The test that only the values of `ty` pass.
    pub fn for_type(ty: &Ty<'t>) -> Option<Self> {
        match ty {
            Ty::Instance(class, ..) => Some(Self::KindOf(*class)),
            Ty::Symbol(symbol) => Some(Self::IsSymbol(symbol.clone())),
            _ => None,
        }
    }
}

impl<'t> Types<'t> {
    /// The values of `ty` that pass, and those that fail.
    pub fn split(&self, ty: &Ty<'t>, test: &Test<'t>) -> (Ty<'t>, Ty<'t>) {
        let Ty::Union(members, evidence) = ty else { return self.split_member(ty, test) };
        let (passing, failing): (Vec<_>, Vec<_>) =
            members.iter().map(|member| self.split_member(member, test)).unzip();
        (self.reunite(passing, *evidence), self.reunite(failing, *evidence))
    }

    /// Symbols that came from one union differ already. Comparing them again for each arm of a
    /// long `match:` would be cubic.
    fn reunite(&self, mut parts: Vec<Ty<'t>>, evidence: Evidence) -> Ty<'t> {
        parts.retain(|part| *part != Ty::Never);
        match parts.len() > 2 && parts.iter().all(|it| matches!(it, Ty::Symbol(_)) || it.is_nil()) {
            true => Ty::Union(parts.into(), evidence),
            false => self.union(parts, evidence),
        }
    }

    fn split_member(&self, ty: &Ty<'t>, test: &Test<'t>) -> (Ty<'t>, Ty<'t>) {
        let (all, none) = ((ty.clone(), Ty::Never), (Ty::Never, ty.clone()));
        let some = |passing| (passing, ty.clone());
        match (test, ty) {
            (_, Ty::Never) => none,
            (Test::RespondsTo(selector), _) => match self.respond(ty, selector) {
                Response::Found(_) => all,
                Response::Missing if self.class_of(ty).is_some_and(is_final) => none,
                _ => some(Ty::UNKNOWN),
            },
            (Test::IsSymbol(symbol), Ty::Symbol(own)) => {
                [none, all][usize::from(own == symbol)].clone()
            }
            (Test::IsSymbol(symbol), Ty::SymbolExcept(excluded)) if excluded.contains(symbol) => {
                none
            }
            (Test::IsSymbol(symbol), Ty::SymbolExcept(excluded)) => {
                let excluded = excluded.iter().chain([symbol]).cloned();
                (Ty::Symbol(symbol.clone()), self.symbols_except(excluded))
            }
            (Test::IsSymbol(symbol), _) if ty.is(Standard::Symbol) => {
                (Ty::Symbol(symbol.clone()), self.symbols_except([symbol.clone()]))
            }
            (Test::IsSymbol(symbol), _) => {
                match self.class_of(ty).zip(self.class(Standard::Symbol)) {
                    Some((class, symbols)) if !self.inherits(symbols, class) => none,
                    _ => some(Ty::Symbol(symbol.clone())),
                }
            }
            (Test::KindOf(wanted), _) => match self.class_of(ty) {
                Some(class) if self.inherits(class, *wanted) => all,
                Some(class) if Standard::Boolean.is(class) && self.inherits(*wanted, class) => {
                    let other =
                        if Standard::True.is(*wanted) { Standard::False } else { Standard::True };
                    (Ty::bare(*wanted), self.of(other))
                }
                Some(class) if !self.inherits(*wanted, class) && class.is_complete() => none,
                None if Standard::Object.is(*wanted) => some(ty.clone()),
                _ => some(Ty::bare(*wanted)),
            },
        }
    }

    pub(super) fn symbols_except(&self, excluded: impl IntoIterator<Item = SmolStr>) -> Ty<'t> {
        let excluded: Vec<_> = excluded.into_iter().collect();
        match excluded.len() {
            1..=MOST_EXCLUDED => Ty::SymbolExcept(excluded.into()),
            _ => self.of(Standard::Symbol),
        }
    }
}

fn is_final(class: KnownClass<'_>) -> bool {
    class.header.modifiers.sealed && !super::fit::stands_for_subclasses(class)
}
