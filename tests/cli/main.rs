//! Drives the real binary in throwaway folders, with real Erlang. One module for each topic.

mod building;
mod commands;
mod dependencies;
mod diagnostics;
mod freshness;
mod hex;
mod language;
mod manifest;
mod native;
mod native_classes;
mod native_tests;
mod processes;
mod projects;
mod properties;
mod readme;
mod resilience;
mod running;
mod scaffold;
mod store;
mod suite;
mod support;
mod terminal;
mod terms;
mod testing;
mod warm;
mod watch;
