//! The runtime and the standard library: embedded as source, compiled once into the store, and
//! copied into each project, so that nothing in a project can alter the store's copy. The members
//! of a workspace share one copy through hard links, so that a build checks it once.

mod image;
mod listing;
mod sources;

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use super::erlang_calls::Reader;
use super::front_end::FrontEnd;
use super::output::beams::BeamCompiler;
use crate::diagnostics::{Diagnostic, Result};
use crate::erlang::Erlang;
use crate::language::{self, FileIndex, UnitKind};
use crate::naming::{self, RUNTIME_APPLICATION, STDLIB_APPLICATION, STDLIB_PACKAGE};
use crate::platform::files;
use crate::project::{Context, Layout};
use crate::store::{Digest, Lock, Store, Written, checksummed};
use image::Image;
use listing::Listing;

pub use sources::{RuntimeFile, Sources, stdlib_defines};

pub const APPLICATIONS: [&str; 2] = [RUNTIME_APPLICATION, STDLIB_APPLICATION];

pub struct Runtime<'a> {
    pub sources: Arc<Sources>,
    /// In the order of `Sources::classes`.
    stdlib: Vec<language::File>,
    pub front_end: &'a FrontEnd,
    pub erlang_reader: Reader<'a>,
    /// The first `lib/` whose copy was found intact.
    intact: OnceLock<(PathBuf, Listing)>,
}

/// Each file copied into `lib/`, by its path there.
type Receipt = Vec<(String, Written)>;

impl<'a> Runtime<'a> {
    /// Learns the standard library's interfaces, parsing it only the first time. Needs no Erlang.
    pub fn load(context: &'a Context, front_end: &'a FrontEnd) -> Result<Self> {
        let sources = Sources::find(&context.environment)?;
        let store = context.store()?;
        let key = Digest::of_parts([
            b"interfaces",
            crate::BUILD_ID.as_bytes(),
            sources.digest.as_bytes(),
        ]);
        let classes = sources.classes();
        let interfaces: Vec<FileIndex> = match store.get(key) {
            Some(interfaces) => interfaces,
            None => {
                let parsed =
                    front_end.map(&classes, |_, file| Ok(FileIndex::of(&sources.text(file)?.text)));
                let interfaces = parsed.into_iter().collect::<Result<_>>()?;
                // Only a shortcut is lost, and `check` should work with a read-only home.
                let _ = store.put(key, &interfaces);
                interfaces
            }
        };
        let stdlib = classes.iter().zip(interfaces).map(|(file, interface)| {
            let module =
                naming::source_module(STDLIB_PACKAGE, file.name()).map_err(Diagnostic::from)?;
            Ok(language::File {
                path: file.path_in_application().to_owned(),
                module,
                index: interface.into(),
            })
        });
        let stdlib = stdlib.collect::<Result<_>>()?;
        let erlang_reader = Reader::new(&context.environment, store);
        Ok(Self {
            stdlib,
            sources: sources.into(),
            front_end,
            erlang_reader,
            intact: OnceLock::new(),
        })
    }

    pub fn stdlib_unit(&self) -> language::Unit {
        language::Unit {
            package: STDLIB_PACKAGE.to_owned(),
            kind: UnitKind::Stdlib,
            dependencies: Vec::new(),
            strict_deps: false,
            edition: language::syntax::Edition::Original,
            files: self.stdlib.clone(),
        }
    }

    pub fn erlang_modules(&self) -> Vec<&str> {
        self.sources.modules().into_iter().map(|file| file.stem()).collect()
    }

    pub fn is_installed(&self, layout: &Layout, erlang: &Erlang) -> bool {
        let lib = layout.lib();
        if self.intact.get().is_some_and(|(_, listing)| Listing::of(&lib).as_ref() == Some(listing))
        {
            return true;
        }
        let (file, key) = (layout.runtime_receipt(), self.key(erlang));
        let Some(old) = checksummed::read::<Receipt>(&file, key) else { return false };
        let renewed = old.iter().map(|(path, it)| Some((path.clone(), it.renew(&lib.join(path))?)));
        let Some(new) = renewed.collect::<Option<Receipt>>() else { return false };
        if new != old {
            // A new link changes a file's stamp. Failing here costs only reading it next time too.
            let _ = checksummed::write(&file, key, &new);
        }
        self.remember_intact(&lib);
        true
    }

    fn remember_intact(&self, lib: &Path) {
        if self.intact.get().is_none()
            && let Some(listing) = Listing::of(lib).filter(Listing::has_real_inodes)
        {
            self.intact.get_or_init(|| (lib.to_owned(), listing));
        }
    }

    /// Puts both applications in the project's `lib/`.
    pub fn install(&self, layout: &Layout, compiler: &mut BeamCompiler<'_>) -> Result<()> {
        let (key, lib) = (self.key(&compiler.erlang), layout.lib());
        let image = self.image(key, compiler)?;
        let kept: HashSet<_> = image.iter().map(|(path, _)| lib.join(path)).collect();
        for application in APPLICATIONS {
            files::remove_all_but(&lib.join(application).join("ebin"), &kept)?;
        }
        let copies = self.front_end.map(&image, |_, (path, contents)| {
            if let Some((intact, _)) = self.intact.get() {
                // Where there can be no link, the next line makes a copy.
                let _ = files::hard_link(&intact.join(path), &lib.join(path));
            }
            Ok((path.clone(), Written::to(&lib.join(path), contents)?))
        });
        let receipt: Receipt = copies.into_iter().collect::<Result<_>>()?;
        self.remember_intact(&lib);
        checksummed::write(&layout.runtime_receipt(), key, &receipt)
    }

    fn key(&self, erlang: &Erlang) -> Digest {
        Digest::of_parts([self.sources.digest.as_bytes(), erlang.version.as_bytes()])
    }

    fn image(&self, key: Digest, compiler: &mut BeamCompiler<'_>) -> Result<Image> {
        if let Some(image) = compiler.store.get(key) {
            return Ok(image);
        }
        let staging = compiler.store.folder("runtime", key);
        let _lock = Lock::on_folder(&staging, "compiling the runtime", compiler.ui)
            .map_err(Store::advise)?;
        if let Some(image) = compiler.store.get(key) {
            return Ok(image);
        }
        let version = &compiler.erlang.version;
        compiler.ui.status("  Preparing", format_args!("the runtime for OTP {version} (once)"));
        let image = image::compile(self, &staging, compiler);
        files::remove_all_but(&staging, &HashSet::new())?;
        let image = image?;
        compiler.store.put(key, &image)?;
        Ok(image)
    }
}
