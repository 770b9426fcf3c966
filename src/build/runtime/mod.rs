//! The runtime and the standard library: embedded as source, compiled once into the store, and
//! copied into each project, so that nothing in a project can alter the store's copy.

mod image;
mod sources;

use std::collections::HashSet;

use super::beams::BeamCompiler;
use super::front_end::FrontEnd;
use crate::compiler::{self, Interface, UnitKind};
use crate::context::Context;
use crate::diagnostic::Diagnostic;
use crate::error::Result;
use crate::files::{self, Lock};
use crate::naming::{self, RUNTIME_APPLICATION, STDLIB_APPLICATION, STDLIB_PACKAGE};
use crate::project::Layout;
use crate::store::{Digest, Store, Written, sealed};

use image::Image;
use sources::Sources;
pub use sources::stdlib_defines;

pub const APPLICATIONS: [&str; 2] = [RUNTIME_APPLICATION, STDLIB_APPLICATION];

pub struct Runtime<'a> {
    sources: Sources,
    /// In the order of `Sources::classes`.
    stdlib: Vec<compiler::File>,
    front_end: &'a FrontEnd,
}

/// Each file copied into `lib/`, by its path there.
type Receipt = Vec<(String, Written)>;

impl<'a> Runtime<'a> {
    /// Learns the standard library's interfaces, parsing it only the first time. Needs no Erlang.
    pub fn load(context: &Context, front_end: &'a FrontEnd) -> Result<Self> {
        let sources = Sources::find(&context.environment)?;
        let store = context.store()?;
        let key = Digest::of_parts([b"interfaces", sources.digest.as_bytes()]);
        let classes = sources.classes();
        let interfaces: Vec<Interface> = match store.get(key) {
            Some(interfaces) => interfaces,
            None => {
                let parsed = front_end
                    .map(&classes, |_, file| Ok(compiler::interface(&sources.text(file)?.text)));
                let interfaces = parsed.into_iter().collect::<Result<_>>()?;
                // Only a shortcut is lost, and `check` should work with a read-only home.
                let _ = store.put(key, &interfaces);
                interfaces
            }
        };
        let stdlib = classes.iter().zip(interfaces).map(|(file, interface)| {
            let module =
                naming::source_module(STDLIB_PACKAGE, file.name()).map_err(Diagnostic::from)?;
            Ok(compiler::File {
                path: file.path_in_application().to_owned(),
                module,
                interface: interface.into(),
            })
        });
        Ok(Self { stdlib: stdlib.collect::<Result<_>>()?, sources, front_end })
    }

    pub fn stdlib_unit(&self) -> compiler::Unit {
        compiler::Unit {
            package: STDLIB_PACKAGE.to_owned(),
            kind: UnitKind::Stdlib,
            dependencies: Vec::new(),
            strict_deps: false,
            files: self.stdlib.clone(),
        }
    }

    pub fn erlang_modules(&self) -> Vec<&str> {
        self.sources.modules().into_iter().map(|file| file.stem()).collect()
    }

    /// Puts both applications in the project's `lib/`, unless they are there and intact.
    pub fn install(&self, layout: &Layout, compiler: &mut BeamCompiler<'_>) -> Result<()> {
        let key =
            Digest::of_parts([self.sources.digest.as_bytes(), compiler.erlang.version.as_bytes()]);
        let lib = layout.lib();
        if let Some(receipt) = sealed::read::<Receipt>(&layout.runtime_receipt(), key)
            && receipt.iter().all(|(path, written)| written.is_intact(&lib.join(path)))
        {
            return Ok(());
        }
        let image = self.image(key, compiler)?;
        let kept: HashSet<_> = image.iter().map(|(path, _)| lib.join(path)).collect();
        for application in APPLICATIONS {
            files::remove_all_but(&lib.join(application).join("ebin"), &kept)?;
        }
        let copies = self.front_end.map(&image, |_, (path, contents)| {
            Ok((path.clone(), Written::to(&lib.join(path), contents)?))
        });
        let receipt: Receipt = copies.into_iter().collect::<Result<_>>()?;
        sealed::write(&layout.runtime_receipt(), key, &receipt)
    }

    fn image(&self, key: Digest, compiler: &mut BeamCompiler<'_>) -> Result<Image> {
        if let Some(image) = compiler.store.get(key) {
            return Ok(image);
        }
        let workshop = compiler.store.folder("runtime", key);
        let _lock = Lock::on_folder(&workshop, "compiling the runtime", compiler.ui)
            .map_err(Store::advise)?;
        if let Some(image) = compiler.store.get(key) {
            return Ok(image);
        }
        let version = &compiler.erlang.version;
        compiler.ui.status("  Preparing", format_args!("the runtime for OTP {version} (once)"));
        let image = image::compile(self, &workshop, compiler);
        files::remove_all_but(&workshop, &HashSet::new())?;
        let image = image?;
        compiler.store.put(key, &image)?;
        Ok(image)
    }
}
