//! Beamtalk's parameters and types, as Erlang spells them.

use crate::erlang::Term;
use crate::language::syntax::Type;

const ANY: &str = "term()";

/// A variable for each of `names`, distinct from one another and from `taken`.
pub fn variables<'a>(names: impl Iterator<Item = &'a str>, taken: &[&str]) -> Vec<String> {
    let mut chosen: Vec<String> = Vec::new();
    for name in names {
        let mut variable = name.trim_start_matches(|c: char| !c.is_ascii_alphabetic()).to_owned();
        variable.retain(|c| c.is_ascii_alphanumeric() || c == '_');
        match variable.get_mut(..1) {
            Some(first) => first.make_ascii_uppercase(),
            None => variable.push_str("Argument"),
        }
        while taken.contains(&variable.as_str()) || chosen.contains(&variable) {
            variable.push('_');
        }
        chosen.push(variable);
    }
    chosen
}

pub fn type_of(annotation: Option<&Type>) -> String {
    match annotation {
        Some(Type::Named(class, arguments)) => match class.name.as_str() {
            "List" => format!("[{}]", type_of(arguments.first())),
            "Integer" => "integer()".into(),
            "Float" => "float()".into(),
            "Number" => "number()".into(),
            "String" | "Binary" => "binary()".into(),
            "Character" => "char()".into(),
            "Symbol" => "atom()".into(),
            "Boolean" => "boolean()".into(),
            "Nil" | "nil" | "UndefinedObject" => "nil".into(),
            "Tuple" => "tuple()".into(),
            "Dictionary" | "Array" | "Set" => "map()".into(),
            "Block" => "fun()".into(),
            "Pid" => "pid()".into(),
            "Port" => "port()".into(),
            "Reference" => "reference()".into(),
            "Result" => "beamtalk_result:t()".into(),
            _ => ANY.into(),
        },
        Some(Type::Singleton(symbol)) => Term::atom(symbol).to_string(),
        Some(Type::Union(parts)) => union(parts.iter().map(|part| type_of(Some(part)))),
        _ => ANY.into(),
    }
}

/// An `ok` or `error` tuple becomes a Result on its way back.
pub fn result_type(annotation: Option<&Type>) -> String {
    match annotation {
        Some(Type::Named(class, arguments)) if class.name == "Result" => {
            let [value, reason] = [0, 1].map(|index| type_of(arguments.get(index)));
            format!("{{ok, {value}}} | {{error, {reason}}}")
        }
        _ => type_of(annotation),
    }
}

pub fn union(types: impl Iterator<Item = String>) -> String {
    let mut distinct = Vec::new();
    for alternative in types {
        if alternative == ANY {
            return alternative;
        } else if !distinct.contains(&alternative) {
            distinct.push(alternative);
        }
    }
    distinct.join(" | ")
}
