//! Chooses one version of each package, with PubGrub. It knows nothing of where they come from.

use std::collections::{BTreeMap, HashSet};
use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::ptr;

use pubgrub::{
    Dependencies, DependencyProvider, DerivationTree, External, PackageResolutionStatistics,
    PubGrubError,
};
use semver::Version;

use crate::diagnostics::{Error, Result};
use crate::project::requirement::{self, Versions};

pub trait Catalogue {
    type Package: Clone + Ord + Hash + Debug + Display;

    /// The version to try first among `allowed`.
    fn choose(&self, package: &Self::Package, allowed: &Versions) -> Result<Option<Version>>;

    fn needs(&self, package: &Self::Package, version: &Version)
    -> Result<Vec<Need<Self::Package>>>;

    /// Packages of a higher rank are decided first, so the others give way to them.
    fn rank(&self, package: &Self::Package) -> u8;
}

#[derive(Clone, Debug)]
pub struct Need<P> {
    pub package: P,
    pub versions: Versions,
    /// It applies only if something else needs the package.
    pub optional: bool,
}

pub enum Outcome<P> {
    Solved(BTreeMap<P, Version>),
    /// The needs that cannot all be met.
    Conflict(Vec<Link<P>>),
}

/// These versions of `from` need `to`.
pub struct Link<P> {
    pub from: P,
    pub versions: Versions,
    pub to: P,
}

pub fn solve<C: Catalogue>(
    catalogue: &C,
    root: C::Package,
    version: Version,
) -> Result<Outcome<C::Package>> {
    match pubgrub::resolve(&Provider(catalogue), root, version) {
        Ok(chosen) => {
            Ok(Outcome::Solved(chosen.into_iter().filter(|(_, v)| *v != absent()).collect()))
        }
        Err(PubGrubError::NoSolution(tree)) => Ok(Outcome::Conflict(links(&tree))),
        Err(
            PubGrubError::ErrorRetrievingDependencies { source, .. }
            | PubGrubError::ErrorChoosingVersion { source, .. }
            | PubGrubError::ErrorInShouldCancel(source),
        ) => Err(source),
    }
}

/// PubGrub has no optional needs, so an optional need also admits this version, meaning "absent".
fn absent() -> Version {
    requirement::lowest(0, 0)
}

struct Provider<'a, C>(&'a C);

impl<C: Catalogue> DependencyProvider for Provider<'_, C> {
    type P = C::Package;
    type V = Version;
    type VS = Versions;
    type Priority = (bool, u8, u32);
    type M = String;
    type Err = Error;

    fn prioritize(
        &self,
        package: &Self::P,
        allowed: &Versions,
        statistics: &PackageResolutionStatistics,
    ) -> Self::Priority {
        (!allowed.contains(&absent()), self.0.rank(package), statistics.conflict_count())
    }

    fn choose_version(
        &self,
        package: &Self::P,
        allowed: &Versions,
    ) -> Result<Option<Version>, Error> {
        if allowed.contains(&absent()) {
            return Ok(Some(absent()));
        }
        self.0.choose(package, allowed)
    }

    fn get_dependencies(
        &self,
        package: &Self::P,
        version: &Version,
    ) -> Result<Dependencies<Self::P, Versions, String>, Error> {
        let mut all: BTreeMap<Self::P, Versions> = BTreeMap::new();
        if *version != absent() {
            let left_out = Versions::singleton(absent());
            for need in self.0.needs(package, version)? {
                let versions = match need.optional {
                    true => need.versions.union(&left_out),
                    false => need.versions.intersection(&left_out.complement()),
                };
                let so_far = all.entry(need.package).or_insert_with(Versions::full);
                *so_far = so_far.intersection(&versions);
            }
        }
        // PubGrub does not check what a package needs of itself.
        Ok(match all.remove(package) {
            Some(own) if !own.contains(version) => Dependencies::Unavailable(String::new()),
            _ => Dependencies::Available(all.into_iter().collect()),
        })
    }
}

fn links<P: pubgrub::Package>(tree: &DerivationTree<P, Versions, String>) -> Vec<Link<P>> {
    let (mut links, mut waiting) = (Vec::new(), vec![tree]);
    // Branches are shared, and following each every time could take exponential time.
    let mut seen = HashSet::new();
    while let Some(tree) = waiting.pop() {
        match tree {
            _ if !seen.insert(ptr::from_ref(tree)) => {}
            DerivationTree::Derived(step) => waiting.extend([&*step.cause1, &*step.cause2]),
            DerivationTree::External(External::FromDependencyOf(from, versions, to, _)) => {
                links.push(Link { from: from.clone(), versions: versions.clone(), to: to.clone() });
            }
            DerivationTree::External(External::Custom(own, versions, _)) => {
                links.push(Link { from: own.clone(), versions: versions.clone(), to: own.clone() });
            }
            DerivationTree::External(_) => {}
        }
    }
    links
}
