//! A temporary folder that stands in for `_build/dev/lib` while the worker reads modules.

use std::collections::{BTreeSet, HashSet};
use std::fs;
use std::path::{Path, PathBuf};

use memchr::memmem;
use tempfile::TempDir;

use super::catalog::{Catalog, Native, Origin, is_erlang};
use super::hex::{CONFIG, Listing};
use crate::build::native::{CLASSES_HEADER, own_include_folders};
use crate::deps::HexNode;
use crate::deps::sources::hex::cached_tarball;
use crate::erlang::{InterfaceJob, Read};
use crate::language::erlang::Audience;
use crate::naming::RUNTIME_APPLICATION;
use crate::platform::files;
use crate::project::NATIVE_INCLUDE_FOLDER;
use crate::store::Store;

pub struct Staging<'c> {
    catalog: &'c Catalog,
    store: &'c Store,
    /// Made on first need.
    folder: Option<TempDir>,
    /// The Hex applications that are in it.
    unpacked: HashSet<&'c str>,
}

impl<'c> Staging<'c> {
    pub fn new(catalog: &'c Catalog, store: &'c Store) -> Self {
        Self { catalog, store, folder: None, unpacked: HashSet::new() }
    }

    /// `None` if the folder cannot be written.
    pub fn job(
        &mut self,
        name: &str,
        audience: Audience,
        origin: &Origin<'_>,
    ) -> Option<InterfaceJob> {
        let job = match origin {
            Origin::Native(native) => self.native(native, audience)?,
            Origin::Hex(node, listing) => self.hex(node, listing, name)?,
            Origin::Runtime(file) => {
                let lib = self.lib()?;
                let source = Some(write(lib.join(&file.path), &file.contents)?);
                let include_folders = vec![lib.join(file.application()).join("include"), lib];
                InterfaceJob { source, include_folders, is_runtime: true, ..Default::default() }
            }
            Origin::Installed => InterfaceJob::default(),
        };
        Some(InterfaceJob { module: name.into(), ..job })
    }

    /// The user's file that `read` reached, if it is one.
    pub fn outside(&self, read: Read) -> Option<Read> {
        let (Read::Path(path), Some(folder)) = (&read, &self.folder) else { return Some(read) };
        let Ok(inside) = path.strip_prefix(folder) else { return Some(read) };
        self.catalog.packages.iter().find_map(|(name, root)| {
            let header = inside.strip_prefix(Path::new(name).join("include")).ok()?;
            Some(Read::Path(root.join(NATIVE_INCLUDE_FOLDER).join(header)))
        })
    }

    fn native(&mut self, native: &Native, audience: Audience) -> Option<InterfaceJob> {
        let source = Some(native.location.clone());
        // Making the folder takes longer than reading a small module.
        let has_headers = memmem::find(&fs::read(&native.location).ok()?, b"include").is_some();
        let lib = if has_headers { Some(self.lib()?) } else { None };
        let shared =
            lib.into_iter().flat_map(|lib| [lib.join(RUNTIME_APPLICATION).join("include"), lib]);
        let own = own_include_folders(&native.root, &native.location);
        let siblings = self.catalog.siblings(native).map(|it| (&it.module, it.location.clone()));
        Some(InterfaceJob {
            source,
            include_folders: own.into_iter().chain(shared).collect(),
            for_tests: native.has_test_macro(audience),
            siblings: erlang_sources(siblings),
            ..InterfaceJob::default()
        })
    }

    fn hex(&mut self, node: &HexNode, listing: &Listing, module: &str) -> Option<InterfaceJob> {
        let lib = self.lib()?;
        let root = lib.join(&node.application);
        let source = Some(root.join(listing.modules.get(module)?));
        // It may include the headers of any other.
        let mut with_headers = BTreeSet::new();
        for (other, _) in &self.catalog.hex {
            let is_own = other.application == node.application;
            if !self.unpacked.insert(&other.application) && !is_own {
                continue;
            }
            let tarball = cached_tarball(self.store, &other.pin)?;
            for path in tarball.paths() {
                let is = |kind: &str| path.extension() == Some(kind.as_ref());
                if (is("hrl") || is_own && (is("erl") || path == Path::new(CONFIG)))
                    && let Some(contents) = path.to_str().and_then(|path| tarball.file(path))
                {
                    write(lib.join(&other.application).join(path), contents)?;
                    with_headers.extend(path.parent().filter(|_| is_own).map(|it| root.join(it)));
                }
            }
        }
        let siblings = listing.modules.iter().map(|(name, path)| (name, root.join(path)));
        Some(InterfaceJob {
            source,
            include_folders: with_headers.into_iter().chain([root.clone(), lib]).collect(),
            config: Some(root.join(CONFIG)),
            siblings: erlang_sources(siblings),
            ..InterfaceJob::default()
        })
    }

    /// It has the headers of the runtime and of each Beamtalk package.
    fn lib(&mut self) -> Option<PathBuf> {
        if self.folder.is_none() {
            let folder = TempDir::with_prefix("beamtalk-").ok()?;
            let lib = folder.path();
            for header in self.catalog.runtime.headers() {
                write(lib.join(&header.path), &header.contents)?;
            }
            // Its macros stand in code, never in what is read here.
            write(lib.join(CLASSES_HEADER), b"")?;
            for (name, root) in &self.catalog.packages {
                let link = lib.join(name).join("include");
                files::ensure_link(&link, &root.join(NATIVE_INCLUDE_FOLDER)).ok()?;
            }
            self.folder = Some(folder);
        }
        Some(self.folder.as_ref()?.path().to_owned())
    }
}

fn write(path: PathBuf, contents: &[u8]) -> Option<PathBuf> {
    fs::create_dir_all(path.parent()?).and_then(|()| fs::write(&path, contents)).ok()?;
    Some(path)
}

fn erlang_sources<'n>(all: impl Iterator<Item = (&'n String, PathBuf)>) -> Vec<(String, PathBuf)> {
    all.filter(|(_, path)| is_erlang(path)).map(|(name, path)| (name.clone(), path)).collect()
}
