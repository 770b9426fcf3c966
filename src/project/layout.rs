use std::path::{Path, PathBuf};

/// Every path under `_build`, each spelled once.
#[derive(Clone, Debug)]
pub struct Layout {
    build: PathBuf,
}

impl Layout {
    pub fn new(root: &Path) -> Self {
        Self { build: root.join("_build") }
    }

    pub fn build(&self) -> &Path {
        &self.build
    }

    /// The package's own outputs: `ebin/` and `core/` are here.
    pub fn profile(&self) -> PathBuf {
        self.build.join("dev")
    }

    /// The tests' outputs, with an `ebin/` and a `core/` of their own.
    pub fn tests(&self) -> PathBuf {
        self.profile().join("test")
    }

    /// Every application, laid out for `ERL_LIBS`.
    pub fn lib(&self) -> PathBuf {
        self.profile().join("lib")
    }
}
