//! `deps list`, `tree`, `why` and `outdated`, which answer on stdout.

use std::collections::BTreeSet;

use super::graph::{Graph, Origin, reach};
use super::key::{Key, Location};
use super::lockfile::Lockfile;
use super::resolver::{Resolver, Unlock};
use super::sources::hex::Pin;
use crate::diagnostics::{Error, Result, suggest};
use crate::project::Context;
use crate::project::requirement::Versions;
use crate::project::workspace::Workspace;
use crate::terminal::{Ui, printable};

/// A graph as people read it.
pub struct Outline {
    items: Vec<Item>,
    /// The members that it is about.
    roots: Vec<usize>,
}

struct Item {
    name: String,
    version: String,
    origin: String,
    /// Each, with whether only tests need it.
    needs: Vec<(usize, bool)>,
    only_for_tests: bool,
}

impl Outline {
    pub fn of(graph: &Graph, workspace: &Workspace) -> Self {
        let roots: Vec<_> = workspace.selected().iter().map(|it| graph.index_of(it)).collect();
        let at_run_time = graph.closure(roots.clone());
        let in_hex = |&index: &usize| (graph.packages.len() + index, false);
        let items = graph.packages.iter().enumerate().map(|(index, node)| Item {
            name: node.project.name().to_string(),
            version: node.version().to_string(),
            origin: node.origin.to_string(),
            needs: (node.dependencies.iter().map(|&needed| (needed, false)))
                .chain(
                    node.dev_dependencies
                        .iter()
                        .filter(|_| roots.contains(&index))
                        .map(|&needed| (needed, true)),
                )
                .chain(node.native.iter().map(in_hex))
                .collect(),
            only_for_tests: !at_run_time.contains(&index),
        });
        let not_for_tests = graph.hex_of(at_run_time.clone());
        let mut plugins: Vec<&Pin> = Vec::new();
        for pin in graph.hex.iter().flat_map(|node| &node.plugins) {
            plugins.extend((!plugins.contains(&pin)).then_some(pin));
        }
        let in_plugins = |pin| {
            let position = plugins.iter().position(|other| *other == pin)?;
            Some(in_hex(&(graph.hex.len() + position)))
        };
        let item = |pin: &Pin, origin: &str, needs, only_for_tests| {
            let (name, version) = (pin.name.to_string(), pin.version.to_string());
            Item { name, version, origin: origin.to_owned(), needs, only_for_tests }
        };
        let hex = graph.hex.iter().enumerate().map(|(index, node)| {
            let needs = node.dependencies.iter().map(in_hex);
            let needs = needs.chain(node.plugins.iter().filter_map(in_plugins)).collect();
            item(&node.pin, "hex", needs, !not_for_tests.contains(&index))
        });
        let plugins = plugins.iter().map(|&pin| {
            let ships = not_for_tests.iter().any(|&at| graph.hex[at].plugins.contains(pin));
            item(pin, "hex, to build with", Vec::new(), !ships)
        });
        Self { items: items.chain(hex).chain(plugins).collect(), roots }
    }

    fn reached(&self) -> BTreeSet<usize> {
        reach(self.roots.clone(), |at| self.items[at].needs.iter().map(|need| need.0).collect())
    }

    pub fn list(&self, ui: &Ui) {
        let others = self.reached().into_iter().filter(|index| !self.roots.contains(index));
        let mut rows: Vec<_> = others
            .map(|index| {
                let item = &self.items[index];
                let origin = format!("({}){}", item.origin, dev_mark(item.only_for_tests));
                [item.name.clone(), item.version.clone(), origin]
            })
            .collect();
        rows.sort();
        if rows.is_empty() {
            ui.note("No dependencies");
        }
        table(ui, &rows);
    }

    /// A package whose own dependencies were shown above is marked `(*)`.
    pub fn tree(&self, ui: &Ui) {
        for &root in &self.roots {
            ui.output(format_args!("{} {}", self.items[root].name, self.items[root].version));
            self.branches(ui, root, "", &mut BTreeSet::from([root]));
        }
    }

