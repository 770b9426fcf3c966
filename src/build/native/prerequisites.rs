//! The modules that the compiler loads while it compiles another: behaviours, parse transforms,
//! and what those transforms call.

use std::collections::{BTreeSet, HashMap};

use super::module::Module;
use crate::build::hex::Installation;
use crate::compiler::UnitKind;
use crate::store::Digest;

pub struct Prerequisites {
    /// Those that it names, as indexes into the build's modules.
    pub direct: BTreeSet<usize>,
    pub all: BTreeSet<usize>,
    pub loads_user_code: bool,
    /// Covers the module and all of them.
    pub input: Digest,
}

pub fn of_all(modules: &[Module<'_>], hex: &Installation<'_>) -> Vec<Prerequisites> {
    // The tests come last, and their copy of a module must not hide the package's own.
    let named = modules.iter().enumerate().rev().map(|(at, module)| (&module.file.module, at));
    let by_name: HashMap<&String, usize> = named.collect();
    let of = |(index, module): (usize, &Module<'_>)| {
        let mut in_hex = Vec::new();
        let mut find = |name: &String| {
            in_hex.extend(hex.key_of(name));
            let is_visible = |&found: &usize| match modules[found].kind {
                UnitKind::Library | UnitKind::Stdlib => true,
                UnitKind::DevLibrary => module.kind != UnitKind::Library,
                UnitKind::Tests => module.kind == UnitKind::Tests,
            };
            by_name.get(name).copied().filter(|found| *found != index && is_visible(found))
        };
        let mut waiting: Vec<usize> = module.transforms().filter_map(&mut find).collect();
        let behaviours = module.behaviours().filter_map(&mut find);
        let direct: BTreeSet<usize> = behaviours.chain(waiting.clone()).collect();
        let mut all = BTreeSet::new();
        while let Some(next) = waiting.pop() {
            if all.insert(next) {
                let used = modules[next].calls().into_iter().chain(modules[next].transforms());
                waiting.extend(used.filter_map(&mut find));
            }
        }
        all.extend(&direct);
        let digests = [index].into_iter().chain(all.clone()).map(|at| &modules[at].digest);
        let digests = digests.chain(&in_hex);
        let input = Digest::of_parts(digests.map(Digest::as_bytes));
        Prerequisites { loads_user_code: !in_hex.is_empty() || !all.is_empty(), direct, all, input }
    };
    modules.iter().enumerate().map(of).collect()
}
