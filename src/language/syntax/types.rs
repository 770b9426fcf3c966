//! Class names and types as values, apart from any tree.

use std::fmt;

use serde::{Deserialize, Serialize};

/// `Parser`, or `json@Parser`.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct ClassName {
    pub package: Option<String>,
    pub name: String,
}

impl ClassName {
    pub fn parse(written: &str) -> Self {
        match written.split_once('@') {
            Some((package, name)) => Self { package: Some(package.into()), name: name.into() },
            None => Self { package: None, name: written.into() },
        }
    }
}

impl fmt::Display for ClassName {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match &self.package {
            Some(package) => write!(f, "{package}@{}", self.name),
            None => f.write_str(&self.name),
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Type {
    /// `Integer`, `Result(T, E)`, `Self`, `nil`.
    Named(ClassName, Vec<Type>),
    /// `Counter class`
    Metaclass(ClassName),
    /// `#north`
    Singleton(String),
    Union(Vec<Type>),
    Intersection(Vec<Type>),
    /// The first without each of the others.
    Difference(Vec<Type>),
    /// Stands for a type that did not parse.
    Missing,
}

impl Type {
    /// The name, if the type is one name, with or without arguments.
    pub fn name(&self) -> Option<&ClassName> {
        if let Self::Named(name, _) = self { Some(name) } else { None }
    }

    /// Every name that the type mentions.
    pub fn names(&self) -> Vec<&ClassName> {
        let (own, parts) = match self {
            Type::Named(name, arguments) => (Some(name), &arguments[..]),
            Type::Metaclass(name) => (Some(name), &[][..]),
            Type::Singleton(_) | Type::Missing => (None, &[][..]),
            Type::Union(parts) | Type::Intersection(parts) | Type::Difference(parts) => {
                (None, &parts[..])
            }
        };
        own.into_iter().chain(parts.iter().flat_map(Type::names)).collect()
    }
}

impl fmt::Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let join = |parts: &[Type], between: &str| {
            let written = parts.iter().map(|part| match part {
                Type::Union(_) | Type::Intersection(_) | Type::Difference(_) if between != ", " => {
                    format!("({part})")
                }
                _ => part.to_string(),
            });
            written.collect::<Vec<_>>().join(between)
        };
        match self {
            Type::Named(name, arguments) if arguments.is_empty() => write!(f, "{name}"),
            Type::Named(name, arguments) => write!(f, "{name}({})", join(arguments, ", ")),
            Type::Metaclass(name) => write!(f, "{name} class"),
            Type::Singleton(symbol) => write!(f, "#{symbol}"),
            Type::Missing => f.write_str("?"),
            Type::Union(parts) => f.write_str(&join(parts, " | ")),
            Type::Intersection(parts) => f.write_str(&join(parts, " & ")),
            Type::Difference(parts) => f.write_str(&join(parts, " \\ ")),
        }
    }
}
