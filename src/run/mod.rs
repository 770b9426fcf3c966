//! Runs a built package in a VM: as a program, or as its tests.
//!
//! The Erlang side is `beamtalk_launch`. It gets a plan and sends back events, which are worded here.

mod build_script;
mod event;
mod program;
mod testing;
mod vm;

pub use build_script::build_script;
pub use program::{Start, run};
pub use testing::{TestOptions, package_under_test, test};
