//! The operating system: files, processes, signals, sockets and the environment. No other folder
//! makes a call that only Unix has.

mod environment;
pub mod files;
pub mod metadata;
pub mod private;
pub mod process;
pub mod signals;
pub mod socket;
pub mod text;

pub use environment::Environment;
