//! Puts each Hex package, compiled, in `_build/dev/native/default/lib`.
//!
//! A package's key covers its tarball, those of all it is built with, and OTP. It comes from
//! `_build` if it is intact there, else from the store, and only else from rebar3.

mod image;
mod rebar3;
mod workshop;

use std::collections::{BTreeSet, HashSet};
use std::path::PathBuf;

use serde::{Deserialize, Serialize};

use super::records::tool_key;
use crate::beam::Erlang;
use crate::context::Context;
use crate::deps::{Graph, HexNode, reach};
use crate::error::Result;
use crate::files;
use crate::project::Layout;
use crate::store::{Digest, Written, sealed};

use image::Image;
pub use rebar3::{bundled_starts as bundled_rebar3_starts, bundled_version as bundled_rebar3};
use workshop::Workshop;

const RECEIPT: &str = ".receipt";

/// The Hex packages of one build.
pub struct Installation<'a> {
    graph: &'a Graph,
    layout: &'a Layout,
    packages: Vec<Package<'a>>,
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
    tied_to: Option<Digest>,
    files: Vec<(String, Written)>,
}

impl<'a> Installation<'a> {
    /// Finds which of `wanted` are in `_build` already.
    pub fn survey(graph: &'a Graph, wanted: &BTreeSet<usize>, erlang: &Erlang) -> Self {
        let layout = &graph.packages[graph.root].project.layout;
        let at_run_time = graph.hex_of(graph.closure([graph.root]));
        let all = graph.hex_of(0..graph.packages.len());
        let package = |&index: &usize| {
            let node = &graph.hex[index];
            // What only tests bring must not change a package that ships.
            let present = if at_run_time.contains(&index) { &at_run_time } else { &all };
            let built_with = reach([index], |next| {
                let HexNode { dependencies, optional, plugins, .. } = &graph.hex[next];
                let optional = optional.iter().filter(|other| present.contains(other));
                dependencies.iter().chain(optional).chain(plugins).copied().collect()
            });
            let checksums = built_with.iter().map(|&other| graph.hex[other].pin.checksum.as_str());
            let parts = [workshop::RECIPE, &erlang.version, &node.application].into_iter();
            let key = Digest::of_parts(parts.chain(checksums).map(str::as_bytes));
            let folder = layout.hex_application(&node.application);
            let receipt = sealed::read::<Receipt>(&folder.join(RECEIPT), tool_key());
            let receipt = receipt.filter(|receipt| {
                receipt.key == key
                    && receipt.tied_to.is_none_or(|tie| tie == place(layout))
                    && receipt.files.iter().all(|(path, file)| file.is_intact(&folder.join(path)))
            });
            Package { node, key, receipt }
        };
        Self { graph, layout, packages: wanted.iter().map(package).collect() }
    }

    pub fn is_complete(&self) -> bool {
        self.packages.iter().all(|package| package.receipt.is_some())
    }

    pub fn complete(&mut self, context: &Context, erlang: &Erlang) -> Result<()> {
        self.remove_leftovers()?;
        if self.is_complete() {
            return Ok(());
        }
        let (store, layout) = (context.store()?, self.layout);
        for package in self.packages.iter_mut().filter(|package| package.receipt.is_none()) {
            if let Some(image) = store.get::<Image>(package.key) {
                context.ui.status("  Compiling", format_args!("{} (cached)", package.node.pin));
                package.install(&image, None, layout)?;
            }
        }
        let (missing, present): (Vec<_>, Vec<_>) =
            self.packages.iter_mut().partition(|package| package.receipt.is_none());
        let nodes = |packages: &[&mut Package<'a>]| Vec::from_iter(packages.iter().map(|p| p.node));
        if missing.is_empty() {
            return workshop::write_config(&layout.hex_workshop(), &nodes(&present), &[]);
        }
        let workshop = Workshop::open(layout)?;
        workshop.compile(context, erlang, self.graph, &nodes(&missing), &nodes(&present))?;
        for package in missing {
            let image = Image::collect(package.node, &workshop)?;
            let is_tied = image.mentions(workshop.folder());
            if !is_tied {
                // A full or read-only home costs only the sharing.
                let _ = store.put(package.key, &image);
            }
            package.install(&image, is_tied.then(|| place(layout)), layout)?;
        }
        Ok(())
    }

    fn remove_leftovers(&self) -> Result<()> {
        if !self.graph.is_whole {
            return Ok(());
        }
        let workshop = self.layout.hex_workshop();
        for folder in [self.layout.hex_application(""), workshop.join(workshop::SOURCES)] {
            let kept = self.graph.hex.iter().map(|node| folder.join(&node.application));
            files::remove_all_but(&folder, &kept.collect::<HashSet<_>>())?;
        }
        if self.graph.hex.is_empty() {
            files::remove(&workshop.join(workshop::CONFIG))?;
        }
        Ok(())
    }

    /// Each with the name of its package.
    pub fn modules(&self) -> impl Iterator<Item = (&str, &str)> {
        self.packages.iter().flat_map(|Package { node, receipt, .. }| {
            let files = receipt.iter().flat_map(|receipt| &receipt.files);
            let modules =
                files.filter_map(|(path, _)| path.strip_prefix("ebin/")?.strip_suffix(".beam"));
            modules.map(|module| (node.pin.name.as_str(), module))
        })
    }

    pub fn tied(&self) -> Vec<String> {
        let is_tied =
            |it: &&Package<'_>| it.receipt.as_ref().is_some_and(|it| it.tied_to.is_some());
        self.packages.iter().filter(is_tied).map(|package| package.node.pin.to_string()).collect()
    }

    /// The key of the package that has `module`.
    pub fn key_of(&self, module: &str) -> Option<Digest> {
        let (owner, _) = self.modules().find(|(_, name)| *name == module)?;
        self.packages.iter().find(|p| p.node.pin.name.as_str() == owner).map(|package| package.key)
    }

    pub fn code_path(&self) -> impl Iterator<Item = PathBuf> {
        self.packages.iter().map(|p| self.layout.hex_application(&p.node.application).join("ebin"))
    }
}

impl Package<'_> {
    /// The receipt is written last: a folder without one is unfinished.
    fn install(&mut self, image: &Image, tied_to: Option<Digest>, layout: &Layout) -> Result<()> {
        let folder = layout.hex_application(&self.node.application);
        let receipt = Receipt { key: self.key, tied_to, files: image.write(&folder)? };
        sealed::write(&folder.join(RECEIPT), tool_key(), &receipt)?;
        self.receipt = Some(receipt);
        Ok(())
    }
}

fn place(layout: &Layout) -> Digest {
    Digest::of(layout.build().as_os_str().as_encoded_bytes())
}
