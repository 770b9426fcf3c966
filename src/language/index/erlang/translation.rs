//! A `-spec` as Beamtalk types, which hold after the conversions of the runtime's
//! `beamtalk_erlang`. A parameter's type is as wide as what works. A result is `Dynamic` unless one
//! class is surely right, since ordinary code would draw warnings from a union.

use super::spec::{Charlists, SpecClause, SpecType};
use super::{ErlangClause, ErlangParameter};
use crate::language::syntax::{ClassName, Type};

/// A union of more atoms is a `Symbol`: nobody matches them all, and such lists are often short of
/// a few.
const MOST_SINGLETONS: usize = 8;
const LETTERS: &str = "TUVWXYZ";
/// The key of a Value's class, and the tags of actors, classes and supervisors, start with these.
const RUNTIME_PREFIXES: [&str; 2] = ["$beamtalk_", "beamtalk_"];

impl SpecClause {
    /// More than one clause, if a String in place of a list changes the result.
    pub fn translate(&self, charlists: Charlists) -> Vec<ErlangClause> {
        let generic = Translator { variables: self.generic_variables(charlists) };
        let result = generic.answer(&self.result, Some(charlists));
        // After a second try with charlists, any printable list is answered as a String.
        let plain = Translator { variables: Vec::new() };
        let retried = match charlists {
            Charlists::List | Charlists::Unknown => plain.answer(&self.result, None),
            _ => result.clone(),
        };
        let takes_text = |at: &usize| needs_charlist(&self.parameters[*at].1);
        let takers: Vec<_> = (0..self.parameters.len()).filter(takes_text).collect();
        if retried == result {
            return vec![generic.clause(self, &takers, result)];
        }
        let with_text = takers.iter().map(|&at| {
            let mut clause = plain.clause(self, &takers, retried.clone());
            clause.parameters[at].accepts = named("String");
            clause
        });
        [generic.clause(self, &[], result)].into_iter().chain(with_text).collect()
    }

    /// The variables that reach the result or a block, and whose every source has a type.
    fn generic_variables(&self, charlists: Charlists) -> Vec<&str> {
        let (mut supplied, mut hidden, mut handed) = (Vec::new(), Vec::new(), Vec::new());
        for (_, parameter) in &self.parameters {
            find_sources(parameter, &mut supplied, &mut hidden);
            if let SpecType::Function(arguments, _) = parameter {
                handed.extend(arguments);
            }
        }
        let is_used = |name: &&str| {
            let alone = Translator { variables: vec![name] };
            let types = handed.iter().map(|argument| alone.value(argument));
            let mut types = types.chain([alone.answer(&self.result, Some(charlists))]);
            types.any(|it| it.names().iter().any(|class| class.name == LETTERS[..1]))
        };
        distinct(supplied.into_iter().filter(|name| !hidden.contains(name)).filter(is_used))
    }
}

fn find_sources<'s>(spec: &'s SpecType, supplied: &mut Vec<&'s str>, hidden: &mut Vec<&'s str>) {
    match spec {
        SpecType::Variable(name) => supplied.push(name),
        SpecType::List(element) => find_sources(element, supplied, hidden),
        SpecType::Function(_, result) if matches!(**result, SpecType::Variable(_)) => {
            find_sources(result, supplied, hidden);
        }
        SpecType::Function(_, result) => hidden.extend(result.variables()),
        other => hidden.extend(other.variables()),
    }
}

/// Whether a String fits only once the runtime has made a charlist of it.
fn needs_charlist(spec: &SpecType) -> bool {
    !spec.may_be(|it| matches!(it, SpecType::Binary | SpecType::Utf8))
        && spec.may_be(|it| matches!(it, SpecType::List(element) if element.may_be_integer()))
}

struct Translator<'s> {
    /// Those that stay variables. The others are `Dynamic`.
    variables: Vec<&'s str>,
}

