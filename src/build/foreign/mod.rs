//! Puts each Hex package, compiled, in `_build/dev/native/default/lib`.
//!
//! A package's key covers its tarball, those of all it is built with, and the toolchain. It comes
//! from `_build` if it is intact there, else from the store, and only failing both is compiled.

mod compilation;
mod image;
mod mentions;
mod modules;
mod plugins;
mod rebar3;
mod recipe;
mod sources;

use std::collections::{BTreeMap, BTreeSet, HashSet};
use std::path::PathBuf;

use serde::{Deserialize, Serialize};

use super::freshness::observation::{Observation, Observer};
use super::freshness::records::tool_key;
use crate::deps::sources::hex::Client;
use crate::deps::{Graph, HexNode, reach};
use crate::diagnostics::Result;
use crate::erlang::{Erlang, Worker};
use crate::platform::{Environment, files};
use crate::project::{Context, Layout};
use crate::store::{Digest, Written, checksummed};
use compilation::{Compilation, Compiled};
use image::Image;

pub use rebar3::{
    Search as Rebar3Search, bundled_version as bundled_rebar3, install_advice as rebar3_advice,
};

/// Changes whenever the same sources would give another image.
const FORMAT: &str = "hex image 2";
const RECEIPT: &str = ".receipt";

/// The Hex packages of one build.
pub struct Installation<'a> {
    graph: &'a Graph,
    layout: &'a Layout,
    /// By their index in the graph.
    packages: BTreeMap<usize, Package<'a>>,
}

struct Package<'a> {
    node: &'a HexNode,
    key: Digest,
    /// `None` until it is in `_build`.
    receipt: Option<Receipt>,
}

#[derive(Serialize, Deserialize)]
struct Receipt {
    key: Digest,
    /// The folder that it was built in, if its files name that folder.
    built_in: Option<Digest>,
    outside: Vec<Observation>,
    files: Vec<(String, Written)>,
}

impl<'a> Installation<'a> {
    /// Finds which of `wanted` are in `_build` already.
    pub fn scan(
        graph: &'a Graph,
        wanted: &BTreeSet<usize>,
        erlang: &Erlang,
        environment: &Environment,
    ) -> Self {
        let layout = &graph.packages[graph.root].project.layout;
        let at_run_time = graph.hex_of(graph.closure([graph.root]));
        let all = graph.hex_of(0..graph.packages.len());
        let toolchain = Worker::fingerprint(erlang).to_string();
        let package = |&index: &usize| {
            let node = &graph.hex[index];
            // What only tests bring must not change a package that ships.
            let present = if at_run_time.contains(&index) { &at_run_time } else { &all };
            let built_with = reach([index], |next| {
                let HexNode { dependencies, optional, .. } = &graph.hex[next];
                let optional = optional.iter().filter(|other| present.contains(other));
                dependencies.iter().chain(optional).copied().collect()
            });
            let pins = built_with.iter().flat_map(|&other| graph.hex[other].with_plugins());
            let checksums = pins.map(|pin| pin.checksum.as_str());
            let parts = [FORMAT, rebar3::WRAPPER, &toolchain, &node.application].into_iter();
            let key = Digest::of_parts(parts.chain(checksums).map(str::as_bytes));
            let folder = layout.hex_application(&node.application);
            let receipt = checksummed::read::<Receipt>(&folder.join(RECEIPT), tool_key());
            let receipt = receipt.filter(|receipt| {
                receipt.key == key
                    && receipt.built_in.is_none_or(|folder| folder == build_folder(layout))
                    && Observer::default().confirm(&receipt.outside, environment).is_some()
                    && receipt.files.iter().all(|(path, file)| file.is_intact(&folder.join(path)))
            });
            (index, Package { node, key, receipt })
        };
        Self { graph, layout, packages: wanted.iter().map(package).collect() }
    }

    pub fn is_complete(&self) -> bool {
        self.packages.values().all(|package| package.receipt.is_some())
    }

