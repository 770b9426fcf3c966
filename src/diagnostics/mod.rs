//! Problems as data, and the source text that they point into. It does no I/O.

#![forbid(clippy::disallowed_methods, clippy::disallowed_types, clippy::disallowed_macros)]

mod category;
mod diagnostic;
mod edit;
mod error;
mod place;
mod source;
pub mod suggest;

pub use category::Category;
pub use diagnostic::{Diagnostic, Identity, Label, Severity};
pub use edit::{Edit, apply_fixes};
pub use error::{Error, IoResult, Result};
pub use place::Place;
pub use source::Source;
