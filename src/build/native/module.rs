//! One Erlang module of the build, and how it is given to the compiler.

use std::path::{Path, PathBuf};

use crate::build::plan::{Plan, SourceFile, UnitHome};
use crate::erlang::{ErlangJob, Term};
use crate::language::UnitKind;
use crate::naming::RUNTIME_APPLICATION;
use crate::project::{Layout, NATIVE_FOLDER, NATIVE_INCLUDE_FOLDER};
use crate::store::Digest;

pub struct Module<'a> {
    pub unit: usize,
    pub kind: UnitKind,
    pub home: &'a UnitHome<'a>,
    pub file: &'a SourceFile,
    include_folders: Vec<PathBuf>,
}

impl<'a> Module<'a> {
    pub fn all(plan: &'a Plan<'a>, layout: &Layout) -> Vec<Self> {
        let units = plan.units.iter().enumerate();
        units.flat_map(|(index, unit)| Self::in_unit(plan, index, &unit.native, layout)).collect()
    }

    /// `files`, as the unit at `index` would compile them.
    pub fn in_unit(
        plan: &'a Plan<'a>,
        index: usize,
        files: &'a [SourceFile],
        layout: &Layout,
    ) -> Vec<Self> {
        let (kind, Some(home)) = (plan.units[index].kind, &plan.units[index].home) else {
            return Vec::new();
        };
        let root = &home.project.root;
        let module = |file: &'a SourceFile| {
            let mut include_folders = own_include_folders(root, &file.location).to_vec();
            include_folders.extend([
                home.output.native_include(),
                layout.lib().join(RUNTIME_APPLICATION).join("include"),
                // `-include_lib` tries the include folders before the code path.
                layout.lib(),
            ]);
            include_folders.extend((kind != UnitKind::Library).then(|| layout.test_lib()));
            Self { unit: index, kind, home, file, include_folders }
        };
        files.iter().map(module).collect()
    }

    pub fn beam_files(&self) -> Vec<PathBuf> {
        self.home.native_beam_files(self.kind, &self.file.module)
    }

    pub fn generated(&self) -> PathBuf {
        self.home.output.generated_source(&self.file.module)
    }

    pub fn job(&self) -> ErlangJob {
        let for_tests = (self.kind == UnitKind::Tests).then(|| Term::pair("d", Term::atom("TEST")));
        ErlangJob {
            path: self.file.location.clone(),
            generated: self.generated(),
            include_folders: self.include_folders.clone(),
            options: [Term::atom("debug_info")].into_iter().chain(for_tests).collect(),
            ..ErlangJob::default()
        }
    }

    /// A scan lists the paths that it read, so its key covers the folders that it was made in.
    pub fn scan_input(&self, source: Option<Digest>) -> Digest {
        let paths = self.include_folders.iter().chain([&self.file.location]);
        let paths = paths.map(|path| path.as_os_str().as_encoded_bytes());
        Digest::of_parts(paths.chain([self.input(source).as_bytes()]))
    }

    /// Covers the name, the options and `digests`, and is the same in every folder.
    pub fn input(&self, digests: impl IntoIterator<Item = Digest>) -> Digest {
        let name = self.file.location.file_name().unwrap_or_default().as_encoded_bytes();
        let start = Digest::of_parts([name, &[u8::from(self.kind == UnitKind::Tests)]]);
        let join = |all: Digest, next: Digest| Digest::of_parts([all.as_bytes(), next.as_bytes()]);
        digests.into_iter().fold(start, join)
    }
}

/// Where `source` finds the headers of its own package, which is in `root`.
pub fn own_include_folders(root: &Path, source: &Path) -> [PathBuf; 3] {
    let beside = source.parent().unwrap_or(root).to_owned();
    [beside, root.join(NATIVE_INCLUDE_FOLDER), root.join(NATIVE_FOLDER)]
}
