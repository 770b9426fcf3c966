//! The Erlang modules that a program mentions: what each exports, with its `-spec`s as Beamtalk
//! types.

mod calls;
mod encoded;
mod modules;
mod spec;
mod translation;

use serde::{Deserialize, Serialize};

use crate::language::syntax::Type;

pub use calls::{ErlangCall, is_function_name, mentioned_modules};
pub use encoded::Encoded;
pub use modules::{Audience, ErlangDefinitions, ErlangModule, ErlangModules, ReadModule};
pub use spec::{Charlists, SpecClause, SpecType};

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct ErlangInterface {
    /// Sorted by name and arity.
    pub functions: Vec<ErlangFunction>,
    /// Whether it may export others too, as when a parse transform writes some.
    pub is_open: bool,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct ErlangFunction {
    pub name: String,
    pub arity: usize,
    /// Empty if it has no `-spec`. A file calls few of a module's functions.
    pub clauses: Encoded<Vec<ErlangClause>>,
    /// If its module marks it deprecated, the advice, which may be empty.
    pub deprecation: Option<String>,
}

/// One clause of a `-spec`, as a caller in Beamtalk meets it, after the runtime's conversions. Its
/// types name only standard classes, `Never`, `Dynamic`, and variables of one capital letter.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct ErlangClause {
    pub parameters: Vec<ErlangParameter>,
    pub result: Type,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct ErlangParameter {
    /// As the `-spec` spells it, such as `List1`.
    pub name: Option<String>,
    pub accepts: Type,
}

impl ErlangInterface {
    /// Of a module that exists, but of which nothing more is known.
    pub const OPEN: Self = Self { functions: Vec::new(), is_open: true };

    pub fn function(&self, name: &str, arity: usize) -> Option<&ErlangFunction> {
        self.functions.iter().find(|it| it.arity == arity && it.name == name)
    }
}
