//! The Hex packages that were chosen, and who needs whom.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use semver::Version;

use super::graph::Graph;
use super::key::{Edge, Key, Purpose};
use super::lockfile::{FILE_NAME, LockedNative};
use super::resolver::{Resolver, SolverLog};
use super::sources::hex::{Pin, Release};
use crate::diagnostics::{Diagnostic, Result};
use crate::naming;
use crate::project::HexName;

#[derive(Clone)]
pub struct HexNode {
    pub pin: Pin,
    pub application: String,
    /// These two index `Graph::hex`. An optional one is listed if something else needs it.
    pub dependencies: Vec<usize>,
    pub optional: Vec<usize>,
    /// The rebar3 plugins that it is known to use, and all that they need.
    pub plugins: Vec<Pin>,
}

impl HexNode {
    pub fn with_plugins(&self) -> impl Iterator<Item = &Pin> {
        [&self.pin].into_iter().chain(&self.plugins)
    }
}

impl Graph {
    /// The Hex packages that these Beamtalk packages need to run.
    pub fn hex_of(&self, packages: impl IntoIterator<Item = usize>) -> BTreeSet<usize> {
        let direct = packages.into_iter().flat_map(|index| self.packages[index].native.clone());
        super::graph::reach(direct, |index| self.hex[index].dependencies.clone())
    }
}

/// Fills `graph.hex`, in order of name, with its part of the lock and its warnings.
pub(super) fn assemble(
    graph: &mut Graph,
    resolver: &Resolver<'_>,
    log: &SolverLog,
    versions: &BTreeMap<Key, Version>,
) -> Result<()> {
    let chosen = || {
        versions.iter().filter_map(|(key, version)| match key {
            Key::Hex(name) => Some((key, name, version)),
            _ => None,
        })
    };
    let index_of: HashMap<&HexName, usize> = chosen().map(|(_, name, _)| name).zip(0..).collect();
    for node in &mut graph.packages {
        let direct = node.project.manifest.native_dependencies.iter();
        node.native = direct.filter_map(|native| index_of.get(&native.name).copied()).collect();
    }
    for (key, name, version) in chosen() {
        let edges = log.edges.get(key).and_then(|all| all.get(version)).into_iter().flatten();
        let needed = |purpose| {
            let edges = edges.clone().filter(|edge| edge.purpose == purpose);
            let index = |edge: &Edge| match &edge.to {
                Key::Hex(name) => index_of.get(name).copied(),
                _ => None,
            };
            edges.filter_map(index).collect()
        };
        let pin = resolver.hex_pin(name, version)?;
        let application = resolver.hex_contents(&pin)?.application;
        let at_manifest = |problem| Diagnostic { place: log.place_of(key), ..problem };
        if let Some(other) = owner_of(graph, &application) {
            let way = log.chain_to(key);
            let message = format!(
                "the application {application} comes from both {other} and the Hex package {name}\n\
                 required by: {way}"
            );
            let help = "a VM has one application of each name: drop or rename one of the two";
            return Err(at_manifest(Diagnostic::error(message).with_help(help)).into());
        }
        let update = format!("run `beamtalk deps update {name}`, or change its requirement");
        let release = resolver.hex_release(name, version)?;
        let retired = release.retirement.iter().map(|why| format!("{pin} is retired: {why}"));
        let advised =
            release.advisories.iter().map(|it| format!("{pin} has a security advisory: {it}"));
        for message in retired.chain(advised) {
            graph.warnings.push(at_manifest(Diagnostic::warning(message).with_help(&update)));
        }
        for Edge { to, requirement, .. } in edges.clone() {
            if let Some(pinned) = versions.get(to).filter(|chosen| !requirement.admits(chosen)) {
                let message =
                    format!("{FILE_NAME} pins {to} {pinned}, but {pin} requires {requirement}");
                let help = format!("run `beamtalk deps update {to}`");
                graph.warnings.push(Diagnostic::warning(message).with_help(help));
            }
        }
        lock(graph, resolver, &pin, &release);
        graph.hex.push(HexNode {
            dependencies: needed(Purpose::Required),
            optional: needed(Purpose::Optional),
            plugins: Vec::new(),
            pin,
            application,
        });
    }
    chosen().enumerate().try_for_each(|(index, (key, ..))| {
        add_plugins(graph, resolver, index).map_err(|error| log.with_chain(key, error))
    })
}

/// The lock has one entry of a name, so a plugin at a second version is left out of it.
fn add_plugins(graph: &mut Graph, resolver: &Resolver<'_>, index: usize) -> Result<()> {
    for (pin, release) in resolver.hex_plugins(&graph.hex[index].pin, &graph.lockfile.native)? {
        let is_taken = graph.lockfile.native.contains_key(&pin.name);
        // Other tools lock no plugins, so `--locked` lets them be missing.
        if !is_taken && resolver.context.locked && resolver.locked_entry(&pin, &release).is_none() {
            let help = "it only serves a rebar3 plugin; a command without --locked adds it";
            let warning = Diagnostic::warning(format!("{FILE_NAME} has no entry for {pin}"));
            graph.warnings.push(warning.with_help(help));
        } else if !is_taken {
            lock(graph, resolver, &pin, &release);
        }
        graph.hex[index].plugins.push(pin);
    }
    Ok(())
}

/// Adds `pin` to the graph's lock. An existing entry for the same release is kept as it is.
fn lock(graph: &mut Graph, resolver: &Resolver<'_>, pin: &Pin, release: &Release) {
    let mut warn = |lack: &str, help: &str| {
        let warning = Diagnostic::warning(format!("{FILE_NAME} has no {lack} for {pin}"));
        graph.warnings.push(warning.with_help(help));
    };
    let (version, checksum) = (pin.version.clone(), Some(pin.checksum.clone()));
    let fresh = LockedNative { version, checksum, outer_checksum: None };
    let entry = match resolver.locked_entry(pin, release) {
        None => fresh,
        Some(locked) if locked.has_checksum() => locked.clone(),
        Some(locked) if resolver.context.locked => {
            warn("checksum", "the one that Hex signed is used; a command without --locked adds it");
            locked.clone()
        }
        Some(_) => {
            warn("checksum", "the one that Hex signed is added: commit the file");
            fresh
        }
    };
    graph.lockfile.native.insert(pin.name.clone(), entry);
}

fn owner_of(graph: &Graph, application: &str) -> Option<String> {
    let is_it = |name: &str| name.eq_ignore_ascii_case(application);
    if naming::is_otp_application(application) {
        Some("Erlang/OTP".to_owned())
    } else if [naming::RUNTIME_APPLICATION, naming::STDLIB_APPLICATION].into_iter().any(is_it) {
        Some("the Beamtalk runtime".to_owned())
    } else if graph.packages.iter().any(|node| is_it(node.project.name().as_str())) {
        Some(format!("the Beamtalk package {application}"))
    } else {
        let other = graph.hex.iter().find(|node| is_it(&node.application))?;
        Some(format!("the Hex package {}", other.pin.name))
    }
}
