//! The formatter: its layout, and the laws that hold for any input.

mod laws;
mod layout;
mod samples;
