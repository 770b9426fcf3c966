//! Compiles Core Erlang, and fills `_build`.

pub mod app_file;
pub mod beams;
pub mod lib_folder;
pub mod modules;
pub mod ownership;
