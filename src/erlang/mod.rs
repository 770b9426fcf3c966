//! Everything about the Erlang VM: finding it, starting it, and the terms that it speaks.

mod cerl;
mod consult;
mod external;
pub mod frames;
mod installation;
mod term;
mod worker;

pub use cerl::encode_core;
pub use installation::{Erlang, install_advice, isolate};
pub use term::Term;
pub use worker::{Answer, ErlangJob, Job, Message, Read, Warm, Worker};
