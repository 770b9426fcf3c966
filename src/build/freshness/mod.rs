//! Decides what must be compiled again, and why. It changes no output.

pub mod analysis;
pub mod indexing;
pub mod observation;
pub mod records;
pub mod scan;
