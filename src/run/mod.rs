//! Runs a built package in a VM: as a program, as its tests, or under the REPL.
//!
//! The Erlang side is `beamtalk_launch`. It gets a plan and sends back events, which become messages here.

mod build_script;
pub mod event;
pub mod program;
pub mod supervision;
pub mod vm;

pub use build_script::build_script;
pub use program::{Start, plan, run};
pub use vm::Launch;
