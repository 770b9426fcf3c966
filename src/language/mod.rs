//! The Beamtalk language, from text to Core Erlang. Sources come in as values, and it does no I/O.
//!
//! Each layer uses only those before it:
//!
//! - `syntax` parses one file into a lossless tree.
//! - `format` prints a tree in the standard layout.
//! - `index` holds every file's interface, joined in a [`Program`].
//! - `types` says what an annotation means, and how two types relate.
//! - `analysis` checks one tree against the program, and records what it asked of the index.
//! - `codegen` turns a tree with no errors into Core Erlang, and reports nothing.
//! - `queries` are what the rest of the tool asks for, such as [`Program::check`].
#![forbid(clippy::disallowed_methods, clippy::disallowed_types, clippy::disallowed_macros)]

mod analysis;
mod codegen;
mod finding;
mod format;
mod index;
mod limits;
mod queries;
pub mod syntax;
mod types;

pub use analysis::Use;
pub use analysis::lints::{RULES, Rule, erlang_lints, fixed};
pub use codegen::core::{self, CoreModule};
pub use finding::{FileName, Finding, Location, Span};
pub use format::{FormatError, format};
pub use index::erlang;
pub use index::{
    ClassInterface, ClassKind, Dependencies, File, FileId, FileIndex, Interface, Program, Unit,
    UnitKind,
};
pub use limits::STACK_SIZE;
pub use queries::{ClassTypes, Delegate, ExpressionType, NativeClass, Outcome, native_class};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Options {
    /// Off, every control-flow message is a real send with real closures.
    pub inline: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self { inline: true }
    }
}
