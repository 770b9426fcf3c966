//! Where a build puts its outputs.

use std::path::{Path, PathBuf};

/// Every path under `_build`, each spelled once.
#[derive(Clone, Debug)]
pub struct Layout {
    build: PathBuf,
    profile: &'static str,
}

impl Layout {
    pub fn new(root: &Path) -> Self {
        Self { build: root.join("_build"), profile: "dev" }
    }

    /// The same, in `_build/PROFILE`.
    #[must_use]
    pub fn with_profile(&self, profile: &'static str) -> Self {
        Self { profile, ..self.clone() }
    }

    pub fn escript(&self, name: &str) -> PathBuf {
        self.profile().join("bin").join(name)
    }

    pub fn release(&self, name: &str) -> PathBuf {
        self.profile().join("rel").join(name)
    }

    /// Holds the copies of fetched packages that their `prebuild` scripts run in.
    pub fn prebuilt(&self) -> PathBuf {
        self.build.join("prebuilt")
    }

    pub fn build(&self) -> &Path {
        &self.build
    }

    pub fn package(&self) -> OutputFolder {
        OutputFolder(self.profile())
    }

    pub fn tests(&self) -> OutputFolder {
        OutputFolder(self.profile().join("test"))
    }

    /// For tests from outside `test/`.
    pub fn other_tests(&self, name: &str) -> OutputFolder {
        OutputFolder(self.tests().0.join("other").join(name))
    }

    /// Every application, laid out for `ERL_LIBS`.
    pub fn lib(&self) -> PathBuf {
        self.profile().join("lib")
    }

    /// The applications that only tests need.
    pub fn test_lib(&self) -> PathBuf {
        self.tests().0.join("lib")
    }

    /// Where Hex packages are compiled.
    pub fn hex_build_folder(&self) -> PathBuf {
        self.package().native()
    }

    pub fn hex_application(&self, name: &str) -> PathBuf {
        self.hex_build_folder().join("default/lib").join(name)
    }

    /// The folders that are written in, besides each application's own.
    pub fn shared_folders(&self) -> Vec<PathBuf> {
        let for_hex = ["default/lib", "sources", ".rebar3"];
        let for_hex = for_hex.map(|name| self.hex_build_folder().join(name));
        let shipped = ["bin", "rel"].map(|name| self.profile().join(name));
        [self.lib(), self.test_lib(), self.test_logs(), self.prebuilt()]
            .into_iter()
            .chain(for_hex)
            .chain(shipped)
            .collect()
    }

    pub fn test_logs(&self) -> PathBuf {
        self.tests().0.join("logs")
    }

    /// What was copied into `lib/` from the compiled runtime.
    pub fn runtime_receipt(&self) -> PathBuf {
        self.profile().join(".runtime")
    }

    fn profile(&self) -> PathBuf {
        self.build.join(self.profile)
    }
}

/// Where the outputs of one group of sources go.
#[derive(Clone, Debug)]
pub struct OutputFolder(PathBuf);

impl OutputFolder {
    /// The application `name` in the folder `lib`.
    pub fn in_lib(lib: &Path, name: &str) -> Self {
        Self(lib.join(name))
    }

    pub fn path(&self) -> &Path {
        &self.0
    }

    pub fn ebin(&self) -> PathBuf {
        self.0.join("ebin")
    }

    pub fn core(&self) -> PathBuf {
        self.0.join("core")
    }

    pub fn beam_file(&self, module: &str) -> PathBuf {
        self.ebin().join(format!("{module}.beam"))
    }

    pub fn core_file(&self, module: &str) -> PathBuf {
        self.core().join(format!("{module}.core"))
    }

    pub fn app_file(&self, application: &str) -> PathBuf {
        self.ebin().join(format!("{application}.app"))
    }

    pub fn native_ebin(&self) -> PathBuf {
        self.native().join("ebin")
    }

    /// Holds the headers that the build writes.
    pub fn native_include(&self) -> PathBuf {
        self.native().join("include")
    }

    /// The Erlang made from a grammar.
    pub fn generated_source(&self, module: &str) -> PathBuf {
        self.generated().join(format!("{module}.erl"))
    }

    pub fn generated(&self) -> PathBuf {
        self.native().join("generated")
    }

    pub fn folders(&self) -> [PathBuf; 5] {
        [self.ebin(), self.core(), self.native_ebin(), self.native_include(), self.generated()]
    }

    /// What the last build knew of each Erlang source and header.
    pub fn native_records(&self) -> PathBuf {
        self.0.join(".native-records")
    }

    fn native(&self) -> PathBuf {
        self.0.join("native")
    }

    /// What the last build knew of each source.
    pub fn records(&self) -> PathBuf {
        self.0.join(".records")
    }
}
