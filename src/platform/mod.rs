//! The operating system: files, signals and the environment.

mod environment;
pub mod files;
pub mod signals;
pub mod text;

pub use environment::Environment;
