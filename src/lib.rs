//! The `beamtalk` tool: package manager, compiler and runtime in one binary.
//!
//! Start reading at [`cli`]. Every command finds its [`project`], reads the [`manifest`], and
//! builds it with the Erlang that [`beam`] finds, sharing compiled files through the [`store`].

pub mod beam;
pub mod cli;
pub mod context;
pub mod diagnostic;
pub mod doctor;
pub mod environment;
pub mod error;
pub mod files;
pub mod manifest;
pub mod naming;
pub mod project;
pub mod source;
pub mod store;
pub mod suggest;
pub mod ui;

/// The tool's own version.
pub const VERSION: &str = env!("CARGO_PKG_VERSION");
pub mod compiler;
