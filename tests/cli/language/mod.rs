//! The compiler, as far as `tests/suite` cannot reach it from inside a running program.

mod core_text;
mod differential;
mod edition_actors;
mod editions;
mod errors;
mod missing_superclass;
mod newer_syntax;
mod resources;
mod standard_names;
mod stored_blocks;
mod unformatted;
