//! The `beamtalk` tool: package manager, compiler and runtime in one binary.
//!
//! Start reading at [`cli`]. Every command finds its [`project`], reads the [`manifest`],
//! resolves its [`deps`], and hands them to [`build`], which drives the [`compiler`] and the Erlang
//! that [`beam`] finds, and shares compiled files through the [`store`].

pub mod build;
pub mod cli;
pub mod commands;
pub mod deps;
pub mod diagnostics;
pub mod erlang;
pub mod language;
pub mod naming;
pub mod platform;
pub mod project;
pub mod repl;
pub mod run;
pub mod ship;
pub mod store;
pub mod terminal;
pub mod testing;

/// The tool's own version.
pub const VERSION: &str = env!("CARGO_PKG_VERSION");

/// Changes with any edit to the tool's source or its runtime.
pub const BUILD_ID: &str = env!("BEAMTALK_BUILD_ID");
