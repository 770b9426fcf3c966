//! What the rest of the tool asks of the language. Each takes text, so an unsaved buffer is like
//! any file.

mod classes;
mod compile;
mod native;
mod types;

pub use compile::Outcome;
pub use native::{Delegate, NativeClass, native_class};
pub use types::{ClassTypes, ExpressionType};
