//! Tests of the language's layers, in process. `cargo insta review` shows a changed snapshot.

mod damage;
mod diagnostics;
mod erlang_calls;
mod erlang_specs;
mod format;
mod incremental;
mod index;
mod lints;
mod support;
mod syntax;
mod types;
mod warnings;