    pub fn complete(&mut self, context: &Context, erlang: &Erlang) -> Result<()> {
        self.remove_leftovers()?;
        if self.is_complete() {
            return Ok(());
        }
        let (store, layout) = (context.store()?, self.layout);
        for package in self.packages.values_mut().filter(|package| package.receipt.is_none()) {
            if let Some(image) = store.get::<Image>(package.key)
                && Observer::default().confirm(&image.outside, &context.environment).is_some()
            {
                context.ui.status("  Compiling", format_args!("{} (cached)", package.node.pin));
                package.install(&image, None, layout)?;
            }
        }
        sources::write_config(layout, self.packages.values().map(|package| package.node))?;
        let (missing, present): (Vec<_>, Vec<_>) =
            self.packages.keys().partition(|index| self.packages[index].receipt.is_none());
        if missing.is_empty() {
            return Ok(());
        }
        let install = |Compiled { package, image, names_build_folder, can_be_shared }| {
            let Some(package) = self.packages.get_mut(&package) else { return Ok(()) };
            if can_be_shared {
                // If the home is full or read-only, other projects compile the package again.
                let _ = store.put(package.key, &image);
            }
            package.install(&image, names_build_folder.then(|| build_folder(layout)), layout)
        };
        Compilation::new(context, erlang, self.graph)?.run(&missing, &present, install)
    }

    fn remove_leftovers(&self) -> Result<()> {
        if !self.graph.is_whole {
            return Ok(());
        }
        let native = self.layout.hex_build_folder();
        for folder in [self.layout.hex_application(""), native.join(sources::FOLDER)] {
            let kept = self.graph.hex.iter().map(|node| folder.join(&node.application));
            files::remove_all_but(&folder, &kept.collect::<HashSet<_>>())?;
        }
        if self.graph.hex.is_empty() {
            files::remove(&native.join(sources::CONFIG))?;
        }
        Ok(())
    }

    /// Each with the name of its package.
    pub fn modules(&self) -> impl Iterator<Item = (&str, &str)> {
        self.packages.values().flat_map(|Package { node, receipt, .. }| {
            let files = receipt.iter().flat_map(|receipt| &receipt.files);
            let modules =
                files.filter_map(|(path, _)| path.strip_prefix("ebin/")?.strip_suffix(".beam"));
            modules.map(|module| (node.pin.name.as_str(), module))
        })
    }

    /// The packages whose files name the folder that they were built in.
    pub fn unrelocatable(&self) -> Vec<String> {
        let names_folder =
            |it: &&Package<'_>| it.receipt.as_ref().is_some_and(|it| it.built_in.is_some());
        self.packages
            .values()
            .filter(names_folder)
            .map(|package| package.node.pin.to_string())
            .collect()
    }

    /// The key of the package that has `module`.
    pub fn key_of(&self, module: &str) -> Option<Digest> {
        let (owner, _) = self.modules().find(|(_, name)| *name == module)?;
        self.packages
            .values()
            .find(|p| p.node.pin.name.as_str() == owner)
            .map(|package| package.key)
    }

    pub fn code_path(&self) -> impl Iterator<Item = PathBuf> {
        self.packages
            .values()
            .map(|p| self.layout.hex_application(&p.node.application).join("ebin"))
    }
}

impl Package<'_> {
    /// The receipt is written last: a folder without one is unfinished.
    fn install(&mut self, image: &Image, built_in: Option<Digest>, layout: &Layout) -> Result<()> {
        let folder = layout.hex_application(&self.node.application);
        let (outside, files) = (image.outside.clone(), image.write(&folder)?);
        let receipt = Receipt { key: self.key, built_in, outside, files };
        checksummed::write(&folder.join(RECEIPT), tool_key(), &receipt)?;
        self.receipt = Some(receipt);
        Ok(())
    }
}

/// Gets what the lock cannot name and a build may need, so that the build needs no network.
pub fn fetch_tools(context: &Context, graph: &Graph) -> Result<()> {
    let (client, mut first_user) = (Client::new(context.for_fetching()?), None);
    for node in &graph.hex {
        let contents = client.contents(&node.pin)?;
        let plugins = plugins::fetch(context, graph, node, &contents.plugins)?;
        if contents.may_need_rebar3 || !plugins.pins.is_empty() {
            first_user.get_or_insert(&node.pin);
        }
    }
    // Fetching needs no Erlang, and without one there is no telling which rebar3 would do.
    if let Some((pin, erlang)) = first_user.and_then(|pin| Some((pin, context.erlang().ok()?))) {
        let purpose = format!("the Hex package {pin} may need rebar3");
        let failure = Rebar3Search::new(context, &erlang)?.find(&purpose).err();
        for problem in failure.into_iter().flat_map(|error| error.diagnostics) {
            context.ui.warn(problem.message, problem.help.unwrap_or_default());
        }
    }
    Ok(())
}

fn build_folder(layout: &Layout) -> Digest {
    Digest::of(layout.build().as_os_str().as_encoded_bytes())
}
