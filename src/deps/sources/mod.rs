//! Where packages come from.

pub mod git;
pub mod hex;
pub mod local;
mod registry;

pub use git::{Freshness, GitCache};
pub use registry::{Registry, RegistryRelease};
