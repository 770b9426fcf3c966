//! The `beamtalk` tool: package manager, compiler and runtime in one binary.
//!
//! Start reading at [`cli`]. Every command finds its [`project`], reads the [`manifest`],
//! resolves its [`deps`], and hands them to [`build`], which drives the [`compiler`] and the Erlang
//! that [`beam`] finds, and shares compiled files through the [`store`].

pub mod beam;
pub mod build;
pub mod cli;
pub mod compiler;
pub mod context;
pub mod deps;
pub mod diagnostic;
pub mod doctor;
pub mod document;
pub mod entry;
pub mod environment;
pub mod error;
pub mod files;
pub mod generate;
pub mod git;
pub mod hex;
pub mod manifest;
pub mod naming;
pub mod project;
pub mod requirement;
pub mod run;
pub mod scaffold;
pub mod script;
pub mod ship;
pub mod signals;
pub mod source;
pub mod store;
pub mod suggest;
pub mod ui;
pub mod watch;
pub mod workspace;

/// The tool's own version.
pub const VERSION: &str = env!("CARGO_PKG_VERSION");

/// Changes with any edit to the tool's source or its runtime.
pub const BUILD_ID: &str = env!("BEAMTALK_BUILD_ID");