    fn branches(&self, ui: &Ui, parent: usize, indent: &str, shown: &mut BTreeSet<usize>) {
        let needs = &self.items[parent].needs;
        for (position, &(index, is_dev)) in needs.iter().enumerate() {
            let is_last = position + 1 == needs.len();
            let (branch, below) =
                if is_last { ("└── ", "    ") } else { ("├── ", "│   ") };
            let Item { name, version, origin, needs, .. } = &self.items[index];
            let is_new = shown.insert(index);
            let repeat = if is_new || needs.is_empty() { "" } else { " (*)" };
            let line = format!("{name} {version} ({origin}){}{repeat}", dev_mark(is_dev));
            ui.output(format_args!("{indent}{branch}{}", printable(&line)));
            if is_new {
                self.branches(ui, index, &format!("{indent}{below}"), shown);
            }
        }
    }

    /// For each package that needs `name`, the shortest chain that leads there through it.
    pub fn why(&self, ui: &Ui, name: &str) -> Result<()> {
        let names: Vec<_> = self.reached().iter().map(|&at| self.items[at].name.as_str()).collect();
        if !names.contains(&name) {
            let error = Error::new(format!("{name} is not a dependency of this package"));
            return Err(error.with_help(suggest::one_of(name, &names)));
        }
        let mut chains =
            Vec::from_iter(self.roots.iter().map(|&at| (at, self.items[at].name.clone())));
        let mut next = 0;
        while let Some((parent, chain)) = chains.get(next).cloned() {
            for &(index, is_dev) in &self.items[parent].needs {
                let item = &self.items[index];
                let chain = format!("{chain} → {} {}{}", item.name, item.version, dev_mark(is_dev));
                if item.name == name {
                    ui.output(&chain);
                }
                if chains.iter().all(|(reached, _)| *reached != index) {
                    chains.push((index, chain));
                }
            }
            next += 1;
        }
        Ok(())
    }
}

/// What `deps update` would move, and what it would leave behind the newest release.
pub fn outdated(context: &Context, workspace: &Workspace) -> Result<()> {
    let old = Lockfile::read(workspace)?;
    let current = Resolver::new(context, workspace, &old, Unlock::Nothing)?.resolve()?;
    let resolver = Resolver::new(context, workspace, &current.lockfile, Unlock::Everything)?;
    let updated = resolver.solve()?;
    let plugins = resolver.updated_plugins(&current)?;
    let mut rows = Vec::new();
    for node in &current.packages {
        let name = node.project.name();
        let after = updated.iter().find(|(key, _)| matches!(key, Key::Package(n, _) if n == name));
        let after = after.map(|(key, version)| resolver.load(key, Some(version))).transpose()?;
        let (Origin::Fetched(pin), Some(Origin::Fetched(after))) =
            (&node.origin, after.as_ref().map(|after| &after.origin))
        else {
            continue;
        };
        let row = match pin.version.as_ref().zip(after.version.as_ref()) {
            Some((now, allowed)) => {
                let key = Key::Package(name.clone(), Location::Registry(pin.listing.clone()));
                let latest = resolver.best(&key, &Versions::full())?;
                [now, allowed, latest.as_ref().unwrap_or(allowed)].map(ToString::to_string)
            }
            None => [pin, after, after].map(|pin| pin.commit.short().to_owned()),
        };
        let [now, allowed, latest] = row;
        rows.push([name.to_string(), now, allowed, latest]);
    }
    for (name, now) in &current.lockfile.native {
        let key = Key::Hex(name.clone());
        let allowed = updated.get(&key).or(plugins.get(name)).unwrap_or(&now.version);
        let latest = resolver.best(&key, &Versions::full())?;
        let versions = [&now.version, allowed, latest.as_ref().unwrap_or(allowed)];
        let [now, allowed, latest] = versions.map(ToString::to_string);
        rows.push([name.to_string(), now, allowed, latest]);
    }
    rows.retain(|[_, now, allowed, latest]| now != allowed || now != latest);
    rows.sort();
    if rows.is_empty() {
        context.ui.note("Everything is up to date");
    } else {
        rows.insert(0, ["Package", "Current", "Allowed", "Latest"].map(str::to_owned));
        table(&context.ui, &rows);
    }
    Ok(())
}

fn dev_mark(is_dev: bool) -> &'static str {
    if is_dev { " [dev]" } else { "" }
}

fn table<const N: usize>(ui: &Ui, rows: &[[String; N]]) {
    let width = |column: usize| rows.iter().map(|row| row[column].len()).max().unwrap_or(0);
    let widths: [usize; N] = std::array::from_fn(width);
    for row in rows {
        let cells = row.iter().zip(widths).map(|(cell, width)| format!("{cell:width$}  "));
        ui.output(printable(cells.collect::<String>().trim_end()));
    }
}
