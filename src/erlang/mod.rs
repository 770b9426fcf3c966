//! Everything about the Erlang VM: finding it, starting it, and the terms that it speaks.

mod cerl;
mod consult;
mod external;
pub mod frames;
mod installation;
mod interface;
mod term;
mod worker;

pub use cerl::encode_core;
pub use installation::{Erlang, install_advice, isolate};
pub use interface::{Definition, Description};
pub use term::Term;
pub use worker::{Answer, ErlangJob, InterfaceJob, Job, Message, Read, SharedWorker, Warm, Worker};
