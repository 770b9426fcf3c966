//! The part of Core Erlang that the compiler generates, and its text form.

mod text;

use num_bigint::BigInt;

use crate::language::limits;
use crate::language::syntax::Selector;

pub struct CoreModule {
    pub name: String,
    /// The source's path, for stack traces.
    pub path: String,
    pub functions: Vec<Function>,
    /// Whether it has a loop or a recursive method, which repay the Erlang compiler's slow passes.
    pub repeats: bool,
}

pub struct Function {
    pub name: Atom,
    pub exported: bool,
    pub line: u32,
    pub parameters: Vec<Var>,
    pub body: Core,
}

/// A variable, numbered within its function.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Var(pub u32);

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Atom(String);

impl Atom {
    pub fn as_str(&self) -> &str {
        &self.0
    }

    /// A name past a module's limit, such as the constructor of a Value with many fields, keeps its
    /// start and ends in a hash of the whole.
    pub fn new(name: impl Into<String>) -> Self {
        let name: String = name.into();
        if name.len() <= limits::ATOM_BYTES {
            return Self(name);
        }
        let start: String = name.chars().take(40).collect();
        Self(format!("{start}~{}", blake3::hash(name.as_bytes()).to_hex()))
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum Constant {
    Atom(Atom),
    Integer(BigInt),
    Float(f64),
    Binary(String),
    List(Vec<Constant>),
    Tuple(Vec<Constant>),
    Map(Vec<(Constant, Constant)>),
}

/// An expression or a pattern.
#[derive(Clone, Debug)]
pub enum Core {
    Var(Var),
    Constant(Constant),
    Values(Vec<Core>),
    Tuple(Vec<Core>),
    List(Vec<Core>, Box<Core>),
    /// Pairs put into a map, which is empty if there is none.
    Map(Option<Box<Core>>, Vec<(Core, Core)>),
    MapPattern(Vec<(Constant, Core)>),
    Alias(Var, Box<Core>),
    /// Line 0 marks a call that cannot fail.
    Call {
        callee: Callee,
        arguments: Vec<Core>,
        line: u32,
    },
    Fun(Vec<Var>, Box<Core>),
    Let(Vec<(Vec<Var>, Core)>, Box<Core>),
    Case(Box<Core>, Vec<Clause>),
    /// A local function, and the expression that calls it.
    Letrec {
        name: Atom,
        parameters: Vec<Var>,
        body: Box<Core>,
        entry: Box<Core>,
    },
}

#[derive(Clone, Debug)]
pub enum Callee {
    Remote(Atom, Atom),
    Local(Atom),
    Fun(Var),
}

#[derive(Clone, Debug)]
pub struct Clause {
    pub head: Head,
    pub body: Core,
}

/// A pattern, or none when the case has no subject, and guard tests that must all hold.
#[derive(Clone, Debug)]
pub struct Head {
    pub pattern: Option<Core>,
    pub guards: Vec<Core>,
}

impl Head {
    pub fn pattern(pattern: impl Into<Core>) -> Self {
        Self { pattern: Some(pattern.into()), guards: Vec::new() }
    }

    pub fn when(guards: Vec<Core>) -> Self {
        Self { pattern: None, guards }
    }

    pub fn then(self, body: Core) -> Clause {
        Clause { head: self, body }
    }

    pub fn guard(&self) -> Core {
        let all =
            self.guards.iter().cloned().reduce(|left, right| Core::bif("and", vec![left, right]));
        all.unwrap_or_else(|| true.into())
    }
}

impl Core {
    pub fn atom(name: &str) -> Self {
        Self::Constant(Constant::Atom(Atom::new(name)))
    }

    pub fn nil() -> Self {
        Self::atom("nil")
    }

    pub fn binary(text: &str) -> Self {
        Self::Constant(Constant::Binary(text.into()))
    }

    /// The subject of a case that has only guards.
    pub fn nothing() -> Self {
        Self::Values(Vec::new())
    }

    pub fn tuple(elements: Vec<Core>) -> Self {
        constants(elements)
            .map_or_else(Self::Tuple, |constants| Self::Constant(Constant::Tuple(constants)))
    }

    pub fn list(elements: impl IntoIterator<Item = Core>) -> Self {
        match constants(elements.into_iter().collect()) {
            Ok(constants) => Self::Constant(Constant::List(constants)),
            Err(elements) => {
                Self::List(elements, Box::new(Self::Constant(Constant::List(Vec::new()))))
            }
        }
    }

    pub fn map(pairs: Vec<(Core, Core)>) -> Self {
        // The external format refuses a map with a repeated key.
        let mut seen = std::collections::HashSet::new();
        let constant_pairs = pairs.iter().map(|pair| match pair {
            (
                Self::Constant(
                    key @ (Constant::Atom(_) | Constant::Integer(_) | Constant::Binary(_)),
                ),
                Self::Constant(value),
            ) => seen.insert(format!("{key:?}")).then(|| (key.clone(), value.clone())),
            _ => None,
        });
        match constant_pairs.collect() {
            Some(constant_pairs) => Self::Constant(Constant::Map(constant_pairs)),
            None => Self::Map(None, pairs),
        }
    }

    /// A map with atoms for keys.
    pub fn record<'a>(fields: impl IntoIterator<Item = (&'a str, Core)>) -> Self {
        Self::map(fields.into_iter().map(|(key, value)| (Self::atom(key), value)).collect())
    }

