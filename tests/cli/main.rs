//! Drives the real binary in throwaway folders, with real Erlang. One module for each topic.

mod commands;
mod support;