impl Translator<'_> {
    /// The parameters at `takers` accept a String too.
    fn clause(&self, spec: &SpecClause, takers: &[usize], result: Type) -> ErlangClause {
        let parameters = spec.parameters.iter().enumerate().map(|(at, (name, spec))| {
            let text = takers.contains(&at).then(|| named("String"));
            let members = spec.members().iter().flat_map(|member| self.argument(member));
            ErlangParameter { name: name.clone(), accepts: any_of(text.into_iter().chain(members)) }
        });
        ErlangClause { parameters: parameters.collect(), result }
    }

    /// What fits a whole argument, which the runtime converts if the function refuses it.
    fn argument(&self, member: &SpecType) -> Vec<Type> {
        match member {
            SpecType::Atom(name) => vec![atom(name)],
            SpecType::List(element) => {
                ["List", "Array"].map(|class| generic(class, [self.part(element)])).into()
            }
            SpecType::Pid => ["Pid", "Actor", "Supervisor", "DynamicSupervisor"].map(named).into(),
            other => vec![self.part(other)],
        }
    }

    /// What fits inside an argument, where nothing is converted.
    fn part(&self, spec: &SpecType) -> Type {
        match spec {
            SpecType::Union(members) => any_of(members.iter().map(|member| self.part(member))),
            SpecType::AnyAtom => any_of(["Symbol", "Boolean", "Nil"].map(named)),
            // A list of several symbols is known only as a list of Symbols.
            SpecType::Atom(name) if matches!(atom(name), Type::Singleton(_)) => named("Symbol"),
            SpecType::Binary | SpecType::Utf8 => any_of(["String", "Binary"].map(named)),
            // Much that asks for a charlist takes a binary too.
            SpecType::List(element) => {
                let text = element.may_be(|it| *it == SpecType::Char).then(|| named("String"));
                any_of(text.into_iter().chain([generic("List", [self.part(element)])]))
            }
            SpecType::Function(arguments, result) => {
                // A result such as `ok` is often ignored.
                let result = Some(self.value(result)).filter(|translated| {
                    matches!(**result, SpecType::Variable(_)) || *translated == named("Boolean")
                });
                let arguments = arguments.iter().map(|argument| self.value(argument));
                generic("Block", arguments.chain([result.unwrap_or_else(dynamic)]))
            }
            // Every Value is a map.
            SpecType::Map(..) | SpecType::None => dynamic(),
            other => self.value(other),
        }
    }

    /// The whole result. `charlists` is `None` if any list or variable may have become a String.
    fn answer(&self, spec: &SpecType, charlists: Option<Charlists>) -> Type {
        let (mut values, mut reasons, mut others) = (Vec::new(), Vec::new(), Vec::new());
        let is_tag = |name: &str| name == "ok" || name == "error";
        for member in spec.members() {
            match member {
                SpecType::Atom(tag) if tag == "ok" => values.push(named("Nil")),
                SpecType::Atom(tag) if tag == "error" => reasons.push(named("Nil")),
                // `erlang:raise/3` says so, and returns only if it is misused.
                SpecType::Atom(tag) if tag == "badarg" => return dynamic(),
                SpecType::Tuple(parts) => match &parts[..] {
                    [SpecType::Atom(tag), value] if tag == "ok" => {
                        values.extend(value.members().iter().map(|it| self.text(it, charlists)));
                    }
                    [SpecType::Atom(tag), reason] if tag == "error" => {
                        reasons.extend(reason.members().iter().map(|it| self.value(it)));
                    }
                    [first, _] if first.may_be_atom(is_tag) => return dynamic(),
                    _ => others.push(self.value(member)),
                },
                _ => others.push(self.text(member, charlists)),
            }
        }
        match (values.is_empty() && reasons.is_empty(), others.is_empty()) {
            (true, true) => named("Never"),
            (true, false) => one_class(others),
            (false, true) => generic("Result", [one_class(values), one_class(reasons)]),
            (false, false) => dynamic(),
        }
    }

    /// A value that becomes a String if it is a charlist.
    fn text(&self, member: &SpecType, charlists: Option<Charlists>) -> Type {
        use Charlists::{DeepText, List, Text, TextOrList, Unknown};
        match (member, charlists) {
            (SpecType::List(element), Some(Text | DeepText)) if **element == SpecType::Char => {
                named("String")
            }
            (SpecType::List(element), Some(List)) => generic("List", [self.value(element)]),
            (SpecType::List(element), Some(TextOrList | Unknown)) if !element.may_be_integer() => {
                self.value(member)
            }
            (SpecType::Variable(_), Some(List)) => self.value(member),
            (SpecType::List(_) | SpecType::Variable(_), _) => dynamic(),
            _ => self.value(member),
        }
    }

    /// A value that Erlang hands over as it is.
    fn value(&self, spec: &SpecType) -> Type {
        let is_runtimes = |name: &str| RUNTIME_PREFIXES.iter().any(|it| name.starts_with(it));
        match spec {
            SpecType::Union(members) => {
                one_class(members.iter().map(|it| self.value(it)).collect())
            }
            SpecType::Integer | SpecType::Char => named("Integer"),
            SpecType::Float => named("Float"),
            SpecType::Atom(name) => atom(name),
            SpecType::Utf8 => named("String"),
            SpecType::Pid => named("Pid"),
            SpecType::Port => named("Port"),
            SpecType::Reference => named("Reference"),
            SpecType::Variable(name) => {
                let at = self.variables.iter().position(|it| it == name);
                at.and_then(|at| LETTERS.get(at..=at)).map_or_else(dynamic, named)
            }
            // What is called a charlist here may be a String that was passed in its place.
            SpecType::List(element) if **element != SpecType::Char => {
                generic("List", [self.value(element)])
            }
            SpecType::Tuple(parts)
                if !parts.iter().take(1).any(|it| it.may_be_atom(is_runtimes)) =>
            {
                named("Tuple")
            }
            // Those of the runtime are longer.
            SpecType::Tuple(parts) if parts.len() < 4 && !matches!(parts[0], SpecType::Atom(_)) => {
                named("Tuple")
            }
            SpecType::Map(keys, values) if !keys.may_be_atom(is_runtimes) => {
                generic("Dictionary", [keys, values].map(|it| widened(self.value(it))))
            }
            SpecType::AnyFunction => named("Block"),
            SpecType::Function(arguments, result) => {
                let arguments = arguments.iter().map(|argument| self.part(argument));
                generic("Block", arguments.chain([self.value(result)]))
            }
            _ => dynamic(),
        }
    }
}

