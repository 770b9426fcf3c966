//! Records the requirements that the solver was given, to explain its result and its failures.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use semver::Version;

use crate::deps::key::{Edge, Key};
use crate::diagnostics::{Diagnostic, Error, Place};
use crate::naming::PackageName;

#[derive(Default)]
pub struct SolverLog {
    pub edges: BTreeMap<Key, BTreeMap<Version, Vec<Edge>>>,
    /// Who first asked for each package.
    pub(super) required_by: HashMap<Key, (Key, Edge)>,
    /// Path dependencies that were left out because their folder is missing.
    pub skipped: BTreeSet<PackageName>,
}

impl SolverLog {
    /// As in `shop → json → text`.
    pub fn chain_to(&self, key: &Key) -> String {
        let keys = std::iter::successors(Some(key), |key| Some(&self.required_by.get(key)?.0));
        let mut names: Vec<_> = keys.take_while(|key| **key != Key::Workspace).collect();
        names.reverse();
        names.iter().map(ToString::to_string).collect::<Vec<_>>().join(" → ")
    }

    /// The nearest line of a manifest on the way to `key`.
    pub fn place_of(&self, key: &Key) -> Option<Place> {
        let required_by =
            std::iter::successors(self.required_by.get(key), |(key, _)| self.required_by.get(key));
        required_by.into_iter().find_map(|(_, edge)| edge.place.clone())
    }

    /// Points a failure at the line that asked for `key`, and names the packages on the way.
    pub fn with_chain(&self, key: &Key, mut error: Error) -> Error {
        let Some(place) = self.place_of(key) else {
            return error;
        };
        let way = format!("required by: {}", self.chain_to(key));
        match error.diagnostics.as_mut_slice() {
            [only] if only.place.is_none() => {
                only.message = format!("{}\n{way}", only.message);
                only.place = Some(place);
            }
            _ => error.diagnostics.push(
                Diagnostic::error(format!("could not use the dependency {key}\n{way}"))
                    .at(place)
                    .with_help("mend the error above, or choose another version of it"),
            ),
        }
        error
    }

    pub fn edge_to(&self, key: &Key) -> Option<&Edge> {
        self.required_by.get(key).map(|(_, edge)| edge)
    }
}
