//! Which units a unit sees, and by what route.

use std::collections::{BTreeMap, VecDeque};

use super::{Unit, UnitKind};

/// How one unit comes to see another. Nearer definitions hide farther ones.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Reach {
    Own,
    Stdlib,
    Direct,
    /// Only through this direct dependency.
    Through(usize),
}

pub fn reach_from(units: &[Unit], start: usize) -> BTreeMap<usize, Reach> {
    let mut reach = BTreeMap::from([(start, Reach::Own)]);
    let mut queue = VecDeque::from([(start, Reach::Own)]);
    while let Some((unit, via)) = queue.pop_front() {
        let mut dependencies = units[unit].dependencies.clone();
        dependencies.sort_by_key(|&dependency| &units[dependency].package);
        for dependency in dependencies {
            let next = match via {
                Reach::Own if units[dependency].package == units[start].package => Reach::Own,
                Reach::Own => Reach::Direct,
                Reach::Through(_) => via,
                _ => Reach::Through(unit),
            };
            let known = reach.get(&dependency);
            if known.is_none() || next == Reach::Direct && matches!(known, Some(Reach::Through(_)))
            {
                reach.insert(dependency, next);
                queue.push_back((dependency, next));
            }
        }
    }
    if let Some(stdlib) = units.iter().position(|unit| unit.kind == UnitKind::Stdlib) {
        reach.entry(stdlib).or_insert(Reach::Stdlib);
    }
    reach
}
