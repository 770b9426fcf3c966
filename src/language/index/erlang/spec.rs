//! A `-spec` in Erlang's own terms, with its named types and constraints expanded.

#[derive(Clone, Debug, PartialEq)]
pub struct SpecClause {
    /// Each with its name, if it has one.
    pub parameters: Vec<(Option<String>, SpecType)>,
    pub result: SpecType,
}

#[derive(Clone, Debug, PartialEq)]
pub enum SpecType {
    /// Any term, or a type that was not expanded, with the variables that stood inside it.
    Unknown(Vec<String>),
    /// `no_return()`, or the elements of `[]`.
    None,
    Integer,
    Char,
    Float,
    AnyAtom,
    Atom(String),
    Binary,
    /// A binary that is surely text.
    Utf8,
    Pid,
    Port,
    Reference,
    /// One that has no constraint.
    Variable(String),
    List(Box<Self>),
    Tuple(Vec<Self>),
    /// Its keys and its values.
    Map(Box<Self>, Box<Self>),
    AnyFunction,
    Function(Vec<Self>, Box<Self>),
    /// No member is a union.
    Union(Vec<Self>),
}

/// What the runtime makes of a list of integers that some function answers. The runtime's
/// `beamtalk_charlist` decides it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Charlists {
    /// A String, even of an empty list.
    Text,
    /// A String, also of nested lists.
    DeepText,
    /// A String, but an empty list stays one.
    TextOrList,
    List,
    /// A String if it looks like text.
    Unknown,
}

impl SpecType {
    pub(super) fn members(&self) -> &[Self] {
        match self {
            Self::Union(members) => members,
            Self::None => &[],
            only => std::slice::from_ref(only),
        }
    }

    /// Whether one of its values may pass `test`, which sees no union and nothing unknown.
    pub(super) fn may_be(&self, test: impl Fn(&Self) -> bool) -> bool {
        let is_open = |it: &Self| matches!(it, Self::Unknown(_) | Self::Variable(_));
        self.members().iter().any(|it| is_open(it) || test(it))
    }

    pub(super) fn may_be_integer(&self) -> bool {
        self.may_be(|it| matches!(it, Self::Integer | Self::Char))
    }

    /// Whether it may be an atom whose name passes `test`.
    pub(super) fn may_be_atom(&self, test: impl Fn(&str) -> bool) -> bool {
        self.may_be(|it| *it == Self::AnyAtom || matches!(it, Self::Atom(name) if test(name)))
    }

    /// Every variable in it.
    pub(super) fn variables(&self) -> Vec<&str> {
        match self {
            Self::Unknown(names) => names.iter().map(String::as_str).collect(),
            Self::Variable(name) => vec![name],
            Self::List(element) => element.variables(),
            Self::Tuple(parts) | Self::Union(parts) => {
                parts.iter().flat_map(Self::variables).collect()
            }
            Self::Map(keys, values) => [keys.variables(), values.variables()].concat(),
            Self::Function(parameters, result) => {
                parameters.iter().chain([&**result]).flat_map(Self::variables).collect()
            }
            _ => Vec::new(),
        }
    }
}
