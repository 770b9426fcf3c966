//! The requirement grammar against a table, and the solver against brute force.

use std::collections::BTreeMap;

use beamtalk::solver::{self, Catalogue, Need, Outcome};
use beamtalk::{Diagnostic, Requirement, Result, Versions};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use semver::Version;

#[test]
fn requirements_mean_what_they_mean_to_hex() {
    for (text, admitted, refused) in [
        ("1.2.3", "1.2.3 1.2.3+build", "1.2.4 1.2.3-rc.1"),
        ("~> 2.1", "2.1.0 2.9.9", "2.0.9 3.0.0-0 3.0.0"),
        ("~>2.1.3", "2.1.3 2.1.9", "2.1.2 2.2.0-rc.1"),
        ("~> 0.3", "0.9.0", "1.0.0"),
        ("~> 2.0-rc.2", "2.0.0-rc.2 2.5.0", "2.0.0-rc.1"),
        (">= 1.0.0 and < 2.0.0 or == 3.0.0", "1.5.0 3.0.0", "2.0.0 3.0.1"),
        ("> 1.0.0 and <= 2.0.0 and != 1.5.0", "2.0.0", "1.0.0 1.5.0"),
    ] {
        let admits =
            |version| Requirement::parse(text).unwrap().admits(&Version::parse(version).unwrap());
        assert!(admitted.split(' ').all(admits) && !refused.split(' ').any(admits), "{text}");
    }
    for text in
        ["", "1", "1.2", ">= 1.2", "^1.0.0", "*", "1.0.0 and", "> 1.0.0, < 2.0.0", "(1.0.0)"]
    {
        let problem: Diagnostic = Requirement::parse(text).unwrap_err().into();
        assert!(problem.help.is_some(), "{text}");
    }
}

const PACKAGES: usize = 5;

/// For each package and each of its versions, counted from 1, what it needs.
#[derive(Debug)]
struct Registry(Vec<Vec<Vec<Need<usize>>>>);

fn version(number: usize) -> Version {
    Version::new(number as u64, 0, 0)
}

impl Catalogue for Registry {
    type Package = usize;

    fn choose(&self, package: &usize, allowed: &Versions) -> Result<Option<Version>> {
        Ok((1..=self.0[*package].len()).rev().map(version).find(|v| allowed.contains(v)))
    }

    fn needs(&self, package: &usize, version: &Version) -> Result<Vec<Need<usize>>> {
        Ok(self.0[*package][version.major as usize - 1].clone())
    }

    fn rank(&self, package: &usize) -> u8 {
        *package as u8 % 2
    }
}

impl Registry {
    fn accepts(&self, chosen: &BTreeMap<usize, Version>) -> bool {
        let is_met = |need: &Need<usize>| match chosen.get(&need.package) {
            Some(version) => need.versions.contains(version),
            None => need.optional,
        };
        chosen.get(&0) == Some(&version(1))
            && chosen.iter().all(|(p, v)| self.needs(p, v).unwrap().iter().all(is_met))
    }

    fn has_a_solution(&self) -> bool {
        (0..4usize.pow(PACKAGES as u32)).any(|code| {
            let digits = (0..PACKAGES).map(|package| (package, code >> (2 * package) & 3));
            let chosen = digits.filter(|(p, number)| (1..=self.0[*p].len()).contains(number));
            self.accepts(&chosen.map(|(package, number)| (package, version(number))).collect())
        })
    }
}

fn registries() -> impl Strategy<Value = Registry> {
    let text = "(>=|>=|<=|~>|!=|==) [1-3]\\.0\\.0( or [1-3]\\.0\\.0)?";
    let need = (0..PACKAGES, text, 0..4).prop_map(|(package, text, dice)| Need {
        package,
        versions: Requirement::parse(&text).unwrap().versions,
        optional: dice == 0,
    });
    vec(vec(vec(need, 0..4), 1..4), PACKAGES).prop_map(Registry)
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 1000,
        rng_seed: RngSeed::Fixed(4),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn the_solver_finds_a_valid_solution_exactly_when_there_is_one(registry in registries()) {
        match solver::solve(&registry, 0, version(1)).unwrap() {
            Outcome::Solved(chosen) => prop_assert!(registry.accepts(&chosen)),
            Outcome::Conflict(links) => prop_assert!(!registry.has_a_solution() && !links.is_empty()),
        }
    }

    #[test]
    fn a_requirement_that_parses_reads_back_the_same(
        text in "( ?(~>|>=|<|==|and|or|[0-9]{1,20}\\.[0-9]|\\.[0-9]|-rc|\\+b|é)){0,8}"
    ) {
        if let Ok(first) = Requirement::parse(&text) {
            prop_assert_eq!(Requirement::parse(&first.to_string()).unwrap().versions, first.versions);
        }
    }
}
