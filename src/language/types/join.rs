//! Unions: declared ones, and those that inference makes where two paths meet.

use super::{Evidence, Reason, Standard, Ty, Types};

/// An inferred union of more would say too little to be worth its cost.
const MOST_INFERRED: usize = 16;
/// Building a union compares each member with the others.
const MOST_DECLARED: usize = 1000;

impl<'t> Types<'t> {
    /// The type of a value that is one or the other.
    pub fn join(&self, one: &Ty<'t>, other: &Ty<'t>) -> Ty<'t> {
        match (one, other) {
            (Ty::Never, it) | (it, Ty::Never) => return it.clone(),
            (it @ Ty::Dynamic(_), _) | (_, it @ Ty::Dynamic(_)) => return it.clone(),
            _ if one == other => return one.clone(),
            _ => {}
        }
        let holds = |all: &Ty<'t>, some: &Ty<'t>| {
            !some.is_inferred_union() && holds_all(all.members(), some.members())
        };
        if holds(one, other) || holds(other, one) {
            return if holds(one, other) { one.clone() } else { other.clone() };
        }
        self.union(one.members().iter().chain(other.members()).cloned(), Evidence::Inferred)
    }

    pub fn join_all(&self, all: impl IntoIterator<Item = Ty<'t>>) -> Ty<'t> {
        all.into_iter().fold(Ty::Never, |so_far, next| self.join(&so_far, &next))
    }

    pub fn union(&self, all: impl IntoIterator<Item = Ty<'t>>, evidence: Evidence) -> Ty<'t> {
        let most = if evidence == Evidence::Declared { MOST_DECLARED } else { MOST_INFERRED };
        let mut members: Vec<Ty<'t>> = Vec::new();
        for ty in all {
            for member in ty.members() {
                if member.is_dynamic() {
                    return member.clone();
                }
                let mut new = member.clone();
                let mut place = members.len();
                while let Some((at, both)) = (members.iter().enumerate())
                    .find_map(|(at, old)| Some((at, self.as_one(old, &new, evidence)?)))
                {
                    members.remove(at);
                    (new, place) = (both, place.min(at));
                }
                members.insert(place, new);
                if members.len() > most {
                    return Ty::Dynamic(Reason::ControlFlow);
                }
            }
        }
        match &members[..] {
            [] => Ty::Never,
            [only] => only.clone(),
            _ => Ty::Union(members.into(), evidence),
        }
    }

    /// The one type that stands for two members of a union, if there is one.
    fn as_one(&self, one: &Ty<'t>, other: &Ty<'t>, evidence: Evidence) -> Option<Ty<'t>> {
        use Ty::{Instance, Symbol, SymbolExcept};
        Some(match (one, other) {
            (Symbol(a), Symbol(b)) => return (a == b).then(|| one.clone()),
            _ if one == other => one.clone(),
            (SymbolExcept(all), Symbol(symbol)) | (Symbol(symbol), SymbolExcept(all)) => {
                self.symbols_except(all.iter().filter(|it| *it != symbol).cloned())
            }
            (Instance(a, these, _), Instance(b, those, _)) if a == b => {
                let is_alike = these.len() == those.len() && !Standard::Block.is(*a);
                let pairs = these.iter().zip(those.iter()).take_while(|_| is_alike);
                Ty::instance(*a, pairs.map(|(a, b)| self.join(a, b)).collect(), Evidence::Inferred)
            }
            _ if [one, other].iter().all(|it| it.is(Standard::True) || it.is(Standard::False)) => {
                self.of(Standard::Boolean)
            }
            _ if evidence == Evidence::Declared => return None,
            _ if self.includes(one, other) => one.clone(),
            _ if self.includes(other, one) => other.clone(),
            _ => return None,
        })
    }

    /// Whether `wide` is a class without type arguments, from which that of `narrow` inherits.
    fn includes(&self, wide: &Ty<'t>, narrow: &Ty<'t>) -> bool {
        matches!(wide, Ty::Instance(class, arguments, _) if arguments.is_empty()
            && self.class_of(narrow).is_some_and(|it| self.inherits(it, *class)))
    }

    /// The same type, with nothing in it declared.
    pub fn as_inferred(&self, ty: &Ty<'t>) -> Ty<'t> {
        let parts = || ty.parts().iter().map(|part| self.as_inferred(part));
        match ty {
            Ty::Instance(class, ..) => Ty::instance(*class, parts().collect(), Evidence::Inferred),
            Ty::Union(..) => self.union(parts(), Evidence::Inferred),
            _ => ty.clone(),
        }
    }
}

/// Each search goes on from the last, since parts of one union keep its order.
pub fn holds_all<'t>(all: &[Ty<'t>], some: &[Ty<'t>]) -> bool {
    let mut from = 0;
    some.iter().all(|wanted| {
        let found = (from..all.len()).chain(0..from).find(|at| all[*at] == *wanted);
        found.inspect(|at| from = *at).is_some()
    })
}
