//! The commands that are small and have no home in a lower layer.

pub mod build;
pub mod cache;
pub mod clean;
pub mod doctor;
pub mod explain;
pub mod fmt;
pub mod generate;
pub mod new;
pub mod register;
pub mod script;
pub mod session;
pub mod type_coverage;
pub mod watch;