/// The union of all that a parameter takes.
fn any_of(types: impl IntoIterator<Item = Type>) -> Type {
    let mut members = flattened(types);
    let has = |members: &[Type], class| members.contains(&named(class));
    if has(&members, "Integer") && has(&members, "Float") {
        members.retain(|it| *it != named("Integer") && *it != named("Float"));
        members.insert(0, named("Number"));
    }
    for class in ["List", "Array"] {
        let widest = generic(class, [dynamic()]);
        if members.contains(&widest) {
            members.retain(|it| *it == widest || it.name() != widest.name());
        }
    }
    let singletons = members.iter().filter(|it| is_singleton(it)).count();
    if has(&members, "Symbol") || singletons > MOST_SINGLETONS {
        members = flattened(members.into_iter().map(widened));
    }
    match members.len() {
        1 => members.remove(0),
        _ if members.is_empty() || members.contains(&dynamic()) => dynamic(),
        _ => Type::Union(members),
    }
}

/// The type of a result that is one of `types`.
fn one_class(types: Vec<Type>) -> Type {
    let members = flattened(types);
    let is_symbol = |it: &Type| is_singleton(it) || *it == named("Symbol");
    match &members[..] {
        [first, ..]
            if members.iter().all(|it| it.name().is_some() && it.name() == first.name()) =>
        {
            let Type::Named(class, arguments) = first else { return dynamic() };
            let is_shared = members.len() == 1;
            let arguments =
                arguments.iter().map(|it| if is_shared { it.clone() } else { dynamic() });
            // Blocks may differ in how many arguments they take.
            Type::Named(
                class.clone(),
                arguments.filter(|_| is_shared || class.name != "Block").collect(),
            )
        }
        _ if members.iter().all(is_symbol) => any_of(members),
        _ => dynamic(),
    }
}

fn flattened(types: impl IntoIterator<Item = Type>) -> Vec<Type> {
    distinct(types.into_iter().flat_map(|it| match it {
        Type::Union(members) => members,
        other => vec![other],
    }))
}

fn distinct<T: PartialEq>(items: impl IntoIterator<Item = T>) -> Vec<T> {
    items.into_iter().fold(Vec::new(), |mut kept, item| {
        if !kept.contains(&item) {
            kept.push(item);
        }
        kept
    })
}

/// `Symbol`, for one or more singletons.
fn widened(symbols: Type) -> Type {
    match flattened([symbols.clone()]).iter().all(is_singleton) {
        true => named("Symbol"),
        false => symbols,
    }
}

fn is_singleton(candidate: &Type) -> bool {
    matches!(candidate, Type::Singleton(_))
}

fn atom(name: &str) -> Type {
    match name {
        "true" | "false" => named("Boolean"),
        "nil" => named("Nil"),
        _ => Type::Singleton(name.into()),
    }
}

fn generic(class: &str, arguments: impl IntoIterator<Item = Type>) -> Type {
    Type::Named(ClassName::parse(class), arguments.into_iter().collect())
}

fn named(class: &str) -> Type {
    generic(class, [])
}

fn dynamic() -> Type {
    named("Dynamic")
}
