//! The `beamtalk` tool: package manager, compiler and runtime in one binary.
//!
//! This library is internal, and is not a stable interface. It exports only what `main.rs`, the
//! tests and the fuzzers need.
//!
//! Start reading at `cli`, which turns flags into one call. A command finds its `project`, resolves
//! its `deps` and hands them to `build`, which drives the compiler in `language` and the VM in
//! `erlang`. Then `run`, `testing`, `repl` or `ship` takes what was built. `docs/contributing.md`
//! has the map of the layers.

mod build;
mod cli;
mod commands;
mod deps;
mod diagnostics;
mod erlang;
pub mod language;
mod naming;
mod platform;
mod project;
mod repl;
mod run;
mod ship;
mod store;
mod terminal;
mod testing;

pub use cli::main;

// For the tests that run in process, and the fuzzers.
pub use deps::solver;
pub use deps::sources::hex::read_releases;
pub use diagnostics::{Diagnostic, Label, Place, Result, Source};
pub use erlang::{Term, encode_core};
pub use naming::{PackageName, is_class_name, lower_segment, source_module, test_module};
pub use project::HexName;
pub use project::manifest::Manifest;
pub use project::requirement::{Requirement, Versions};
pub use terminal::render_plainly;

/// The tool's own version.
const VERSION: &str = env!("CARGO_PKG_VERSION");

/// Changes with any edit to the tool's source or its runtime.
const BUILD_ID: &str = env!("BEAMTALK_BUILD_ID");
