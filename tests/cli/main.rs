//! Drives the real binary in throwaway folders, with real Erlang. One module for each topic.

mod commands;
mod processes;
mod running;
mod scaffold;
mod support;
mod testing;
