//! Everything about the Erlang VM: finding it, starting it, and the terms that it speaks.

mod consult;
mod erlang;
mod external;
pub mod frames;
mod term;
mod tokens;
mod worker;

pub use erlang::{Erlang, install_advice, isolate};
pub use term::Term;
pub use tokens::{Token, tokens};
pub use worker::{Compilation, ErlangJob, Job, Message, Warm, Worker};