    pub fn remote(module: &str, function: &str, arguments: Vec<Core>, line: u32) -> Self {
        Self::Call {
            callee: Callee::Remote(Atom::new(module), Atom::new(function)),
            arguments,
            line,
        }
    }

    pub fn local(function: &str, arguments: Vec<Core>, line: u32) -> Self {
        Self::Call { callee: Callee::Local(Atom::new(function)), arguments, line }
    }

    /// A call to the `erlang` module that cannot fail.
    pub fn bif(function: &str, arguments: Vec<Core>) -> Self {
        Self::remote("erlang", function, arguments, 0)
    }

    /// As a guard, a comparison is a few instructions. As a value, OTP 25 makes it a call into C.
    pub fn comparison(operator: &str, operands: Vec<Core>) -> Self {
        let holds = Head::when(vec![Self::bif(operator, operands)]).then(true.into());
        Self::case(Self::nothing(), vec![holds, Head::when(Vec::new()).then(false.into())])
    }

    pub fn fun(parameters: Vec<Var>, body: Core) -> Self {
        Self::Fun(parameters, Box::new(body))
    }

    pub fn case(subject: Core, clauses: Vec<Clause>) -> Self {
        Self::Case(Box::new(subject), clauses)
    }

    /// Whether both are one variable or one constant.
    pub fn is_same(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Var(a), Self::Var(b)) => a == b,
            (Self::Constant(a), Self::Constant(b)) => a == b,
            _ => false,
        }
    }

    pub fn is_number(&self) -> bool {
        matches!(self, Self::Constant(Constant::Integer(_) | Constant::Float(_)))
    }
}

/// The elements as constants, or unchanged if one of them is not.
fn constants(elements: Vec<Core>) -> Result<Vec<Constant>, Vec<Core>> {
    if !elements.iter().all(|element| matches!(element, Core::Constant(_))) {
        return Err(elements);
    }
    let constant = |element| match element {
        Core::Constant(constant) => Some(constant),
        _ => None,
    };
    Ok(elements.into_iter().filter_map(constant).collect())
}

impl From<Var> for Core {
    fn from(var: Var) -> Self {
        Self::Var(var)
    }
}

impl From<bool> for Core {
    fn from(value: bool) -> Self {
        Self::atom(if value { "true" } else { "false" })
    }
}

impl From<usize> for Core {
    fn from(value: usize) -> Self {
        Self::Constant(Constant::Integer(value.into()))
    }
}

impl From<&Selector> for Core {
    fn from(selector: &Selector) -> Self {
        Self::atom(selector.as_str())
    }
}
