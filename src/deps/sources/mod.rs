//! Where packages come from.

mod checkout;
mod database;
mod git;
pub mod local;
mod registry;

pub use git::{Freshness, GitCache};
pub use registry::{Registry, Release};
