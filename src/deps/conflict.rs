//! Explains a version conflict by listing which package requires what.

use std::collections::{BTreeMap, BTreeSet, VecDeque};

use semver::Version;

use super::key::{Edge, Key, Purpose};
use super::resolver::{Resolver, SolverLog};
use super::solver::Link;
use crate::diagnostics::{Diagnostic, Error, Label, Place};

const MAX_LINES: usize = 30;
const MAX_LABELS: usize = 3;
const MAX_VERSIONS: usize = 8;

/// Some versions of a package, which all have the same requirement.
struct Step<'a> {
    from: &'a Key,
    versions: BTreeSet<&'a Version>,
    edge: &'a Edge,
}

pub fn explain(resolver: &Resolver<'_>, links: &[Link<Key>]) -> Error {
    let log = std::mem::take(&mut *resolver.log());
    let steps = steps(&log, links);
    let mut lines: Vec<String> = steps.iter().map(Step::describe).collect();
    if lines.len() > MAX_LINES {
        lines.splice(MAX_LINES / 2..lines.len() - MAX_LINES / 2, ["…".to_owned()]);
    }
    let unmet =
        steps.iter().rev().find_map(|step| Some((step, available_instead(resolver, step.edge)?)));
    let is_contested = |step: &&Step<'_>| {
        steps.iter().any(|other| other.edge.to == step.edge.to && other.from != step.from)
    };
    let (title, help, step) = match unmet {
        Some((step, help)) => {
            let Edge { to, requirement, .. } = step.edge;
            (format!("no version of {to} matches {requirement}"), help, Some(step))
        }
        None => {
            let step = steps.iter().find(is_contested).or(steps.last());
            let name = step.map_or("a package".to_owned(), |step| step.edge.to.to_string());
            let title = format!("conflict: no version of {name} satisfies every requirement");
            (title, "loosen one of these requirements".to_owned(), step)
        }
    };
    // The caret belongs in a manifest that the user can edit.
    let own_sources = || resolver.workspace.members.iter().flat_map(|member| &member.layers);
    let mut places = step.into_iter().chain(&steps).filter_map(|step| step.edge.place.clone());
    let place = places.clone().find(|place| own_sources().any(|own| own.name == place.source.name));
    let place = place.or(places.next());
    let labels = step.map(|step| other_requirements(&steps, &step.edge.to, place.as_ref()));
    let problem = Diagnostic::error(format!("{title}\n  {}", lines.join("\n  "))).with_help(help);
    Diagnostic { place, labels: labels.unwrap_or_default(), ..problem }.into()
}

/// The lines of manifests that require `package`, but for the one that is `shown` already.
fn other_requirements(steps: &[Step<'_>], package: &Key, shown: Option<&Place>) -> Vec<Label> {
    let position = |place: &Place| (place.source.name.clone(), place.span.start);
    let mut seen = BTreeSet::from_iter(shown.map(position));
    let labels = steps.iter().filter(|step| step.edge.to == *package).filter_map(|step| {
        let place = step.edge.place.clone().filter(|place| seen.insert(position(place)))?;
        Some(Label { place, text: format!("also required here, by {}", step.from) })
    });
    labels.take(MAX_LABELS).collect()
}

/// In order of distance from the workspace.
fn steps<'a>(log: &'a SolverLog, links: &'a [Link<Key>]) -> Vec<Step<'a>> {
    let mut steps = Vec::new();
    let mut waiting = VecDeque::from([&Key::Workspace]);
    let mut seen = BTreeSet::new();
    while let Some(from) = waiting.pop_front() {
        let mut groups: BTreeMap<(&Key, String), Step<'a>> = BTreeMap::new();
        for link in links.iter().filter(|link| link.from == *from) {
            let tried = log.edges.get(from).into_iter().flatten();
            for (version, edges) in tried.filter(|(version, _)| link.versions.contains(version)) {
                for edge in edges.iter().filter(|edge| edge.to == link.to) {
                    let step = Step { from, versions: BTreeSet::new(), edge };
                    let group = groups.entry((&edge.to, edge.requirement.to_string()));
                    group.or_insert(step).versions.insert(version);
                }
            }
        }
        waiting.extend(groups.keys().map(|(to, _)| *to).filter(|to| seen.insert(*to)));
        steps.extend(groups.into_values().filter(|_| *from != Key::Workspace));
    }
    steps
}

impl Step<'_> {
    fn describe(&self) -> String {
        let Self { from, versions, edge: Edge { to, requirement, purpose, .. } } = self;
        let from = match from {
            Key::Tests(_) => from.to_string(),
            _ => format!("{from} {}", list(versions.iter().copied())),
        };
        let verb = match purpose {
            Purpose::Required => "requires",
            Purpose::Optional => "optionally requires",
        };
        format!("{from} {verb} {to} {requirement}").trim_end().to_owned()
    }
}

/// If no version meets the requirement of `edge`, advice that lists those that exist.
fn available_instead(resolver: &Resolver<'_>, edge: &Edge) -> Option<String> {
    let candidates = resolver.candidates(&edge.to).ok()?;
    let (yanked, offered): (Vec<_>, Vec<_>) = candidates.iter().partition(|c| c.yanked);
    let offered: BTreeSet<&Version> = offered.iter().map(|candidate| &candidate.version).collect();
    let mut usable = offered.iter().copied().chain(resolver.locked_version(&edge.to));
    if usable.any(|version| edge.requirement.admits(version)) {
        return None;
    }
    let available = format!("available: {}", list(offered.iter().copied()));
    Some(match (yanked.iter().find(|c| edge.requirement.admits(&c.version)), offered.last()) {
        (Some(yanked), _) => format!("{} was yanked; {available}", yanked.version),
        (_, None) => "it has no releases to choose from".to_owned(),
        (_, Some(newest)) if offered.iter().all(|version| !version.pre.is_empty()) => {
            format!(r#"only pre-releases exist: ask for one by name, as in "~> {newest}""#)
        }
        _ => available,
    })
}

fn list<'a>(versions: impl Iterator<Item = &'a Version>) -> String {
    let mut texts: Vec<String> = versions.map(Version::to_string).collect();
    if texts.len() > MAX_VERSIONS {
        texts.splice(1..texts.len() - MAX_VERSIONS + 2, ["…".to_owned()]);
    }
    texts.join(", ")
}
