//! Which edition each package of a graph is read in.

use std::collections::HashMap;

use crate::deps::Graph;
use crate::diagnostics::{Diagnostic, Place};
use crate::language::syntax::Edition;
use crate::project::Project;

/// What the dependency entries of a graph say, by the package that they name.
pub struct Editions<'a>(HashMap<&'a str, Vec<&'a (Edition, Place)>>);

impl<'a> Editions<'a> {
    pub fn of(graph: &'a Graph) -> Self {
        let mut all: HashMap<_, Vec<_>> = HashMap::new();
        // The root comes first, so that it can overrule its dependencies.
        let others = (0..graph.packages.len()).filter(|at| *at != graph.root);
        for at in [graph.root].into_iter().chain(others) {
            let manifest = &graph.packages[at].project.manifest;
            let own = manifest.dev_dependencies.iter().chain(&manifest.patches);
            for entry in manifest.dependencies.iter().chain(own.filter(|_| at == graph.root)) {
                all.entry(entry.name.as_str()).or_default().extend(&entry.edition);
            }
        }
        Self(all)
    }

    /// The package's own word, or else the first entry's. `None` if nobody names one.
    pub fn choose(&self, project: &Project) -> Option<Edition> {
        let entry = self.entries(project).first().map(|(edition, _)| *edition);
        project.manifest.package.edition.or(entry)
    }

    /// A warning for each entry that is overruled.
    pub fn disagreements(&self, project: &Project) -> impl Iterator<Item = Diagnostic> {
        let chosen = self.choose(project);
        let overruled = self.entries(project).iter().filter(move |(it, _)| Some(*it) != chosen);
        overruled.filter_map(move |(edition, place)| {
            let (name, chosen) = (project.name(), chosen?.text());
            let by = match project.manifest.package.edition {
                Some(_) => "its own manifest",
                None => "another entry",
            };
            let text =
                format!("{name} is not read in edition {}: {by} says {chosen}", edition.text());
            Some(Diagnostic::warning(text).at(place.clone()).with_help("remove this `edition`"))
        })
    }

    fn entries(&self, project: &Project) -> &[&'a (Edition, Place)] {
        self.0.get(project.name().as_str()).map_or(&[], Vec::as_slice)
    }
}
