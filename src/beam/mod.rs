//! Everything about the Erlang VM: finding it, starting it, and the terms that it speaks.

mod erlang;
mod external;
mod term;
mod worker;

pub use erlang::{Erlang, install_advice, isolate};
pub use term::Term;
pub use worker::{Compilation, Job, Message, Worker};
