//! What each file declares, and what a name means in each package.
//!
//! Editing a method's body changes nothing here but places, unless it changes the method's
//! `evident` result type.
//! Analysis and code generation ask
//! through a [`View`], which records each question, so a file is checked again only when one of
//! its answers has changed.

mod class;
pub mod erlang;
mod evident;
mod facts;
mod file;
mod first_release;
mod interface;
mod newer;
mod program;
mod protocol;
mod reach;
mod view;

pub use class::{ClassKind, KnownClass};
pub use erlang::{ErlangModules, is_function_name};
pub use facts::Dependencies;
pub use file::{File, FileIndex};
pub use interface::{
    AliasInterface, ClassHeader, ClassInterface, Declaration, FieldInterface, Interface,
    MethodInterface, Origin, ParameterInterface,
};
pub use program::{FileId, Program, Unit, UnitKind};
pub use protocol::{KnownProtocol, UsedProtocol};
pub use reach::Reach;
pub use view::{Definition, Lookup, Role, View};
