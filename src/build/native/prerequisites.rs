//! The behaviours and parse transforms of a module, which the compiler loads while it compiles it.

use std::collections::{BTreeSet, HashMap};

use super::module::Module;
use super::scan::Scans;
use crate::build::foreign::Installation;
use crate::language::UnitKind;
use crate::store::Digest;

/// Those that are OTP's are left out.
pub struct Prerequisites {
    /// As indexes into the build's modules.
    pub modules: BTreeSet<usize>,
    /// The keys of the Hex packages that hold the others.
    pub packages: Vec<Digest>,
    /// Whether one is a transform, which may read anything and call any module.
    pub has_transform: bool,
}

impl Prerequisites {
    pub fn are_empty(&self) -> bool {
        self.modules.is_empty() && self.packages.is_empty()
    }
}

pub fn of_all(modules: &[Module<'_>], scans: &Scans, hex: &Installation<'_>) -> Vec<Prerequisites> {
    // The tests come last, and their copy of a module must not hide the package's own.
    let named = modules.iter().enumerate().rev().map(|(at, module)| (&module.file.module, at));
    let by_name: HashMap<&String, usize> = named.collect();
    let of = |(index, module): (usize, &Module<'_>)| {
        let is_visible = |&found: &usize| match modules[found].kind {
            UnitKind::Library | UnitKind::Stdlib => true,
            UnitKind::DevLibrary => module.kind != UnitKind::Library,
            UnitKind::Tests => module.kind == UnitKind::Tests,
        };
        let find =
            |name: &String| by_name.get(name).copied().filter(|at| *at != index && is_visible(at));
        let scan = scans.of(module);
        let names = || scan.transforms.iter().chain(&scan.behaviours);
        let is_users = |name: &String| find(name).is_some() || hex.key_of(name).is_some();
        Prerequisites {
            modules: names().filter_map(find).collect(),
            packages: names().filter_map(|name| hex.key_of(name)).collect(),
            has_transform: scan.transforms.iter().any(is_users),
        }
    };
    modules.iter().enumerate().map(of).collect()
}
