//! Where a build's Erlang modules come from, and which one a name means.

use std::cell::OnceCell;
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::hex::Listing;
use super::installation::{Installation, modules_in};
use crate::build::plan::{Plan, UnitPlan};
use crate::build::runtime::{Runtime, RuntimeFile, Sources};
use crate::deps::HexNode;
use crate::language::FileName;
use crate::language::erlang::Audience;
use crate::platform::Environment;
use crate::store::{Digest, Store};

pub struct Catalog {
    pub(super) native: Vec<Native>,
    /// Each Beamtalk package's name and folder.
    pub(super) packages: Vec<(String, PathBuf)>,
    pub(super) hex: Vec<(HexNode, Audience)>,
    pub(super) runtime: Arc<Sources>,
}

pub struct Native {
    pub module: String,
    pub location: PathBuf,
    pub file: FileName,
    /// Its package's folder.
    pub root: PathBuf,
    audience: Audience,
    /// Whether it is of the package under test, whose tests see it compiled with `TEST`.
    is_tested: bool,
}

pub enum Origin<'c> {
    Native(&'c Native),
    Hex(&'c HexNode, &'c Listing),
    Runtime(&'c RuntimeFile),
    Installed,
}

impl Catalog {
    pub fn of(plan: &Plan<'_>, runtime: &Runtime<'_>) -> Self {
        let tested = plan.tests.map(|unit| &plan.units[unit].package);
        let native = plan.homes().flat_map(|(unit @ UnitPlan { package, .. }, home)| {
            unit.native.iter().map(move |file| Native {
                module: file.module.clone(),
                location: file.location.clone(),
                file: FileName { package: package.clone(), path: file.path.clone() },
                root: home.project.root.clone(),
                audience: unit.kind.into(),
                is_tested: Some(package) == tested,
            })
        });
        let packages =
            plan.homes().map(|(unit, it)| (unit.package.clone(), it.project.root.clone()));
        let mut packages: Vec<_> = packages.collect();
        packages.dedup();
        let hex = plan.hex_packages.iter().map(|&(node, audience)| (node.clone(), audience));
        Self {
            native: native.collect(),
            packages,
            hex: hex.collect(),
            runtime: Arc::clone(&runtime.sources),
        }
    }

    /// The modules of `native/` whose types a module for `audience` may name.
    pub(super) fn siblings(&self, native: &Native) -> impl Iterator<Item = &Native> {
        let (package, audience) = (native.file.package.clone(), native.audience);
        self.native.iter().filter(move |it| it.file.package == package && it.audience <= audience)
    }
}

impl Native {
    pub fn has_test_macro(&self, audience: Audience) -> bool {
        self.is_tested && audience == Audience::Tests
    }
}

impl Origin<'_> {
    /// Covers all that the module's interface depends on, but for the user's headers.
    pub fn key(
        &self,
        name: &str,
        audience: Audience,
        catalog: &Catalog,
        installation: &Installation,
    ) -> Option<Digest> {
        let runtime = catalog.runtime.digest;
        let own = match self {
            Self::Native(native) => {
                let source = fs::read(&native.location).ok()?;
                let flags = [u8::from(native.has_test_macro(audience))];
                let paths = catalog.siblings(native).map(|it| &it.location);
                let paths = paths.map(|path| path.as_os_str().as_encoded_bytes());
                let package = native.file.package.as_bytes();
                Digest::of_parts(paths.chain([&source, &flags[..], package, runtime.as_bytes()]))
            }
            Self::Hex(node, _) => Digest::of(node.pin.checksum.as_bytes()),
            Self::Runtime(_) => runtime,
            Self::Installed => installation.key,
        };
        let parts = [b"interface", installation.key.as_bytes(), name.as_bytes(), own.as_bytes()];
        Some(Digest::of_parts(parts))
    }

    /// False for a grammar, and for a module that a Hex package ships compiled.
    pub fn is_readable(&self, name: &str) -> bool {
        match self {
            Self::Native(native) => is_erlang(&native.location),
            Self::Hex(_, listing) => {
                listing.modules.get(name).is_some_and(|it| is_erlang(it.as_ref()))
            }
            Self::Runtime(_) | Self::Installed => true,
        }
    }

    /// Whether something that is not run here may add to the exports in its source.
    pub fn may_export_more(&self) -> bool {
        matches!(self, Self::Hex(_, listing) if listing.has_script || listing.may_generate)
    }
}

pub fn is_erlang(path: &Path) -> bool {
    path.extension() == Some("erl".as_ref())
}

/// Looks for modules in the order of the VM's code path.
pub struct Search<'c> {
    catalog: &'c Catalog,
    installation: &'c Installation,
    environment: &'c Environment,
    /// For each of the catalog's Hex packages.
    listings: Vec<Option<Listing>>,
    runtime: Vec<&'c RuntimeFile>,
    /// The modules in `ERL_LIBS`.
    others: OnceCell<Vec<String>>,
}

impl<'c> Search<'c> {
    pub fn new(
        catalog: &'c Catalog,
        installation: &'c Installation,
        store: &Store,
        environment: &'c Environment,
    ) -> Self {
        let listings = catalog.hex.iter().map(|(node, _)| Listing::of(node, store)).collect();
        let runtime = catalog.runtime.modules();
        Self { catalog, installation, environment, listings, runtime, others: OnceCell::new() }
    }

    pub fn find(&self, name: &str, audience: Audience) -> Option<Origin<'_>> {
        let in_hex = || {
            self.hex(audience).find_map(|(node, listing)| {
                Some(Origin::Hex(node, listing.filter(|it| it.modules.contains_key(name))?))
            })
        };
        let in_runtime = || self.runtime.iter().find(|file| file.stem() == name).copied();
        let native = self.native(audience).find(|it| it.module == name).map(Origin::Native);
        native
            .or_else(in_hex)
            .or_else(|| in_runtime().map(Origin::Runtime))
            .or_else(|| self.installation.has(name).then_some(Origin::Installed))
    }

    /// Whether a module that was not found is surely not there when the program runs.
    pub fn is_complete(&self, name: &str, audience: Audience) -> bool {
        let others = self.others.get_or_init(|| {
            self.environment.paths("ERL_LIBS").iter().flat_map(|lib| modules_in(lib)).collect()
        });
        // Some systems leave out the files of the modules that are built into the VM.
        self.installation.has("erlang")
            && !others.iter().any(|module| module == name)
            && self.hex(audience).all(|(_, listing)| listing.is_some_and(|it| !it.may_generate))
    }

    pub fn names(&self, audience: Audience) -> impl Iterator<Item = &str> {
        let hex =
            self.hex(audience).flat_map(|(_, listing)| listing).flat_map(|it| it.modules.keys());
        let own = self.native(audience).map(|it| &it.module).chain(hex).map(String::as_str);
        own.chain(self.runtime.iter().map(|file| file.stem())).chain(self.installation.modules())
    }

    fn native(&self, audience: Audience) -> impl Iterator<Item = &Native> {
        self.catalog.native.iter().filter(move |it| it.audience <= audience)
    }

    fn hex(&self, audience: Audience) -> impl Iterator<Item = (&HexNode, Option<&Listing>)> {
        let all = self.catalog.hex.iter().zip(&self.listings);
        all.filter(move |((_, own), _)| *own <= audience).map(|((node, _), it)| (node, it.as_ref()))
    }
}
