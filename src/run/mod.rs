//! Runs a built package in a VM: as a program, as its tests, or under the REPL.
//!
//! The Erlang side is `beamtalk_launch`. It gets a plan and sends back events, which are worded here.

mod build_script;
mod event;
mod program;
mod repl;
mod supervision;
mod testing;
mod vm;

pub use build_script::build_script;
pub use program::{Start, plan, run};
pub use repl::repl;
pub use testing::{DEFAULT_TEST_SECONDS, TestOptions, package_under_test, retire_report, test};
pub use vm::Launch;
