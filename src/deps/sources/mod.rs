//! Where packages come from.

mod database;
mod git;
mod registry;

pub use git::{Freshness, GitCache};
pub use registry::{Registry, Release};
