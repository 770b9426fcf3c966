//! Reads the worker's description of a module.

use super::Term;
use crate::language::erlang::{
    Charlists, Encoded, ErlangFunction, ErlangInterface, SpecClause, SpecType,
};

pub struct Description {
    pub interface: ErlangInterface,
    /// Every function in the module's source, exported or not.
    pub definitions: Vec<Definition>,
}

pub struct Definition {
    pub name: String,
    pub arity: usize,
    pub line: usize,
    pub column: usize,
}

impl Description {
    pub fn decode(output: &[u8]) -> Option<Self> {
        let term = Term::decode(output)?;
        let interface = ErlangInterface {
            functions: each(term.get("functions")?, function)?,
            is_open: *term.get("is_open")? == Term::boolean(true),
        };
        Some(Self { interface, definitions: each(term.get("definitions")?, definition)? })
    }
}

fn each<T>(list: &Term, decode: impl Fn(&Term) -> Option<T>) -> Option<Vec<T>> {
    list.as_list()?.iter().map(decode).collect()
}

fn definition(term: &Term) -> Option<Definition> {
    let [name, arity, line, column] = term.as_tuple()? else { return None };
    let (line, column) = (line.as_count()?, column.as_count()?);
    Some(Definition { name: name.to_text()?, arity: arity.as_count()?, line, column })
}

fn function(term: &Term) -> Option<ErlangFunction> {
    let [name, arity, kind, clauses, advice] = term.as_tuple()? else { return None };
    let charlists = match kind.as_atom()? {
        "text" => Charlists::Text,
        "deep_text" => Charlists::DeepText,
        "text_or_list" => Charlists::TextOrList,
        "list" => Charlists::List,
        _ => Charlists::Unknown,
    };
    let (arity, mut clauses) = (arity.as_count()?, each(clauses, clause)?);
    // The preprocessor lets such a spec pass, though the compiler will not.
    clauses.retain(|clause| clause.parameters.len() == arity);
    Some(ErlangFunction {
        name: name.to_text()?,
        arity,
        clauses: Encoded::new(&clauses.iter().flat_map(|it| it.translate(charlists)).collect()),
        deprecation: advice.as_list()?.first().and_then(Term::to_text),
    })
}

fn clause(term: &Term) -> Option<SpecClause> {
    let [parameters, result] = term.as_tuple()? else { return None };
    let parameter = |term: &Term| {
        let [name, accepts] = term.as_tuple()? else { return None };
        Some((name.to_text().filter(|name| name != "_"), spec_type(accepts)?))
    };
    Some(SpecClause { parameters: each(parameters, parameter)?, result: spec_type(result)? })
}

fn spec_type(term: &Term) -> Option<SpecType> {
    let (tag, parts) = term.as_tuple().and_then(<[_]>::split_first).unwrap_or((term, &[]));
    let boxed = |part| spec_type(part).map(Box::new);
    Some(match (tag.as_atom()?, parts) {
        ("none", []) => SpecType::None,
        ("integer", []) => SpecType::Integer,
        ("char", []) => SpecType::Char,
        ("float", []) => SpecType::Float,
        ("atom", []) => SpecType::AnyAtom,
        ("binary", []) => SpecType::Binary,
        ("utf8", []) => SpecType::Utf8,
        ("pid", []) => SpecType::Pid,
        ("port", []) => SpecType::Port,
        ("reference", []) => SpecType::Reference,
        ("function", []) => SpecType::AnyFunction,
        ("atom", [name]) => SpecType::Atom(name.to_text()?),
        ("variable", [name]) => SpecType::Variable(name.to_text()?),
        ("unknown", [variables]) => SpecType::Unknown(each(variables, Term::to_text)?),
        ("list", [element]) => SpecType::List(boxed(element)?),
        ("tuple", [elements]) => SpecType::Tuple(each(elements, spec_type)?),
        ("map", [keys, values]) => SpecType::Map(boxed(keys)?, boxed(values)?),
        ("function", [parameters, result]) => {
            SpecType::Function(each(parameters, spec_type)?, boxed(result)?)
        }
        ("union", [members]) => SpecType::Union(each(members, spec_type)?),
        _ => return None,
    })
}
