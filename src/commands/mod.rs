//! The commands that are small and have no home in a lower layer.

pub mod doctor;
pub mod generate;
pub mod new;
pub mod script;
pub mod watch;
